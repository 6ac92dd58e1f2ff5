/**
 * Takes out of a profile what tells one unit, or its owner, from another. What is put in depends on nothing but the
 * length of what was there, so it gives nothing away, and a second pass changes nothing.
 */
import { DeviceProperty } from '../protocol/codes.ts';
import { DataType, fitValue, type PropertyValue } from '../protocol/data-types.ts';
import type { DevicePropDesc } from '../protocol/datasets.ts';
import { parseDateTime } from '../protocol/date-time.ts';
import { standardDeviceProperties } from '../protocol/standard-properties.ts';
import type { Profile } from './profile.ts';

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
    // Text that travels as an array keeps its closing zero, which initiators count on.
    if (personal && value && typeof value === 'object' && value.length > 0) return fitValue(type, [0]) ?? value;
    if (typeof value !== 'string') return value;
    if (!personal) return scrub(value);
    const isHarmless = value === '' || (!MADE_UP.has(code) && parseDateTime(value) !== undefined);
    return isHarmless ? value : (MADE_UP.get(code) ?? VENDOR_TEXT);
  };
  return { ...property, defaultValue: replace(property.defaultValue), currentValue: replace(property.currentValue) };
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
    usb: { ...usb, product: usb.product && scrub(usb.product) },
    deviceProperties: profile.deviceProperties.map((property) => anonymiseProperty(property, scrub)),
    storages: profile.storages.map((storage, index) => ({
      ...storage,
      description: storage.description && scrub(storage.description),
      volume: storage.volume && `VOLUME${index + 1}`,
    })),
  };
}
