/** Reads the profile format of docs/profiles.md, on top of the profile that it extends. */
import {
  parseBigInt,
  parseChoice,
  parseFlag,
  parseHex,
  parseInteger,
  parseSize,
  splitList,
} from '../../common/parse.ts';
import type { CodeTable } from '../../protocol/code-table.ts';
import {
  devicePropertyCodes,
  eventCodes,
  formatCodes,
  operationCodes,
  Response,
  responseCodes,
} from '../../protocol/codes.ts';
import type { DevicePropDesc } from '../../protocol/datasets.ts';
import { parseString } from '../../protocol/value-text.ts';
import { parseMedia } from '../content-entry.ts';
import { literalSeed } from '../name-pattern.ts';
import {
  BEHAVIOURS,
  type ContentEntry,
  type FixedReply,
  type FormatProfile,
  PROFILE_VERSION,
  type Profile,
  STORAGE_NAMES,
  type StorageProfile,
} from '../profile.ts';
import type { QuirkReference, QuirkResolver } from '../quirk-names.ts';
import { parseStorageId } from '../store-settings.ts';
import type { XmlElement } from './element.ts';
import { merge, modeOf, namedNumber, type PropertySets, parseBytes, readProperties } from './read/lists.ts';
import { readDeviceProperty } from './read/properties.ts';
import { readMetadata, readServices } from './read/services.ts';
import { readTiming } from './read/timing.ts';
import { readUsb } from './read/usb.ts';

const hex16 = (text: string): number => parseHex(text, 0xffff);
const integer16 = (text: string): number => parseInteger(text, 0, 0xffff);

/** Only a storage's content needs more, and its entries take far less memory than a description does. */
export const MAX_DESCRIBING_ELEMENTS = 100_000;

/** Checks the root element, and returns the name of the profile that it extends. */
export function readProfileHeader(root: XmlElement): string | undefined {
  if (!root.is('DeviceProfile'))
    throw root.error('is not a profile; the root element must be <DeviceProfile version="1">');
  const version = root.optional('version', (text) => parseInteger(text.replace(/\.0$/, ''), 1)) ?? 1;
  if (version > PROFILE_VERSION) {
    throw root.error(`has version ${version}, but this MtpSim reads up to version ${PROFILE_VERSION}; upgrade MtpSim`);
  }
  if (root.countOtherThan('File', 'Folder') > MAX_DESCRIBING_ELEMENTS)
    throw root.error(`holds more than ${MAX_DESCRIBING_ELEMENTS} elements other than <File> and <Folder>`);
  return root.optional('extends', (text) => text.trim());
}

const readCodes = (element: XmlElement, table: CodeTable): number[] => element.list((text) => table.parse(text));

/** Applies each element in turn to the inherited list, as its `mode` says. */
function readList<Entry extends { readonly code: number }>(
  elements: readonly XmlElement[],
  inherited: readonly Entry[],
  table: CodeTable,
  read: (element: XmlElement, current: readonly Entry[]) => readonly Entry[],
): readonly Entry[] {
  return elements.reduce((entries, element) => {
    const mode = modeOf(element);
    if (mode === 'replace') return read(element, []);
    if (mode === 'add') return merge(entries, read(element, entries));
    const removed = new Set([...readCodes(element, table), ...read(element, entries).map(({ code }) => code)]);
    return entries.filter(({ code }) => !removed.has(code));
  }, inherited);
}

function readCodeList(root: XmlElement, name: string, inherited: readonly number[], table: CodeTable): number[] {
  const wrap = (codes: readonly number[]): { code: number }[] => codes.map((code) => ({ code }));
  const entries = readList(root.children(name), wrap(inherited), table, (element) => wrap(readCodes(element, table)));
  return entries.map(({ code }) => code);
}

const quirkReference = (element: XmlElement, name: string): QuirkReference => ({
  name,
  subject: `<${element.name}>`,
  // Finding the line scans the file, so it waits until a message needs it.
  get place() {
    return element.placeOfWord(name);
  },
});

function combine(mode: ReturnType<typeof modeOf>, current: readonly string[], listed: readonly string[]): string[] {
  const given = new Set(listed);
  if (mode === 'remove') return current.filter((each) => !given.has(each));
  return [...new Set(mode === 'add' ? current.concat(listed) : given)];
}

const readQuirks = (root: XmlElement, inherited: readonly string[], resolve: QuirkResolver): readonly string[] =>
  root.children('Quirks').reduce((names, element) => {
    const mode = modeOf(element);
    const listed = element.list((name) => resolve(quirkReference(element, name)));
    return combine(mode, names, listed);
  }, inherited);

/** Only a device knows its operations and effects, so the rules are parsed when it starts. */
function readFaults(root: XmlElement, inherited: readonly string[] = []): readonly string[] | undefined {
  const faults = root.children('Faults').reduce((rules, element) => {
    const listed = element.children('Fault').map((fault) => fault.value((text) => text.trim()));
    return combine(modeOf(element), rules, listed);
  }, inherited);
  return faults.length > 0 ? faults : undefined;
}

function readPropertySets(root: XmlElement, inherited: PropertySets): PropertySets {
  const sets = new Map(inherited);
  for (const element of root.children('PropertySet')) {
    sets.set(
      element.required('name', (text) => text.trim().toLowerCase()),
      readProperties(element, sets),
    );
  }
  return sets;
}

function readFormat(element: XmlElement, sets: PropertySets, current: readonly FormatProfile[]): FormatProfile {
  const code = element.required('code', (text) => formatCodes.parse(text));
  const base = current.find((format) => format.code === code);
  const interdependencies = element.children('Interdependency').map((group) => readProperties(group, sets));
  return {
    code,
    playback: element.optional('playback', parseFlag) ?? base?.playback ?? true,
    properties: readProperties(element, sets, base?.properties),
    interdependencies: interdependencies.length > 0 ? interdependencies : (base?.interdependencies ?? []),
  };
}

function readDeviceProperties(root: XmlElement, inherited: readonly DevicePropDesc[]): DevicePropDesc[] {
  const read = (parent: XmlElement, current: readonly DevicePropDesc[]): DevicePropDesc[] =>
    parent.children('DeviceProperty').map((element) => readDeviceProperty(element, current));
  const listed = readList(root.children('DeviceProperties'), inherited, devicePropertyCodes, read);
  return merge(listed, read(root, listed));
}

/** StorageInfo's sizes have 64 bits, and devices use them all to say "unknown". */
function parseStorageSize(text: string): number | bigint {
  const isHuge = /^\s*(\d+|0x[\da-f]+)\s*$/i.test(text) && Number(text) > Number.MAX_SAFE_INTEGER;
  return isHuge ? parseBigInt(text, 0n, 2n ** 64n - 1n) : parseSize(text);
}

function readContentEntry(element: XmlElement): ContentEntry {
  const path = element.required('path', (text) => {
    element.countItems(literalSeed(text, null).path.length);
    return text;
  });
  if (!element.is('File')) return { path, size: undefined };
  const media = element.optional('media', parseMedia);
  return media ? { path, media } : { path, size: element.required('size', parseSize) };
}

const readStorage = (element: XmlElement): StorageProfile => ({
  id: element.optional('id', parseStorageId),
  description: element.optional('description', parseString),
  volume: element.optional('volume', parseString),
  type: element.optional('type', namedNumber(STORAGE_NAMES.type)),
  filesystem: element.optional('filesystem', namedNumber(STORAGE_NAMES.filesystem)),
  access: element.optional('access', namedNumber(STORAGE_NAMES.access)),
  capacity: element.optional('capacity', parseStorageSize),
  free: element.optional('free', parseStorageSize),
  freeObjects: element.optional('freeObjects', parseInteger),
  largestObject: element.optional('largestObject', parseSize),
  absent: element.optional('absent', parseFlag),
  content: element.child('Content')?.children('File', 'Folder').map(readContentEntry),
  sample: element.child('Sample')?.children('File', 'Folder').map(readContentEntry),
});

const readReply = (element: XmlElement): FixedReply => ({
  operation: element.required('operation', (text) => operationCodes.parse(text)),
  params: element.optional('params', (text) => splitList(text).map((param) => parseInteger(param))) ?? [],
  response: element.optional('response', (text) => responseCodes.parse(text)) ?? Response.OK,
  data: element.optional('data', parseBytes),
});

export function readProfile(root: XmlElement, name: string, base: Profile, resolveQuirk: QuirkResolver): Profile {
  const extension = root.child('VendorExtension');
  const propertySets = readPropertySets(root, base.propertySets);
  const services = readServices(root, base.services ?? [], propertySets);
  const unlisted = readCodeList(root, 'UnlistedOperations', base.unlistedOperations ?? [], operationCodes);
  return {
    name,
    description: root.child('Description')?.value((text) => text.replace(/\s+/g, ' ')) ?? '',
    manufacturer: root.child('Manufacturer')?.value(parseString) ?? base.manufacturer,
    model: root.child('Model')?.value(parseString) ?? base.model,
    deviceVersion: root.child('DeviceVersion')?.value(parseString) ?? base.deviceVersion,
    serialNumber: root.child('SerialNumber')?.value(parseString) ?? base.serialNumber,
    standardVersion: root.child('StandardVersion')?.value(integer16) ?? base.standardVersion,
    functionalMode: root.child('FunctionalMode')?.value(hex16) ?? base.functionalMode,
    vendorExtension: {
      id: extension?.optional('id', (text) => parseHex(text, 0xffff_ffff)) ?? base.vendorExtension.id,
      version: extension?.optional('version', integer16) ?? base.vendorExtension.version,
      description: extension?.optional('description', parseString) ?? base.vendorExtension.description,
    },
    usb: readUsb(root.child('Usb'), base.usb),
    timing: readTiming(root.child('Timing'), base.timing),
    behaviour: root.child('Behaviour')?.value((text) => parseChoice(text, BEHAVIOURS)) ?? base.behaviour,
    operations: readCodeList(root, 'Operations', base.operations, operationCodes),
    unlistedOperations: unlisted.length > 0 ? unlisted : undefined,
    events: readCodeList(root, 'Events', base.events, eventCodes),
    captureFormats: readCodeList(root, 'CaptureFormats', base.captureFormats, formatCodes),
    propertySets,
    formats: readList(root.children('Formats'), base.formats, formatCodes, (list, current) =>
      list.children('Format').map((element) => readFormat(element, propertySets, current)),
    ),
    deviceProperties: readDeviceProperties(root, base.deviceProperties),
    storages: root.child('Storages')?.children('Storage').map(readStorage) ?? base.storages,
    quirks: readQuirks(root, base.quirks, resolveQuirk),
    faults: readFaults(root, base.faults),
    replies: root.child('Replies')?.children('Reply').map(readReply) ?? base.replies,
    services: services.length > 0 ? services : undefined,
    metadata: readMetadata(root) ?? base.metadata,
  };
}
