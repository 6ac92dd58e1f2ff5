/**
 * Takes out of a profile what tells one unit, or its owner, from another. What is put in depends on nothing but the
 * length of what was there, so it gives nothing away, and a second pass changes nothing.
 */
import { DeviceProperty } from '../../protocol/codes.ts';
import { DataType, emptyValue, fitValue, type PropertyValue, sameValue } from '../../protocol/data-types.ts';
import type { DevicePropDesc } from '../../protocol/datasets.ts';
import { parseDateTime } from '../../protocol/date-time.ts';
import { guidNumber } from '../../protocol/guid.ts';
import { Key } from '../../protocol/known-services.ts';
import { hasKey } from '../../protocol/service-datasets.ts';
import { standardDeviceProperties } from '../../protocol/standard-properties.ts';
import type { Profile } from '../profile.ts';
import { lineageOf, propertiesOf, type ServiceProfile, type ServiceProperty } from '../services.ts';

const MADE_UP: ReadonlyMap<number, string> = new Map([
  [DeviceProperty.DeviceFriendlyName, 'My device'],
  [DeviceProperty.SynchronizationPartner, 'My computer'],
  [DeviceProperty.SessionInitiatorVersionInfo, 'An initiator'],
  [DeviceProperty.Artist, 'The owner'],
  [DeviceProperty.CopyrightInfo, 'Copyright the owner'],
  [DeviceProperty.UploadURL, 'https://example.com/'],
]);

const VENDOR_TEXT = 'Example';

/** Vendors' properties that are personal although they may be read-only, or bytes. */
const PERSONAL_VENDOR_CODES: ReadonlySet<number> = new Set([
  0xd033, // Canon: owner
  0xd072, // Nikon: artist
  0xd073, // Nikon: copyright
  0xd090, // Nikon: image comment
  0xd102, // Windows Media DRM: the certificate, which holds the serial number
  0xd115, // Canon EOS: owner
  0xd1af, // Canon EOS: serial number
  0xd1d0, // Canon EOS: artist
  0xd1d1, // Canon EOS: copyright
]);

/** Anything shorter turns up in other text by chance. */
const SHORTEST_TRACEABLE = 6;

/** "MTPSIM" in hex. The length is kept, as initiators have tripped over it. */
const madeUpSerial = ({ length }: string): string => ''.padEnd(length, '4D545053494D');

/** It begins with "mtpsim" in hex. */
const madeUpGuid = (number: number): string => `6d747073-696d-4000-8000-${number.toString(16).padStart(12, '0')}`;

function isPersonal({ code, type, writable, form }: DevicePropDesc): boolean {
  if (MADE_UP.has(code)) return true;
  if (form.kind !== 'none' || standardDeviceProperties.has(code)) return false;
  // A vendor's text that can be set at will is something that the owner typed.
  return PERSONAL_VENDOR_CODES.has(code) || (type === DataType.STR && writable);
}

function anonymiseProperty(property: DevicePropDesc, scrub: (text: string) => string): DevicePropDesc {
  const { code, type } = property;
  const personal = isPersonal(property);
  const replace = (value: PropertyValue): PropertyValue => {
    if (code === DeviceProperty.FunctionalID && typeof value === 'bigint')
      return value && (fitValue(type, guidNumber(madeUpGuid(0))) ?? value);
    // Text that travels as an array keeps its closing zero, which initiators count on.
    if (personal && value && typeof value === 'object' && value.length > 0) return fitValue(type, [0]) ?? value;
    if (typeof value !== 'string') return value;
    if (!personal) return scrub(value);
    const isHarmless = value === '' || (!MADE_UP.has(code) && parseDateTime(value) !== undefined);
    return isHarmless ? value : (MADE_UP.get(code) ?? VENDOR_TEXT);
  };
  return { ...property, defaultValue: replace(property.defaultValue), currentValue: replace(property.currentValue) };
}

/** These name the unit, or the computer that it last synced with. A twin with no ReplicaID makes its own. */
const SYNC_IDS = [Key.FullEnumReplicaID, Key.AnchorReplicaID, Key.FullEnumLastSyncProxyID, Key.AnchorLastSyncProxyID];

function anonymiseValue(property: ServiceProperty, scrub: (text: string) => string): PropertyValue {
  const { type, writable, form, value } = property;
  const isFree = writable && form.kind !== 'range' && form.kind !== 'enumeration' && form.kind !== 'dateTime';
  if (typeof value === 'string')
    return value && (hasKey(property, Key.NetworkName) || (isFree && form.kind === 'none'))
      ? VENDOR_TEXT
      : scrub(value);
  const isOpaque = type === DataType.UINT128 || typeof value === 'object';
  return hasKey(property, ...SYNC_IDS) || (isFree && isOpaque) ? emptyValue(type) : value;
}

function anonymiseServices(all: readonly ServiceProfile[], scrub: (text: string) => string): ServiceProfile[] {
  // A persistent ID that is not the service's GUID was chosen by the unit.
  const own = all.filter(({ persistentId }) => !all.some(({ guid }) => guid === persistentId));
  const madeUp = new Map(own.map(({ id, persistentId }) => [persistentId, madeUpGuid(id)]));
  const replace = (guid: string): string => madeUp.get(guid) ?? guid;
  return all.map((service) => {
    const lineage = lineageOf(service, all);
    const valuesOf = (properties: readonly ServiceProperty[]): ServiceProperty[] =>
      properties.map((property) => ({ ...property, value: anonymiseValue(property, scrub) }));
    const declared = valuesOf(lineage.slice(1).flatMap(({ properties }) => properties));
    return {
      ...service,
      persistentId: replace(service.persistentId),
      uses: service.uses.map(replace),
      properties: valuesOf(service.properties),
      inheritedValues: valuesOf(propertiesOf(lineage).slice(service.properties.length))
        .filter(({ value }, index) => !sameValue(value, declared[index]?.value ?? value))
        .map(({ code, value }) => ({ code, value })),
    };
  });
}

export function anonymise(profile: Profile): Profile {
  const { usb } = profile;
  // Devices pad the number in DeviceInfo with zeros, and repeat it elsewhere without them.
  const serial = profile.serialNumber.trim().replace(/^0+/, '');
  const scrub = (text: string): string =>
    serial.length < SHORTEST_TRACEABLE ? text : text.replaceAll(serial, madeUpSerial);
  return {
    ...profile,
    description: scrub(profile.description),
    model: scrub(profile.model),
    deviceVersion: scrub(profile.deviceVersion),
    serialNumber: madeUpSerial(profile.serialNumber),
    usb: {
      ...usb,
      product: usb.product && scrub(usb.product),
      layout: usb.layout && {
        ...usb.layout,
        others: usb.layout.others.map((other) => ({ ...other, name: scrub(other.name) })),
      },
    },
    deviceProperties: profile.deviceProperties.map((property) => anonymiseProperty(property, scrub)),
    ...(profile.services && { services: anonymiseServices(profile.services, scrub) }),
    storages: profile.storages.map((storage, index) => ({
      ...storage,
      description: storage.description && scrub(storage.description),
      volume: storage.volume && `VOLUME${index + 1}`,
    })),
  };
}
