/** Makes a whole profile of a dump. Whatever is filled in gets a note. */
import { hex } from '../../common/text.ts';
import { Event, Format, ObjectProperty, Operation, objectPropertyCodes, operationCodes } from '../../protocol/codes.ts';
import { ALL } from '../../protocol/constants.ts';
import type { DevicePropDesc, ObjectPropDesc } from '../../protocol/datasets.ts';
import { BLANK_PROFILE, type FormatProfile, type Profile, type StorageProfile, type UsbIdentity } from '../profile.ts';
import { codeOf, type Dump, type DumpedFormat, MICROSOFT_EXTENSION } from './dump.ts';
import { deviceName, guessDeviceProperty, guessObjectProperty } from './guesses.ts';

type Note = (text: string) => void;

const USUAL_OPERATIONS: readonly number[] = [
  ...[Operation.GetDeviceInfo, Operation.OpenSession, Operation.CloseSession, Operation.GetStorageIDs],
  ...[Operation.GetStorageInfo, Operation.GetNumObjects, Operation.GetObjectHandles, Operation.GetObjectInfo],
  ...[Operation.GetObject, Operation.GetThumb, Operation.DeleteObject, Operation.SendObjectInfo, Operation.SendObject],
  ...[Operation.GetDevicePropDesc, Operation.GetDevicePropValue, Operation.SetDevicePropValue],
  Operation.GetPartialObject,
];

const USUAL_EVENTS = [Event.ObjectAdded, Event.ObjectRemoved, Event.StoreAdded, Event.StoreRemoved];
const USUAL_FORMATS = [Format.Undefined, Format.Association, Format.ExifJpeg];

const USUAL_PROPERTIES: readonly number[] = [
  ...[ObjectProperty.StorageID, ObjectProperty.ObjectFormat, ObjectProperty.ProtectionStatus],
  ...[ObjectProperty.ObjectSize, ObjectProperty.ObjectFileName, ObjectProperty.DateModified],
  ...[ObjectProperty.ParentObject, ObjectProperty.PersistentUniqueObjectIdentifier, ObjectProperty.Name],
];

const count = (number: number, one: string, many: string): string => `${number} ${number === 1 ? one : many}`;

type Identity = Omit<Profile, 'usb' | 'operations' | 'events' | 'captureFormats' | 'formats' | 'deviceProperties'>;

function fillIdentity({ identity, tool }: Dump, note: Note): Identity {
  const filled: string[] = [];
  const or = <Value extends string | number>(stated: Value | undefined, name: string, usual: Value): Value => {
    if (stated === undefined) filled.push(`${name} (${usual === '' ? 'empty' : usual})`);
    return stated ?? usual;
  };
  const manufacturer = or(identity.manufacturer, 'manufacturer', 'Unknown');
  const model = or(identity.model, 'model', 'Unknown');
  const result = {
    ...BLANK_PROFILE,
    description: `${deviceName(manufacturer, model)}, imported from ${tool} output`,
    manufacturer,
    model,
    deviceVersion: or(identity.deviceVersion, 'device version', '1.0'),
    serialNumber: or(identity.serialNumber, 'serial number', '1'),
    standardVersion: or(identity.standardVersion, 'PTP version', BLANK_PROFILE.standardVersion),
    functionalMode: identity.functionalMode ?? BLANK_PROFILE.functionalMode,
    vendorExtension: {
      id: or(identity.extensionId, 'vendor extension ID', tool === 'gphoto2' ? 0 : MICROSOFT_EXTENSION),
      version: or(identity.extensionVersion, 'vendor extension version', 100),
      description: identity.extensionDescription ?? '',
    },
  };
  if (filled.length > 0) note(`Not in the dump, and filled in: ${filled.join(', ')}.`);
  return result;
}

function fillUsb({ usb }: Dump, note: Note): UsbIdentity {
  if (usb.vendorId === undefined || usb.productId === undefined)
    note(
      'The dump has no USB IDs, so they are 1d6b:0100. Initiators choose workarounds by them; put the real ones in <Usb>.',
    );
  return { ...BLANK_PROFILE.usb, ...usb };
}

function fillOperations({ operations, abilities = new Map(), formats }: Dump, note: Note): readonly number[] {
  if (operations) return operations;
  note('The dump has no list of operations, so the device has the usual ones, as far as the dump does not deny them.');
  const describing = formats?.some(({ properties }) => properties)
    ? [Operation.GetObjectPropsSupported, Operation.GetObjectPropDesc, Operation.GetObjectPropValue]
    : [];
  const all = new Set([...USUAL_OPERATIONS, ...describing, ...abilities.keys()]);
  return [...all].filter((code) => abilities.get(code) !== false).sort((left, right) => left - right);
}

/** The tools call these without looking at the list, so the dump itself shows that the device performs them. */
function findUnlisted(dump: Dump, operations: readonly number[], note: Note): number[] | undefined {
  const isDescribed = (property: object | number): boolean => typeof property !== 'number';
  const hasValue = (property: DevicePropDesc | number): boolean =>
    typeof property !== 'number' && property.currentValue !== '';
  const shown = [
    ...[Operation.GetDeviceInfo, Operation.OpenSession, Operation.CloseSession],
    ...(dump.storages?.length ? [Operation.GetStorageIDs] : []),
    ...(dump.formats?.some(({ properties }) => properties?.some(isDescribed)) ? [Operation.GetObjectPropDesc] : []),
    ...(dump.tool === 'mtp-detect' && dump.deviceProperties?.some(hasValue)
      ? [Operation.GetDevicePropDesc, Operation.GetDevicePropValue]
      : []),
  ];
  const unlisted = shown.filter((code) => !operations.includes(code));
  if (unlisted.length === 0) return undefined;
  note(`The device performs ${unlisted.map((code) => operationCodes.name(code)).join(', ')} without listing it.`);
  return unlisted;
}

function fillEvents({ events }: Dump, operations: readonly number[], note: Note): readonly number[] {
  if (events) return events;
  note('The dump has no list of events, so the device has those for objects and storages that come and go.');
  return operations.includes(Operation.InitiateCapture) ? [...USUAL_EVENTS, Event.CaptureComplete] : USUAL_EVENTS;
}

function fillFormats(dump: Dump, operations: readonly number[], note: Note): FormatProfile[] {
  if (!dump.formats) note('The dump has no list of formats, so the device has Undefined, Association and ExifJpeg.');
  const formats: readonly DumpedFormat[] = dump.formats ?? USUAL_FORMATS.map((code) => ({ code }));
  const usual = operations.includes(Operation.GetObjectPropsSupported) ? USUAL_PROPERTIES : [];
  const open = formats.filter(({ properties, isPartial }) => !properties || isPartial).length;
  if (open > 0 && usual.length > 0)
    note(`The usual object properties are filled in for ${count(open, 'format', 'formats')} with no full list.`);

  const undescribed = new Set<number>();
  const described = new Map(
    formats.flatMap(({ properties = [] }) =>
      properties.flatMap((each) => (typeof each === 'number' ? [] : [[each.code, each] as const])),
    ),
  );
  const describe = (code: number): ObjectPropDesc => {
    const stated = code === ObjectProperty.ObjectSize ? dump.objectSizeType : undefined;
    return described.get(code) ?? guessObjectProperty(code, stated);
  };
  const result = formats.map(({ code, properties = [], isPartial }, index) => {
    const isOpen = isPartial || !formats[index]?.properties;
    const missing = isOpen ? usual.filter((each) => !properties.map(codeOf).includes(each)) : [];
    for (const property of properties) if (typeof property === 'number') undescribed.add(property);
    const all = [...properties, ...missing].map((each) => (typeof each === 'number' ? describe(each) : each));
    return { code, playback: true, properties: all, interdependencies: [] };
  });
  if (undescribed.size > 0) {
    const [first = 0] = undescribed;
    const subject = undescribed.size > 1 ? `${undescribed.size} object properties` : objectPropertyCodes.name(first);
    note(`No description is given for ${subject}; another format's is used, or the specification's, or else UINT32.`);
  }
  if (described.size > 0)
    note('The dump gives no default values or length limits of object properties, so they are empty and generous.');
  return result;
}

function fillDeviceProperties(dump: Dump, note: Note): DevicePropDesc[] {
  const { deviceProperties, identity } = dump;
  if (!deviceProperties) note('The dump has no list of device properties, so the device has none.');
  const undescribed = deviceProperties?.filter((property) => typeof property === 'number').length;
  if (undescribed) {
    const subject = count(undescribed, 'device property', 'device properties');
    note(
      `No type or value is given for ${subject}; the specification's type is used, or else a read-only UINT32 of 0.`,
    );
  }
  return (
    deviceProperties?.map((each) =>
      typeof each === 'number'
        ? guessDeviceProperty(each, identity.extensionDescription, identity.functionalMode)
        : each,
    ) ?? []
  );
}

function fillStorages({ storages }: Dump, note: Note): StorageProfile[] {
  if (!storages) note('The dump does not say what storages there are, so the device has an ordinary one.');
  if (storages?.length === 0) {
    note(
      'The device reported no storage, as when it is locked or has no card. This one has none unless it is given a store.',
    );
    return [{ absent: true }];
  }
  const taken = new Set([0, ALL]);
  const withUsableId = (storage: StorageProfile): StorageProfile => {
    if (Object.values(storage).includes(undefined))
      note('A storage is not fully described, so it has usual values for the rest.');
    if (storage.id === undefined) return storage;
    if (!taken.has(storage.id)) {
      taken.add(storage.id);
      return storage;
    }
    note(`The storage ID ${hex(storage.id, 8)} is a wildcard or is used twice, so that storage gets another.`);
    return { ...storage, id: undefined };
  };
  return storages?.map(withUsableId) ?? [];
}

export function fillIn(dump: Dump): { profile: Profile; notes: string[] } {
  const notes = new Set(dump.notes);
  const note: Note = (text) => void notes.add(text);
  const identity = fillIdentity(dump, note);
  const usb = fillUsb(dump, note);
  const operations = fillOperations(dump, note);
  const captures = !dump.captureFormats && operations.includes(Operation.InitiateCapture);
  if (captures) note('The dump has no list of capture formats, so the device captures ExifJpeg.');
  const profile: Profile = {
    ...identity,
    usb,
    operations,
    unlistedOperations: findUnlisted(dump, operations, note),
    events: fillEvents(dump, operations, note),
    captureFormats: dump.captureFormats ?? (captures ? [Format.ExifJpeg] : []),
    formats: fillFormats(dump, operations, note),
    deviceProperties: fillDeviceProperties(dump, note),
    storages: fillStorages(dump, note),
    replies: dump.replies.length > 0 ? dump.replies : undefined,
  };
  return { profile, notes: [...notes] };
}
