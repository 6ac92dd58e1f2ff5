/** Reads MtpSim.ini, as docs/configuration.md describes it. */

import { dirname, resolve } from 'node:path';
import { Allowance } from '../common/allowance.ts';
import { at, InputError, type Place, sparingly, type Warn, withPlace } from '../common/errors.ts';
import { countMatches } from '../common/long-text.ts';
import { parseChoice, parseFlag, parseGuid, parseInteger, parseSize, splitList } from '../common/parse.ts';
import { foldName, printable, quote, suggestion } from '../common/text.ts';
import { readTextFile } from '../common/text-file.ts';
import { formatCodes } from '../protocol/codes.ts';
import { parseString } from '../protocol/value-text.ts';
import { type IniEntry, type IniSection, parseIni } from './ini.ts';
import type { ProfileReference } from './load-profile.ts';
import { parseGenerate } from './name-pattern.ts';
import type { QuirkReference } from './quirk-names.ts';
import {
  parseStorageId,
  requireFolder,
  STORE_MODES,
  type StoreRequest,
  WATCH_MODES,
  type WatchMode,
} from './store-settings.ts';
import { resolveUserPath } from './user-path.ts';

export const CONFIG_VERSION = 1;

export const TRANSPORTS = ['ptpip', 'pipe', 'usbip', 'gadget', 'serial', 'bluetooth'] as const;
export type TransportName = (typeof TRANSPORTS)[number];

export const parseTransports = (text: string): TransportName[] => [
  ...new Set(splitList(text).map((name) => parseChoice(name, TRANSPORTS))),
];

export const DEFAULT_BAUD_RATE = 115_200;
export const parseBaudRate = (text: string): number => parseInteger(text, 1, 2 ** 31 - 1);

/** A built-in plug-in's name or a module's path, with the folder that a relative path starts at. */
export interface PluginEntry {
  readonly name: string;
  readonly folder: string;
  readonly isOn: boolean;
  readonly place?: Place | undefined;
}

export interface Config {
  profile?: ProfileReference;
  transports?: TransportName[];
  quirks?: QuirkReference[];
  watch?: WatchMode;
  serialNumber?: string;
  friendlyName?: string;
  /** By the N of `[StoreN]`. */
  readonly stores: Map<number, StoreRequest>;
  /** By extension, in lower case and without the dot. */
  readonly formatsByExtension: Map<string, number>;
  reportPtpClassDescriptor?: boolean;
  reportMsOsDescriptor?: boolean;
  serialPort?: string;
  baudRate?: number;
  authenticateInitiator?: boolean;
  /** GUIDs, as 32 hex digits in lower case. */
  readonly associatedInitiators: Set<string>;
  readonly plugins: PluginEntry[];
}

export const emptyConfig = (): Config => ({
  stores: new Map(),
  formatsByExtension: new Map(),
  associatedInitiators: new Set(),
  plugins: [],
});

interface SectionReader {
  readonly keys: Readonly<Record<string, (entry: IniEntry) => unknown>>;
  /** For sections whose keys are the user's own. Returns false if the key is not one of them either. */
  other?(entry: IniEntry): boolean;
}

const folderOf = ({ place }: IniEntry): string => dirname(resolve(place.file));

/** Windows names its ports `COM3` or `\\.\COM12`, in no folder. */
const portOf = (entry: IniEntry): string =>
  /^(COM\d+$|\\\\)/i.test(entry.text) ? entry.text : resolveUserPath(folderOf(entry), entry.text);

function checkVersion({ value }: IniEntry): void {
  if (Number(value) !== CONFIG_VERSION) {
    throw new InputError(`is ${quote(value)}, but this MtpSim reads version ${CONFIG_VERSION}; upgrade MtpSim`);
  }
}

const deviceReader = (config: Config): SectionReader => ({
  keys: {
    FormatVersion: checkVersion,
    Profile: (entry) => (config.profile = { name: entry.text, folder: folderOf(entry), place: entry.place }),
    Transport: ({ value }) => (config.transports = parseTransports(value)),
    Quirks: ({ value, place }) =>
      (config.quirks = splitList(value).map((name) => ({ name, subject: '[Device] Quirks', place }))),
    Watch: ({ value }) => (config.watch = parseChoice(value, WATCH_MODES)),
    SerialNumber: ({ text }) => (config.serialNumber = parseString(text)),
    FriendlyName: ({ text }) => (config.friendlyName = parseString(text)),
  },
});

/** In all the Generate rules of a file. */
export const MAX_GENERATE_PARTS = 500_000;

const storeReader = (store: StoreRequest, generateParts: Allowance): SectionReader => ({
  keys: {
    'Root Path': (entry) =>
      (store.root = requireFolder(resolveUserPath(folderOf(entry), ...entry.readings), entry.text)),
    Capacity: ({ value }) => (store.capacity = parseSize(value)),
    StorageID: ({ value }) => (store.id = parseStorageId(value)),
    Description: ({ text }) => (store.description = parseString(text)),
    Mode: ({ value }) => (store.mode = parseChoice(value, STORE_MODES)),
    Removable: ({ value }) => (store.removable = parseFlag(value)),
    AllowFormat: ({ value }) => (store.allowFormat = parseFlag(value)),
    Generate({ text }) {
      const seed = parseGenerate(text);
      generateParts.spend(seed.path.length + countMatches(text, /\{\d+\.\.\d+\}/g));
      store.seeds.push(seed);
    },
  },
});

const SECTIONS: Readonly<Record<string, (config: Config) => SectionReader>> = {
  Device: deviceReader,
  ExtensionFormatcodeMapping: (config) => ({
    keys: {},
    other({ key, value }) {
      config.formatsByExtension.set(key.replace(/^\*?\./, '').toLowerCase(), formatCodes.parse(value));
      return true;
    },
  }),
  Plugins: (config) => ({
    keys: {},
    other(entry) {
      config.plugins.push({
        name: entry.key,
        folder: folderOf(entry),
        isOn: parseFlag(entry.value),
        place: entry.place,
      });
      return true;
    },
  }),
  USBTransport: (config) => ({
    keys: {
      ReportPTPClassDescriptor: ({ value }) => (config.reportPtpClassDescriptor = parseFlag(value)),
      ReportMSOSDescriptor: ({ value }) => (config.reportMsOsDescriptor = parseFlag(value)),
    },
  }),
  SerialTransport: (config) => ({
    keys: {
      Port: (entry) => (config.serialPort = portOf(entry)),
      BaudRate: ({ value }) => (config.baudRate = parseBaudRate(value)),
    },
  }),
  NetworkAssociation: (config) => ({
    keys: { AuthenticateInitiator: ({ value }) => (config.authenticateInitiator = parseFlag(value)) },
    other({ key, value }) {
      if (!/^(\{|[\da-f:-]+$)/i.test(key)) return false;
      config.associatedInitiators[parseFlag(value) ? 'add' : 'delete'](parseGuid(key));
      return true;
    },
  }),
};

function readerFor(config: Config, { name, place }: IniSection, generateParts: Allowance): SectionReader | undefined {
  const number = /^store(\d*)$/.exec(foldName(name))?.[1];
  if (number === undefined)
    return Object.entries(SECTIONS).find(([each]) => foldName(each) === foldName(name))?.[1](config);
  const store = config.stores.get(Number(number)) ?? { label: `[Store${Number(number)}]`, place, seeds: [] };
  config.stores.set(Number(number), store);
  return storeReader(store, generateParts);
}

const REPEATABLE_KEYS = ['Generate'];

export function parseConfig(text: string, file: string, onWarning: Warn): Config {
  const warn = sparingly(onWarning, file);
  const config = emptyConfig();
  const firstLines = new Map<string, number | undefined>();
  const generateParts = new Allowance(
    MAX_GENERATE_PARTS,
    () => new InputError(`is one rule too many; together they may have ${MAX_GENERATE_PARTS} levels and ranges`),
  );
  for (const section of parseIni(text, file)) {
    const label = `[${printable(section.name)}]`;
    const reader = readerFor(config, section, generateParts);
    if (!reader) {
      const advice = suggestion(section.name, [...Object.keys(SECTIONS), 'Store0']);
      warn(withPlace(section.place, `unknown section ${label} is ignored${advice}`));
      continue;
    }
    for (const entry of section.entries) {
      const [key, read] = Object.entries(reader.keys).find(([each]) => foldName(each) === foldName(entry.key)) ?? [];
      const subject = `${label} ${key ?? printable(entry.key)}`;
      if (!key || !read) {
        if (at(entry.place, subject, () => reader.other?.(entry))) continue;
        const advice = suggestion(entry.key, Object.keys(reader.keys));
        warn(withPlace(entry.place, `unknown key ${quote(entry.key)} in ${label} is ignored${advice}`));
      } else if (entry.text !== '') {
        const firstLine = firstLines.get(foldName(subject));
        if (firstLine && !REPEATABLE_KEYS.includes(key)) {
          warn(withPlace(entry.place, `${subject} is also set on line ${firstLine}; this later value is used`));
        }
        firstLines.set(foldName(subject), entry.place.line);
        at(entry.place, subject, () => read(entry));
      }
    }
  }
  return config;
}

export const loadConfig = (file: string, warn: Warn): Config => parseConfig(readTextFile(file, warn), file, warn);
