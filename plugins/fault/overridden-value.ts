/** Reads the `NAME:VALUE` of an override. A field of ObjectInfo and the property that repeats it are one value. */
import {
  DataType,
  formatCodes,
  InputError,
  type ObjectInfo,
  ObjectProperty,
  objectPropertyCodes,
  type PluginDevice,
  type PropertyValue,
  parseSize,
} from 'mtpsim/plugin';
import { foldName, parseValue, quote, readValue, suggestion, withContext } from '../../src/internal.ts';

export interface OverriddenValue {
  readonly field: keyof ObjectInfo | undefined;
  readonly property: number | undefined;
  readonly type: number;
  readonly value: PropertyValue;
}

const { STR, UINT16, UINT32, UINT64 } = DataType;

/** MTP 1.1 §5.3.1 */
const FIELDS: readonly (readonly [field: keyof ObjectInfo, type: number, property?: number])[] = [
  ['storageId', UINT32, ObjectProperty.StorageID],
  ['objectFormat', UINT16, ObjectProperty.ObjectFormat],
  ['protectionStatus', UINT16, ObjectProperty.ProtectionStatus],
  ['objectCompressedSize', UINT64, ObjectProperty.ObjectSize],
  ['thumbFormat', UINT16, ObjectProperty.RepresentativeSampleFormat],
  ['thumbCompressedSize', UINT32, ObjectProperty.RepresentativeSampleSize],
  ['thumbPixWidth', UINT32, ObjectProperty.RepresentativeSampleWidth],
  ['thumbPixHeight', UINT32, ObjectProperty.RepresentativeSampleHeight],
  ['imagePixWidth', UINT32, ObjectProperty.Width],
  ['imagePixHeight', UINT32, ObjectProperty.Height],
  ['imageBitDepth', UINT32, ObjectProperty.ImageBitDepth],
  ['parentObject', UINT32, ObjectProperty.ParentObject],
  ['associationType', UINT16, ObjectProperty.AssociationType],
  ['associationDesc', UINT32, ObjectProperty.AssociationDesc],
  ['sequenceNumber', UINT32],
  ['filename', STR, ObjectProperty.ObjectFileName],
  ['dateCreated', STR, ObjectProperty.DateCreated],
  ['dateModified', STR, ObjectProperty.DateModified],
  ['keywords', STR, ObjectProperty.Keywords],
];

function parseField(field: keyof ObjectInfo, type: number, text: string): PropertyValue {
  if (field.endsWith('Format')) return formatCodes.parse(text);
  const hasUnit = field.endsWith('Size') && !/^(\d+|0x[\da-f]+)$/i.test(text);
  return parseValue(type, hasUnit ? String(parseSize(text)) : text);
}

export function parseOverride(text: string, { profile }: PluginDevice): OverriddenValue {
  const [, name, given] = /^([^:]+):(.*)$/s.exec(text) ?? [];
  if (name === undefined || given === undefined)
    throw new InputError(`needs a name, a colon and a value, as in override=ParentObject:1`);
  const code = /^0x[\da-f]{1,4}$/i.test(name) ? Number(name) : objectPropertyCodes.find(name);
  const entry = FIELDS.find(([field, , property]) => foldName(field) === foldName(name) || (code && property === code));
  if (entry) {
    const [field, type, property] = entry;
    return { field, property, type, value: withContext(undefined, name, () => parseField(field, type, given)) };
  }

  const descriptions = profile.formats.flatMap(({ properties }) => properties);
  const description = descriptions.find((each) => each.code === code);
  if (description)
    return {
      field: undefined,
      property: code,
      type: description.type,
      value: readValue(name, description, given, true),
    };
  const names = [...FIELDS.map(([field]) => field), ...descriptions.map((each) => objectPropertyCodes.name(each.code))];
  const advice = code === undefined ? suggestion(name, names) : '';
  throw new InputError(`${quote(name)} is neither a field of ObjectInfo nor a property that this device has${advice}`);
}
