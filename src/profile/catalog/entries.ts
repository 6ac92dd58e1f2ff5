/**
 * The user's catalogue on disk: one file for each device, `NAME.DIGEST.json`. The digest identifies the dump.
 *
 * There is no index and no lock. A file appears whole, by a rename, so a killed `add` leaves only finished devices and
 * damage costs one device. Two adds at once may store one dump under two names, or two dumps under one name;
 * `listEntries` settles both, in the same way for every reader.
 */
import { mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, EnvironmentError, errnoOf, InputError } from '../../common/errors.ts';
import { isRecord } from '../../common/json.ts';
import { clearLeftovers, processTag } from '../../common/leftovers.ts';
import { userFolder } from '../../common/paths.ts';
import { foldName, quote } from '../../common/text.ts';
import { readTextFile } from '../../common/text-file.ts';

export const CATALOG_VERSION = 1;
export const DIGEST_LENGTH = 16;

const ENTRY_FILE = new RegExp(`^([a-z\\d][a-z\\d-]*)\\.([\\da-f]{${DIGEST_LENGTH}})\\.json$`);
const DRAFT_FILE = /^\.draft-(.+)$/;
const FIELDS = ['usb', 'manufacturer', 'model', 'description', 'source', 'profile'] as const;

/** What the name of a device's file says. */
export interface Entry {
  readonly name: string;
  readonly digest: string;
  readonly file: string;
}

/** `source` is the dump's path and `profile` is XML. The rest repeats the profile, so that a search parses no XML. */
export type StoredDevice = Readonly<Record<(typeof FIELDS)[number], string>>;

export class LaterVersionError extends InputError {}

export const catalogFolder = (): string => join(userFolder('data'), 'catalog');

const unusable = (verb: string, error: unknown): EnvironmentError =>
  new EnvironmentError(
    `cannot ${verb} the catalogue ${quote(catalogFolder())}: ${causeOf(error)}; XDG_DATA_HOME sets its place`,
  );

/** Gives out names that differ from `reserved` and from each other, by adding to a name as much digest as it needs. */
export function uniqueNames(reserved: readonly string[]): (wanted: string, digest: string) => string {
  const taken = new Set(reserved.map(foldName));
  return (wanted, digest) => {
    const name =
      [wanted, `${wanted}-${digest.slice(0, 4)}`].find((each) => !taken.has(foldName(each))) ?? `${wanted}-${digest}`;
    taken.add(foldName(name));
    return name;
  };
}

function fileNames(): string[] {
  try {
    return readdirSync(catalogFolder()).sort();
  } catch (error) {
    // A container's user may have no home folder, or /dev/null for one.
    if (errnoOf(error) === 'ENOENT' || errnoOf(error) === 'ENOTDIR') return [];
    throw unusable('read', error);
  }
}

/** Opens none of the files. No entry gets one of the `reserved` names. */
export function listEntries(reserved: readonly string[]): Entry[] {
  const folder = catalogFolder();
  const claim = uniqueNames(reserved);
  const entries = new Map<string, Entry>();
  for (const fileName of fileNames()) {
    const [, name, digest] = ENTRY_FILE.exec(fileName) ?? [];
    if (name && digest && !entries.has(digest))
      entries.set(digest, { name: claim(name, digest), digest, file: join(folder, fileName) });
  }
  return [...entries.values()].sort((left, right) => (left.name < right.name ? -1 : 1));
}

export const newEntry = (name: string, digest: string): Entry => ({
  name,
  digest,
  file: join(catalogFolder(), `${name}.${digest}.json`),
});

export function readEntry({ file }: Entry): StoredDevice {
  const damaged = (why: string): InputError =>
    new InputError(`this device of the catalogue is damaged: ${why}; add its dump again, or delete the file`, { file });
  const text = readTextFile(file, () => {});
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    throw damaged('it is not JSON');
  }
  if (!isRecord(stored)) throw damaged('it is not a JSON object');
  if (typeof stored.version === 'number' && stored.version > CATALOG_VERSION) {
    const versions = `version ${stored.version} of the catalogue's format, and this MtpSim reads ${CATALOG_VERSION}`;
    throw new LaterVersionError(`this file has ${versions}; upgrade MtpSim`, { file });
  }
  if (stored.version !== CATALOG_VERSION) throw damaged(`"version" is not ${CATALOG_VERSION}`);
  const missing = FIELDS.find((field) => typeof stored[field] !== 'string');
  if (missing) throw damaged(`"${missing}" is not a string`);
  return stored as StoredDevice;
}

/** Makes the folder, and clears away the draft of a killed `add`. */
export function prepareCatalog(): void {
  try {
    mkdirSync(catalogFolder(), { recursive: true, mode: 0o700 });
  } catch (error) {
    throw unusable('make', error);
  }
  clearLeftovers(catalogFolder(), DRAFT_FILE, (stats) => stats.isFile());
}

export function writeEntry({ file }: Entry, device: StoredDevice): void {
  const draft = join(catalogFolder(), `.draft-${processTag()}`);
  try {
    writeFileSync(draft, `${JSON.stringify({ version: CATALOG_VERSION, ...device }, null, 2)}\n`);
    renameSync(draft, file);
  } catch (error) {
    throw unusable('write to', error);
  }
}
