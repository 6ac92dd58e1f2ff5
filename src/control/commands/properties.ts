import { at, InputError } from '../../common/errors.ts';
import { foldName, quote, suggestion } from '../../common/text.ts';
import { DeviceProperty, formatCodes, ObjectProperty, objectPropertyCodes } from '../../protocol/codes.ts';
import { DataType, type PropertyValue, sameValue } from '../../protocol/data-types.ts';
import type { DevicePropDesc, ObjectPropDesc } from '../../protocol/datasets.ts';
import { NO_FORM } from '../../protocol/forms.ts';
import type { KeyedPropDesc } from '../../protocol/service-datasets.ts';
import { setProperty, storedValue, withDerived } from '../../responder/objects/object-changes.ts';
import { isIntrinsic, propertyValue } from '../../responder/objects/object-values.ts';
import type { Responder } from '../../responder/responder.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';
import { argument, asCode, type Command, command } from '../command.ts';
import type { Controlled } from '../controlled.ts';
import { findChild, follow } from '../paths.ts';
import { type PropertyEntry, propertyEntry, readValue, valueView } from '../property-text.ts';
import { objectEntry } from '../results.ts';

const devicePropertyCode = ({ names }: Responder, text: string): number | undefined =>
  names.deviceProperties.find(text) ?? (/^friendly.?name$/i.test(text) ? DeviceProperty.DeviceFriendlyName : undefined);

function deviceProperty(responder: Responder, text: string): DevicePropDesc {
  const { properties } = responder;
  const code = devicePropertyCode(responder, text);
  if (code !== undefined && properties.has(code)) return properties.describe(code);
  const names = properties.codes.map((each) => responder.names.deviceProperties.name(each));
  throw new InputError(`this device has no property ${quote(text)}${suggestion(text, names) || '; get lists them'}`);
}

/** ObjectInfo shows these even on a device that has no object properties. */
const IN_OBJECT_INFO: readonly ObjectPropDesc[] = [
  { code: ObjectProperty.ProtectionStatus, type: DataType.UINT16, defaultValue: 0, form: NO_FORM },
  { code: ObjectProperty.ObjectFileName, type: DataType.STR, defaultValue: '', form: NO_FORM },
  { code: ObjectProperty.DateCreated, type: DataType.STR, defaultValue: '', form: { kind: 'dateTime' } as const },
  { code: ObjectProperty.DateModified, type: DataType.STR, defaultValue: '', form: { kind: 'dateTime' } as const },
  { code: ObjectProperty.Keywords, type: DataType.STR, defaultValue: '', form: NO_FORM },
].map((description) => ({ ...description, writable: false, group: 0 }));

/** A service names its properties itself. */
const nameOf = ({ code, name }: KeyedPropDesc): string => name ?? objectPropertyCodes.name(code);

function descriptionsOf({ formats }: Responder, { format }: StoreObject): KeyedPropDesc[] {
  const own = formats.propertiesOf(format);
  return [...own.values(), ...IN_OBJECT_INFO.filter(({ code }) => !own.has(code))];
}

function objectProperty(responder: Responder, object: StoreObject, text: string): ObjectPropDesc {
  const descriptions = descriptionsOf(responder, object);
  const found =
    descriptions.find((each) => foldName(nameOf(each)) === foldName(text)) ??
    descriptions.find(({ code }) => code === objectPropertyCodes.find(text));
  if (found) return found;
  const advice = suggestion(text, descriptions.map(nameOf)) || '; get PATH lists them';
  throw new InputError(
    `the format ${formatCodes.name(object.format)} has no property ${quote(text)} on this device${advice}`,
  );
}

const SETTABLE_INTRINSICS: readonly number[] = [
  ObjectProperty.ObjectFileName,
  ObjectProperty.DateModified,
  ObjectProperty.ParentObject,
];

function sourceOf(
  object: StoreObject,
  { code, defaultValue }: ObjectPropDesc,
  value: PropertyValue,
): PropertyEntry['source'] {
  if (isIntrinsic(code)) return SETTABLE_INTRINSICS.includes(code) ? 'file' : 'fixed';
  if (object.annotation?.properties.has(code)) return 'set';
  return sameValue(value, defaultValue) ? 'default' : 'file';
}

export function propertyCommands({ responder }: Controlled): Command[] {
  const { stores, properties } = responder;
  const currentValue = (object: StoreObject, description: ObjectPropDesc): ReturnType<typeof propertyValue> =>
    propertyValue(object, description, stores);
  const exists = (path: string): boolean => stores.all.length > 0 && follow(stores, path).missing.length === 0;
  const namesObject = (word: string): boolean =>
    /[/\\.:@]/.test(word) || (devicePropertyCode(responder, word) === undefined && exists(word));

  return [
    command({
      name: 'get',
      summary: "Give a device property or an object's property; without a property, list them all",
      arguments: { path: argument.optional(), property: asCode(argument.optional()) },
      async run({ path, property }) {
        if (path !== undefined && (property !== undefined || namesObject(path))) {
          const object = findChild(stores, path);
          if (property !== undefined) {
            const description = objectProperty(responder, object, property);
            return valueView(description, await currentValue(object, description));
          }
          const entries = descriptionsOf(responder, object).map(async (each) => {
            const value = await currentValue(object, each);
            return {
              ...propertyEntry(nameOf(each), each, value),
              source: sourceOf(object, each, value),
            };
          });
          return Promise.all(entries);
        }
        const name = property ?? path;
        if (name !== undefined)
          return valueView(deviceProperty(responder, name), deviceProperty(responder, name).currentValue);
        return properties.codes
          .map((code) => properties.describe(code))
          .map((each) => propertyEntry(responder.names.deviceProperties.name(each.code), each, each.currentValue));
      },
    }),

    command({
      name: 'set',
      summary:
        "Set a device property or an object's property, read-only ones too. force=1 allows what its form does not",
      arguments: {
        path: argument.optional(),
        property: asCode(argument.required()),
        value: argument.required(),
        force: argument.flag(),
      },
      async run({ path, property, value, force }) {
        if (path === undefined) {
          const description = deviceProperty(responder, property);
          const isClock = description.code === DeviceProperty.DateTime;
          properties.set(
            description.code,
            readValue(property, isClock ? { ...description, form: { kind: 'dateTime' } } : description, value, force),
            undefined,
          );
          return;
        }
        if (devicePropertyCode(responder, path) !== undefined && !exists(path))
          throw new InputError(`${path} takes one value; put quotes around one that has spaces`);
        const object = findChild(stores, path);
        const description = objectProperty(responder, object, property);
        const { code, type } = description;
        if (isIntrinsic(code) && !SETTABLE_INTRINSICS.includes(code))
          throw new InputError(`${property} follows from the object itself, and cannot be set`);
        const sibling = code === ObjectProperty.ObjectFileName && object.parent && stores.child(object.parent, value);
        if (sibling && sibling !== object)
          throw new InputError(`${quote(sibling.path)} exists already; remove it first`);
        await setProperty(
          stores,
          object,
          code,
          storedValue(description, { type, value: readValue(property, description, value, force) }, stores),
          undefined,
        );
      },
    }),

    command({
      name: 'unset',
      summary: "Take back what was set on an object's property, so that it comes from the file again",
      arguments: { path: argument.required(), property: asCode(argument.required()) },
      async run({ path, property }) {
        const object = findChild(stores, path);
        const { code, type } = objectProperty(responder, object, property);
        if (isIntrinsic(code)) throw new InputError(`every object has its ${property}; use set`);
        const codes = (await withDerived(code, { type, value: new Uint8Array() }, stores)).keys();
        stores.tree.setProperties(object, new Map([...codes].map((each) => [each, undefined])), undefined);
      },
    }),

    command({
      name: 'references',
      summary: "Give an object's references, such as a playlist's tracks; or set them to the paths given, or none",
      arguments: { path: argument.required(), targets: { kind: 'rest', read: (words) => words } },
      run({ path, targets }) {
        const object = findChild(stores, path);
        const found = at(undefined, 'the target', () =>
          targets.join() === 'none' ? [] : targets.map((target) => findChild(stores, target)),
        );
        if (targets.length > 0) stores.tree.setReferences(object, found, undefined);
        return stores.tree.references(object).map((target) => objectEntry(stores, target));
      },
    }),
  ];
}
