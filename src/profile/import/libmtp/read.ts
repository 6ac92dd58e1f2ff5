/** mtp-detect's output, from libmtp 0.1 on. */

import { InputError } from '../../../common/errors.ts';
import { encode } from '../../../protocol/codec.ts';
import { DeviceProperty, Operation, Response } from '../../../protocol/codes.ts';
import { DataType } from '../../../protocol/data-types.ts';
import { type DevicePropDesc, ObjectPropCodes } from '../../../protocol/datasets.ts';
import { NO_FORM } from '../../../protocol/forms.ts';
import type { UsbIdentity } from '../../profile.ts';
import { DEFAULT_LAYOUT, observedLayout, type UsbLayout } from '../../usb-layout.ts';
import type { Dump, DumpedIdentity } from '../dump.ts';
import { libmtpFormat } from '../format-names.ts';
import { entriesIn, requireFewValues } from '../limits.ts';
import { deviceClassIn, readLsusb, speedOf } from '../lsusb.ts';
import { found, hexNumber, known, printedString } from '../printed.ts';
import { type FormatSection, readFormats } from './formats.ts';
import { readFields, type Sections, splitSections } from './sections.ts';
import { readStorages } from './storages.ts';

/** The IDs of the first device that libmtp found, whether or not it could open it. */
export function listedIds(text: string): Pick<UsbIdentity, 'vendorId' | 'productId'> | undefined {
  const [, vendor, product] =
    /([\da-f]{4}):([\da-f]{4})\)? @ bus/.exec(text) ?? /VID=([\da-f]{4})\s+and\s+PID=([\da-f]{4})/.exec(text) ?? [];
  return vendor && product ? { vendorId: hexNumber(vendor), productId: hexNumber(product) } : undefined;
}

function readUsb(section: string | undefined, text: string): Partial<UsbIdentity> {
  const stated = known({
    vendorId: found(section, /idVendor:\s+([\da-f]{4})/i, hexNumber),
    productId: found(section, /idProduct:\s+([\da-f]{4})/i, hexNumber),
    // It is printed in decimal: 512 is 0x0200.
    usbVersion: found(section, /bcdUSB:\s+(\d{1,4})\b/, Number),
    deviceClass: deviceClassIn(section ?? ''),
    ...speedOf(found(section, /IN\s+endpoint\s+maxpacket:\s+(\d{1,4})\s/, Number)),
  });
  const usb = { ...listedIds(text), ...stated };
  return { ...readLsusb(text, usb), ...usb };
}

/** libmtp prints the position of the interface that is named MTP, but no endpoint's address. */
const probedLayout = (section: string | undefined): UsbLayout | undefined =>
  found(section, /Configuration\s+\d+,\s+interface\s+(\d{1,2}),\s+altsetting/, (number) =>
    observedLayout({ ...DEFAULT_LAYOUT.mtp, number: Number(number) }, []),
  );

const IDENTITY_LABELS = [
  'Manufacturer',
  'Model',
  'Device version',
  'Serial number',
  'Vendor extension ID',
  'Vendor extension description',
  'Detected object size',
  'Extensions',
] as const;

function readIdentity(section = ''): DumpedIdentity {
  const fields = readFields(section, IDENTITY_LABELS, /\d\.\d|[:;]$|^[.\d]+$/);
  const string = (label: keyof typeof fields): string | undefined => found(fields[label], /(.*)/s, printedString);
  return {
    manufacturer: string('Manufacturer'),
    model: string('Model'),
    deviceVersion: string('Device version'),
    serialNumber: string('Serial number'),
    extensionId: found(fields['Vendor extension ID'], /0x([\da-f]{8})/i, hexNumber),
    extensionDescription: string('Vendor extension description'),
  };
}

const codesIn = (section: string | undefined, pattern: RegExp): number[] | undefined =>
  section === undefined ? undefined : entriesIn(section, pattern).map(([, digits = '']) => hexNumber(digits));

const OPERATION = /(?<=\s)([\da-f]{4}):(?=\s|$)/gi;
const PREFIXED_CODE = /(?<=\s)0x([\da-f]{4})\b/gi;

/** The three device properties whose values are printed. */
function readValues(section = ''): DevicePropDesc[] {
  const [names = '', battery] = section.split(/Battery\s+level/, 2);
  const fields = readFields(names, ['Friendly name', 'Synchronization partner']);
  const name = (code: number, text: string | undefined): DevicePropDesc[] => {
    if (text === undefined) return [];
    const value = printedString(text);
    return [{ code, type: DataType.STR, writable: true, defaultValue: value, currentValue: value, form: NO_FORM }];
  };
  const values = [
    ...name(DeviceProperty.DeviceFriendlyName, fields['Friendly name']),
    ...name(DeviceProperty.SynchronizationPartner, fields['Synchronization partner']),
  ];
  const [level, max] = (/^\s+(\d+)\s+of\s+(\d+)\s/.exec(battery ?? '') ?? [])
    .slice(1)
    .map((each) => Number(each) & 0xff);
  if (level === undefined || max === undefined) return values;
  const form = { kind: 'range', min: 0, max, step: 1 } as const;
  const code = DeviceProperty.BatteryLevel;
  return [...values, { code, type: DataType.UINT8, writable: false, defaultValue: level, currentValue: level, form }];
}

/** A device without object properties has its formats printed only as libmtp's own file types. */
function readFileTypes(section: string | undefined): Partial<FormatSection> {
  if (section === undefined) return {};
  const codes = entriesIn(section, /^.+/gm).flatMap(([line]) => libmtpFormat(line) ?? []);
  const notes = ["The dump has no format codes, so the formats are only those in libmtp's list of file types."];
  return { formats: codes.map((code) => ({ code })), notes };
}

/** The device still has objects to describe, so it gets the usual properties, and lists none of them. */
function withoutProperties({ formats }: FormatSection): FormatSection {
  const data = Uint8Array.from(encode(ObjectPropCodes, []));
  return {
    formats: formats.map(({ code }) => ({ code })),
    replies: [{ operation: Operation.GetObjectPropsSupported, params: [], response: Response.OK, data }],
    notes: [
      'The device listed no property for any format, perhaps because it had stopped answering. This one lists none either; remove its <Reply> to change that.',
    ],
  };
}

function readAllFormats(sections: Sections, isCutOff: boolean): Partial<FormatSection> {
  if (sections.formats === undefined) return readFileTypes(sections.fileTypes);
  const section = readFormats(sections.formats, isCutOff && sections.storages === undefined);
  const { formats } = section;
  if (isCutOff && formats.length === 0) return {};
  const isBare = formats.length > 0 && formats.every(({ properties }) => properties?.length === 0);
  return isBare ? withoutProperties(section) : section;
}

/** Whether the output stops before the end of what describes the device. */
const isCut = ({ folders, values, fileTypes }: Sections): boolean => (folders ?? values ?? fileTypes) === undefined;

/** libmtp leaves the section out when there is no storage, but before 0.1.3 it never printed one. */
const hasNoStorage = (sections: Sections, text: string): boolean =>
  !isCut(sections) && /data\s+type|Detected\s+object|libmtp version: (?!0\.[01]\.)/.test(text);

function readDevice(sections: Sections, text: string): Dump {
  const isCutOff = isCut(sections);
  const { formats, replies = [], notes = [] } = readAllFormats(sections, isCutOff);
  if (isCutOff) notes.unshift('The dump is cut off, so the last list in it may be short.');
  if (found(sections.usb, /Device\s+flags:\s+0x([\da-f]+)/, hexNumber))
    notes.push("The device flags are libmtp's opinion of the device, so no quirk is turned on for them.");

  const usb = readUsb(sections.usb, text);
  const layout = usb.layout ? undefined : probedLayout(sections.usb);
  if (layout)
    notes.push(
      `MTP is interface ${layout.mtp.number}, but the dump has no endpoint addresses and no other interface, so those are made up; add the output of \`lsusb -v\` to keep the real ones.`,
    );

  const values = readValues(sections.values);
  const operations = codesIn(sections.operations, OPERATION);
  const storages = readStorages(sections.storages ?? '', isCutOff);
  const printsStorages = operations?.includes(Operation.GetStorageInfo) && hasNoStorage(sections, text);
  return {
    tool: 'mtp-detect',
    identity: readIdentity(sections.identity),
    usb: { ...usb, ...known({ layout }) },
    operations: operations?.length ? operations : undefined,
    events: codesIn(sections.events, PREFIXED_CODE),
    deviceProperties: codesIn(sections.deviceProperties, PREFIXED_CODE)?.map(
      (code) => values.find((value) => value.code === code) ?? code,
    ),
    formats,
    objectSizeType: /object\s+size:\s+32/.test(sections.identity ?? '') ? DataType.UINT32 : undefined,
    storages: storages.length > 0 || printsStorages ? storages : undefined,
    replies,
    notes,
  };
}

/** gphoto2 uses some of the same titles, but it writes `0x` before each operation and "device version" in lower case. */
const describesDevice = ({ identity = '', operations = '', formats }: Sections): boolean =>
  /Device\s+version:/.test(identity) || /^\s*[\da-f]{4}:/i.test(operations) || formats !== undefined;

/** Each is looked up in the whole text. */
export const MAX_RUNS = 100;

/** Every device in the text. Those that are printed to the end come first. */
export function readMtpDetect(text: string): Dump[] {
  const devices = splitSections(text).filter(describesDevice);
  if (devices.length > MAX_RUNS)
    throw new InputError(`holds more than ${MAX_RUNS} devices or runs; keep the one you want`);
  requireFewValues(devices.flatMap((sections) => Object.values(sections)));
  const isWhole = (sections: Sections): boolean => sections.operations !== undefined && !isCut(sections);
  return [...devices.filter(isWhole), ...devices.filter((sections) => !isWhole(sections))].map((sections) =>
    readDevice(sections, text),
  );
}
