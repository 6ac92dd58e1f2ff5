/** Reads MtpSim.ini. A key that stands for an option is declared with that option; the other keys are declared here. */
import { Allowance } from '../common/allowance.ts';
import { at, InputError, type Place, sparingly, type Warn, withPlace } from '../common/errors.ts';
import { countMatches } from '../common/long-text.ts';
import { parseFlag, parseGuid } from '../common/parse.ts';
import { foldName, printable, quote, suggestion } from '../common/text.ts';
import { readTextFile } from '../common/text-file.ts';
import { parseGenerate } from '../profile/name-pattern.ts';
import type { StoreRequest } from '../profile/store-settings.ts';
import { formatCodes } from '../protocol/codes.ts';
import { parseString } from '../protocol/value-text.ts';
import { folderOf, type IniEntry, type IniSection, parseIni } from './ini.ts';
import type { OptionTable } from './option.ts';
import { OPTIONS, type OptionValues } from './option-table.ts';
import { STORE_OPTIONS } from './store-options.ts';

export const CONFIG_VERSION = 1;

/** A built-in plug-in's name or a module's path, with the folder that a relative path starts at. */
export interface PluginEntry {
  readonly name: string;
  readonly folder: string;
  readonly isOn: boolean;
  readonly place?: Place | undefined;
}

export interface Config {
  /** The options that the file sets. */
  readonly options: Partial<OptionValues>;
  serialNumber?: string;
  /** By the N of `[StoreN]`. */
  readonly stores: Map<number, StoreRequest>;
  /** By extension, in lower case and without the dot. */
  readonly formatsByExtension: Map<string, number>;
  reportPtpClassDescriptor?: boolean;
  reportMsOsDescriptor?: boolean;
  authenticateInitiator?: boolean;
  /** GUIDs, as 32 hex digits in lower case. */
  readonly associatedInitiators: Set<string>;
  readonly plugins: PluginEntry[];
}

export const emptyConfig = (): Config => ({
  options: {},
  stores: new Map(),
  formatsByExtension: new Map(),
  associatedInitiators: new Set(),
  plugins: [],
});

type KeyReaders = Readonly<Record<string, (entry: IniEntry) => unknown>>;

interface SectionReader {
  readonly keys: KeyReaders;
  /** For sections whose keys are the user's own. Returns false if the key is not one of them either. */
  other?(entry: IniEntry): boolean;
}

/** The keys that a table declares for a section. Each stores its value in `target`, under the option's name. */
function optionKeys(table: OptionTable, target: object, section?: string): KeyReaders {
  const readers = Object.entries(table).flatMap(([name, { ini }]) =>
    ini && ini.section === section
      ? [[ini.key, (entry: IniEntry) => Object.assign(target, { [name]: ini.read(entry) })]]
      : [],
  );
  return Object.fromEntries(readers);
}

function checkVersion({ value }: IniEntry): void {
  if (Number(value) !== CONFIG_VERSION) {
    throw new InputError(`is ${quote(value)}, but this MtpSim reads version ${CONFIG_VERSION}; upgrade MtpSim`);
  }
}

/** In all the Generate rules of a file. */
export const MAX_GENERATE_PARTS = 500_000;

const storeReader = (store: StoreRequest, generateParts: Allowance): SectionReader => ({
  keys: {
    ...optionKeys(STORE_OPTIONS, store),
    Generate({ text }) {
      const seed = parseGenerate(text);
      generateParts.spend(seed.path.length + countMatches(text, /\{\d+\.\.\d+\}/g));
      store.seeds.push(seed);
    },
  },
});

const SECTIONS: Readonly<Record<string, (config: Config) => SectionReader>> = {
  Device: (config) => ({
    keys: {
      FormatVersion: checkVersion,
      SerialNumber: ({ text }) => (config.serialNumber = parseString(text)),
    },
  }),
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
  NetworkAssociation: (config) => ({
    keys: { AuthenticateInitiator: ({ value }) => (config.authenticateInitiator = parseFlag(value)) },
    other({ key, value }) {
      if (!/^(\{|[\da-f:-]+$)/i.test(key)) return false;
      config.associatedInitiators[parseFlag(value) ? 'add' : 'delete'](parseGuid(key));
      return true;
    },
  }),
};

const SECTION_NAMES = [
  ...new Set([...Object.keys(SECTIONS), ...Object.values(OPTIONS).flatMap(({ ini }) => ini?.section ?? [])]),
];

function namedSectionReader(config: Config, name: string): SectionReader | undefined {
  const section = SECTION_NAMES.find((each) => foldName(each) === foldName(name));
  if (section === undefined) return undefined;
  const reader = SECTIONS[section]?.(config);
  return { ...reader, keys: { ...optionKeys(OPTIONS, config.options, section), ...reader?.keys } };
}

function readerFor(config: Config, { name, place }: IniSection, generateParts: Allowance): SectionReader | undefined {
  const number = /^store(\d*)$/.exec(foldName(name))?.[1];
  if (number === undefined) return namedSectionReader(config, name);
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
      const advice = suggestion(section.name, [...SECTION_NAMES, 'Store0']);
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
