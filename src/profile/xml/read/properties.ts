/** Reads property descriptions. Whatever the specification fixes about a standard property need not be written. */
import { InputError } from '../../../common/errors.ts';
import { parseFlag, parseInteger, splitList } from '../../../common/parse.ts';
import { quote } from '../../../common/text.ts';
import { devicePropertyCodes, ObjectProperty, objectPropertyCodes } from '../../../protocol/codes.ts';
import { SLOW_GROUP } from '../../../protocol/constants.ts';
import {
  DataType,
  dataTypeCodes,
  emptyValue,
  isArrayType,
  isIntegerType,
  type PropertyValue,
} from '../../../protocol/data-types.ts';
import type { DevicePropDesc, ObjectPropDesc } from '../../../protocol/datasets.ts';
import { compilePattern, type Form, NO_FORM } from '../../../protocol/forms.ts';
import type { KeyedPropDesc, PropertyKey } from '../../../protocol/service-datasets.ts';
import {
  type StandardProperty,
  standardDeviceProperties,
  standardObjectProperties,
} from '../../../protocol/standard-properties.ts';
import { parseGuidText, parseString, parseValue } from '../../../protocol/value-text.ts';
import type { XmlElement } from '../element.ts';

export const DEFAULT_MAX_LENGTH = 1024 * 1024;
const MAX_ENUMERATED_VALUES = 0xffff;

export function parseDataType(text: string): number {
  const type = /^string$/i.test(text.trim()) ? DataType.STR : dataTypeCodes.parse(text);
  if (!dataTypeCodes.has(type)) throw new InputError(`${quote(text)} is not a data type; use a name such as UINT16`);
  return type;
}

function parsePattern(text: string): string {
  try {
    compilePattern(text);
  } catch {
    throw new InputError(`${quote(text)} is not a regular expression; check its brackets`);
  }
  return parseString(text);
}

function readEnumeration(element: XmlElement, type: number): PropertyValue[] {
  const parse = (text: string): PropertyValue => parseValue(type, text);
  const values = [...element.list(parse), ...element.children('Value').map((value) => value.value(parse))];
  if (values.length > MAX_ENUMERATED_VALUES)
    throw element.error(`holds more than ${MAX_ENUMERATED_VALUES} values; use a <Range>`);
  return values;
}

interface FormReader {
  readonly suits?: (type: number) => boolean;
  read(element: XmlElement, type: number): Form;
}

const isString = (type: number): boolean => type === DataType.STR;
const maxLength = (element: XmlElement): number => element.optional('maxLength', parseInteger) ?? DEFAULT_MAX_LENGTH;

const DEVICE_FORMS: Readonly<Record<string, FormReader>> = {
  NoForm: { read: () => NO_FORM },
  Range: {
    read(element, type) {
      const parse = (text: string): PropertyValue => parseValue(type, text);
      const step = isIntegerType(type)
        ? (element.optional('step', parse) ?? parse('1'))
        : element.required('step', parse);
      return { kind: 'range', min: element.required('min', parse), max: element.required('max', parse), step };
    },
  },
  Enumeration: { read: (element, type) => ({ kind: 'enumeration', values: readEnumeration(element, type) }) },
};

const OBJECT_FORMS: Readonly<Record<string, FormReader>> = {
  ...DEVICE_FORMS,
  DateTime: { suits: isString, read: () => ({ kind: 'dateTime' }) },
  FixedLengthArray: {
    suits: isArrayType,
    read: (element) => ({ kind: 'fixedLengthArray', length: element.required('length', parseInteger) }),
  },
  RegularExpression: {
    suits: isString,
    read: (element) => ({ kind: 'regularExpression', pattern: element.value(parsePattern) }),
  },
  ObjectID: { suits: (type) => type === DataType.UINT32, read: () => ({ kind: 'objectId' }) },
  ByteArray: { suits: isArrayType, read: (element) => ({ kind: 'byteArray', maxLength: maxLength(element) }) },
  LongString: { suits: isArrayType, read: (element) => ({ kind: 'longString', maxLength: maxLength(element) }) },
};

export const formSuits = (elementName: string, type: number): boolean =>
  OBJECT_FORMS[elementName]?.suits?.(type) !== false;

function readForm(property: XmlElement, type: number, readers: typeof OBJECT_FORMS): Form | undefined {
  const element = property.child(...Object.keys(readers));
  const reader = Object.entries(readers).find(([name]) => element?.is(name))?.[1];
  if (!element || !reader) return undefined;
  // Real devices do pair forms with types that they do not suit.
  if (!element.optional('force', parseFlag) && reader.suits?.(type) === false) {
    throw element.error(`does not suit the type ${dataTypeCodes.name(type)}; change the form or the type`);
  }
  return reader.read(element, type);
}

export const readObjectForm = (property: XmlElement, type: number): Form | undefined =>
  readForm(property, type, OBJECT_FORMS);

function standardForm(standard: StandardProperty | undefined, type: number): Form {
  if (!standard?.form || standard.type !== type) return NO_FORM;
  return standard.form === 'dateTime' ? { kind: 'dateTime' } : { kind: standard.form, maxLength: DEFAULT_MAX_LENGTH };
}

function readType(element: XmlElement, known: { readonly type: number } | undefined): number {
  const type = element.optional('type', parseDataType) ?? known?.type;
  if (type === undefined) throw element.error('is not a standard property, so it needs a type; add type="UINT32", say');
  return type;
}

/** Where there is no default, the first value that the form allows. */
export function firstAllowed(form: Form, type: number): PropertyValue {
  if (form.kind === 'range') return form.min;
  return (form.kind === 'enumeration' ? form.values[0] : undefined) ?? emptyValue(type);
}

/** §5.3.2.8: these follow from the sample's data. */
const DERIVED: readonly number[] = [
  ObjectProperty.RepresentativeSampleFormat,
  ObjectProperty.RepresentativeSampleSize,
  ObjectProperty.RepresentativeSampleHeight,
  ObjectProperty.RepresentativeSampleWidth,
  ObjectProperty.RepresentativeSampleDuration,
];

/** The description of a property about which nothing more is said. */
export function impliedObjectProperty(code: number, type: number, stated?: Form): ObjectPropDesc {
  const standard = standardObjectProperties.get(code);
  const form = stated ?? standardForm(standard, type);
  return {
    code,
    type,
    writable: !(standard?.readOnly || DERIVED.includes(code)),
    defaultValue: emptyValue(type),
    group: form.kind === 'byteArray' || form.kind === 'longString' ? SLOW_GROUP : 0,
    form,
  };
}

/** Each is read, so that one which no key needs is still checked, and not reported as unknown. */
function namespaceAround({ parent }: XmlElement): string | undefined {
  const outer = parent && namespaceAround(parent);
  return parent?.optional('namespace', parseGuidText) ?? outer;
}

/** A key is a GUID and a number. The GUID may be left to the `namespace` of the nearest element around it. */
export function keyReader(element: XmlElement): (text: string) => PropertyKey {
  const namespace = namespaceAround(element);
  return (text) => {
    const [id = '', guid = namespace, excess] = splitList(text).reverse();
    if (guid === undefined || excess !== undefined)
      throw new InputError(
        `${quote(text)} is not a key; write a GUID and a number, or give an element around it a namespace`,
      );
    return { namespace: parseGuidText(guid), id: parseInteger(id) };
  };
}

export function readObjectProperty(element: XmlElement): KeyedPropDesc {
  const code = element.required('code', (text) => objectPropertyCodes.parse(text));
  const type = readType(element, standardObjectProperties.get(code));
  const implied = impliedObjectProperty(code, type, readObjectForm(element, type));
  const key = element.optional('key', keyReader(element));
  return {
    ...implied,
    ...(key && { key, name: element.optional('name', parseString) ?? objectPropertyCodes.name(code) }),
    writable: element.optional('writable', parseFlag) ?? implied.writable,
    defaultValue: element.optional('default', (text) => parseValue(type, text)) ?? implied.defaultValue,
    group: element.optional('group', parseInteger) ?? implied.group,
  };
}

/** An element that names an inherited property changes only what it states. */
export function readDeviceProperty(element: XmlElement, inherited: readonly DevicePropDesc[]): DevicePropDesc {
  const code = element.required('code', (text) => devicePropertyCodes.parse(text));
  const standard = standardDeviceProperties.get(code);
  const previous = inherited.find((property) => property.code === code);
  const type = readType(element, previous ?? standard);
  const base = previous?.type === type ? previous : undefined;
  const form = readForm(element, type, DEVICE_FORMS) ?? base?.form ?? NO_FORM;
  const value = element.optional('value', (text) => parseValue(type, text));
  const defaultValue = element.optional('default', (text) => parseValue(type, text));
  return {
    code,
    type,
    writable: element.optional('writable', parseFlag) ?? base?.writable ?? !standard?.readOnly,
    defaultValue: defaultValue ?? value ?? base?.defaultValue ?? firstAllowed(form, type),
    currentValue: value ?? defaultValue ?? base?.currentValue ?? firstAllowed(form, type),
    form,
  };
}
