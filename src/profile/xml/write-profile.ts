/** Writes a profile that stands alone. xml-profile.ts reads it back as the same device. */
import { formatSize } from '../../common/parse.ts';
import { hex } from '../../common/text.ts';
import type { CodeTable } from '../../protocol/code-table.ts';
import { eventCodes, formatCodes, operationCodes, Response, responseCodes } from '../../protocol/codes.ts';
import {
  BLANK_PROFILE,
  type ContentEntry,
  type FixedReply,
  PROFILE_VERSION,
  type Profile,
  STORAGE_NAMES,
  type StorageProfile,
  type UsbIdentity,
} from '../profile.ts';
import type { ClassTriple, UsbInterface, UsbLayout } from '../usb-layout.ts';
import { writeFormats } from './write/formats.ts';
import { comment, element, group, type Lines, wordsElement } from './write/markup.ts';
import { writeDeviceProperty } from './write/properties.ts';
import { writeServices } from './write/services.ts';

const digits = (value: number, count = 4): string => value.toString(16).padStart(count, '0');

const unless = <Value>(implied: Value, value: Value): Value | undefined => (value === implied ? undefined : value);

const ifStated = <Value>(value: Value | undefined, write: (value: Value) => string): string | undefined =>
  value === undefined ? undefined : write(value);

const valueElement = (name: string, value: string | number | undefined): Lines =>
  value === undefined ? [] : element(name, { value });

function writeCodes(name: string, codes: readonly number[], table: CodeTable): Lines {
  const names = codes.map((code) => table.name(code));
  return names.length > 0 ? wordsElement(name, names) : [];
}

const classDigits = (triple: ClassTriple): string => triple.map((part) => digits(part, 2)).join(' ');

const writeInterface = ({ number, interfaceClass, name, endpoints }: UsbInterface): Lines =>
  element(
    'Interface',
    { number, class: classDigits(interfaceClass), name: unless('', name) },
    endpoints.flatMap(({ address, type }) => element('Endpoint', { address: digits(address, 2), type })),
  );

const writeLayout = ({ mtp, others }: UsbLayout): Lines => [
  ...element('MtpInterface', {
    number: mtp.number,
    bulkIn: digits(mtp.bulkIn, 2),
    bulkOut: digits(mtp.bulkOut, 2),
    interruptIn: digits(mtp.interruptIn, 2),
  }),
  ...others.flatMap(writeInterface),
];

const writeUsb = (usb: UsbIdentity): Lines =>
  element(
    'Usb',
    {
      vendorId: digits(usb.vendorId),
      productId: digits(usb.productId),
      release: ifStated(unless(BLANK_PROFILE.usb.release, usb.release), digits),
      speed: usb.speed,
      usbVersion: ifStated(usb.usbVersion, digits),
      deviceClass: ifStated(usb.deviceClass, classDigits),
      packetSize: usb.packetSize,
      manufacturer: usb.manufacturer,
      product: usb.product,
      interface: unless(BLANK_PROFILE.usb.interfaceName, usb.interfaceName),
    },
    usb.layout && writeLayout(usb.layout),
  );

const writeRate = (rate: number): string => `${formatSize(rate)}/s`;
const writeTime = (milliseconds: number): string => `${milliseconds}ms`;

const writeTiming = ({ timing }: Profile): Lines =>
  timing
    ? element('Timing', {
        download: ifStated(timing.download, writeRate),
        upload: ifStated(timing.upload, writeRate),
        latency: ifStated(timing.latency, writeTime),
        perObject: ifStated(timing.perObject, writeTime),
        jitter: ifStated(timing.jitter, (jitter) => `${jitter}%`),
      })
    : [];

function writeIdentity(profile: Profile): Lines {
  const { description, vendorExtension } = profile;
  return [
    ...(description ? wordsElement('Description', description.split(' ')) : []),
    ...valueElement('Manufacturer', profile.manufacturer),
    ...valueElement('Model', profile.model),
    ...valueElement('DeviceVersion', profile.deviceVersion),
    ...valueElement('SerialNumber', profile.serialNumber),
    ...valueElement('StandardVersion', unless(BLANK_PROFILE.standardVersion, profile.standardVersion)),
    ...valueElement('FunctionalMode', ifStated(unless(BLANK_PROFILE.functionalMode, profile.functionalMode), hex)),
    ...element('VendorExtension', {
      id: hex(vendorExtension.id, 1),
      version: vendorExtension.version,
      description: unless('', vendorExtension.description),
    }),
    ...writeUsb(profile.usb),
    ...valueElement('Behaviour', profile.behaviour),
  ];
}

const named = (names: Readonly<Record<string, number>>, value: number | undefined): string | undefined =>
  ifStated(value, (stated) => Object.keys(names).find((name) => names[name] === stated) ?? hex(stated));

/** A count of kilobytes is no easier to read than the bytes that a device reports. */
function writeSize(size: number | bigint): string {
  if (typeof size === 'bigint') return hex(size);
  return /^\d{1,4}\D/.test(formatSize(size)) ? formatSize(size) : String(size);
}

const writeContentEntry = ({ path, size, media }: ContentEntry): Lines =>
  element(size === undefined && !media ? 'Folder' : 'File', { path, size: ifStated(size, writeSize), media });

const writeStorage = (storage: StorageProfile): Lines =>
  element(
    'Storage',
    {
      id: ifStated(storage.id, (id) => hex(id, 8)),
      description: storage.description,
      volume: storage.volume,
      type: named(STORAGE_NAMES.type, storage.type),
      filesystem: named(STORAGE_NAMES.filesystem, storage.filesystem),
      access: named(STORAGE_NAMES.access, storage.access),
      capacity: ifStated(storage.capacity, writeSize),
      free: ifStated(storage.free, writeSize),
      freeObjects: storage.freeObjects,
      largestObject: ifStated(storage.largestObject, writeSize),
      absent: storage.absent ? 1 : undefined,
    },
    [
      ...(storage.content ? element('Content', {}, storage.content.flatMap(writeContentEntry)) : []),
      ...(storage.sample ? element('Sample', {}, storage.sample.flatMap(writeContentEntry)) : []),
    ],
  );

const writeReply = ({ operation, params, response, data }: FixedReply): Lines =>
  element('Reply', {
    operation: operationCodes.name(operation),
    params: unless('', params.map((param) => hex(param)).join(' ')),
    response: ifStated(unless<number>(Response.OK, response), (code) => responseCodes.name(code)),
    data: data && Array.from(data, (byte) => digits(byte, 2)).join(' '),
  });

/** The notes become a comment at the top. The profile's name is its file's, and its property sets are chosen afresh. */
export function writeProfile(profile: Profile, notes: readonly string[] = []): string {
  const { sets, formats } = writeFormats(profile.formats);
  const parts = [
    writeIdentity(profile),
    writeTiming(profile),
    [
      ...writeCodes('Operations', profile.operations, operationCodes),
      ...writeCodes('UnlistedOperations', profile.unlistedOperations ?? [], operationCodes),
      ...writeCodes('Events', profile.events, eventCodes),
    ],
    sets,
    [...writeCodes('CaptureFormats', profile.captureFormats, formatCodes), ...formats],
    group('DeviceProperties', {}, profile.deviceProperties.flatMap(writeDeviceProperty)),
    group('Storages', {}, profile.storages.flatMap(writeStorage)),
    profile.quirks.length > 0 ? wordsElement('Quirks', profile.quirks) : [],
    group('Faults', {}, profile.faults?.flatMap((rule) => valueElement('Fault', rule)) ?? []),
    writeServices(profile.services, profile.metadata),
    group('Replies', {}, profile.replies?.flatMap(writeReply) ?? []),
  ];
  const body = parts.filter((part) => part.length > 0).flatMap((part, index) => (index > 0 ? ['', ...part] : part));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    ...comment(notes),
    ...group('DeviceProfile', { version: PROFILE_VERSION }, body),
    '',
  ].join('\n');
}
