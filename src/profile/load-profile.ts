/** Finds a profile by name, path or USB ID, and follows its `extends` chain. */
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, relative } from 'node:path';
import { InputError, type Place, sparingly, type Warn, withPlace } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { canonicalPath, isWithin } from '../common/paths.ts';
import { foldName, printable, quote, suggestion } from '../common/text.ts';
import { readTextFile } from '../common/text-file.ts';
import { type Entry, listEntries, readEntry } from './catalog/entries.ts';
import {
  choices,
  identifiedBy,
  isPattern,
  type Listing,
  listingsOf,
  matcher,
  parseUsbId,
  summaryOf,
} from './catalog/search.ts';
import { readParsed, writeParsed } from './parsed-profiles.ts';
import { BLANK_PROFILE, type Profile } from './profile.ts';
import { type QuirkResolver, requireQuirk } from './quirk-names.ts';
import { serviceMistakes } from './service-mistakes.ts';
import { resolveUserPath } from './user-path.ts';
import { parseXml } from './xml/element.ts';
import { readProfile, readProfileHeader } from './xml/read-profile.ts';

/** A profile's name or path, with the folder that a relative path starts at and the place that mentions it. */
export interface ProfileReference {
  readonly name: string;
  readonly folder: string;
  readonly place?: Place | undefined;
}

export const shippedProfileNames = (): string[] =>
  readdirSync(packaged('profiles'))
    .filter((file) => file.endsWith('.xml'))
    .map((file) => basename(file, '.xml'))
    .sort();

/** Shipped profiles never change, and tests start many devices. */
const shipped = new Map<string, Profile>();

const parseShipped = (name: string, warn: Warn): Profile => loadProfileFile(packaged('profiles', `${name}.xml`), warn);

function loadShipped(name: string, warn: Warn): Profile {
  const profile = shipped.get(name) ?? readParsed(name) ?? parseShipped(name, warn);
  shipped.set(name, profile);
  return profile;
}

/** A shipped profile's name, and the names of those that it extends. */
function lineageOf(name: string, warn: Warn): string[] {
  const file = packaged('profiles', `${name}.xml`);
  const parent = readProfileHeader(parseXml(readTextFile(file, warn), file));
  return [name, ...(parent ? lineageOf(parent, warn) : [])];
}

/** For the build. */
export function prepareShipped(warn: Warn): void {
  for (const name of shippedProfileNames()) writeParsed(parseShipped(name, warn), lineageOf(name, warn));
}

const exists = (path: string): boolean => {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
};

/** Messages name a file by its short path when it lies in the current folder. */
export const shownPath = (path: string): string => (isWithin(process.cwd(), path) ? relative('.', path) || '.' : path);

const shippedListings = (warn: Warn): Listing[] =>
  shippedProfileNames().map((name) => ({ name, ...summaryOf(loadShipped(name, warn)) }));

/** The shipped profiles, and then the catalogue's. */
export const listProfiles = (warn: Warn): Listing[] => [
  ...shippedListings(warn),
  ...listingsOf(listEntries(shippedProfileNames()), warn),
];

const notFound = (name: string, path: string, advice: string, place: Place | undefined): InputError =>
  new InputError(`profile ${quote(name)} is neither shipped nor a file (looked in ${printable(path)})${advice}`, place);

function adviceFor(name: string, listings: readonly Listing[]): string {
  if (isPattern(name)) return '; `mtpsim matrix` takes a pattern';
  const word = name.replace(/\.xml$/i, '');
  const near = listings.filter(matcher(word));
  if (near.some(({ source }) => source !== undefined)) return `; did you mean one of these?${choices(near)}`;
  const names = listings.map((listing) => listing.name);
  return suggestion(word, names) || '; `mtpsim profiles` lists them';
}

/** The name of the one device with this USB ID or model. The catalogue counts only if no shipped profile has it. */
function identify(text: string, path: string, entries: readonly Entry[], warn: Warn, place: Place | undefined): string {
  const listings = shippedListings(warn);
  if (identifiedBy(text, listings).length === 0) listings.push(...listingsOf(entries, warn));
  const found = identifiedBy(text, listings);
  if (found.length > 1)
    throw new InputError(`profile ${quote(text)} is ambiguous; name one of these:${choices(found)}`, place);
  if (found[0]) return found[0].name;
  if (!parseUsbId(text)) throw notFound(text, path, adviceFor(text, listings), place);
  throw new InputError(`no profile has the USB ID ${text}; \`mtpsim catalog add\` imports a dump of the device`, place);
}

function loadEntry(entry: Entry, warn: Warn, resolveQuirk: QuirkResolver, chain: readonly string[]): Profile {
  const { file, name } = entry;
  if (chain.includes(canonicalPath(file))) throw new InputError(`profile ${quote(name)} extends itself`, { file });
  return { ...parseProfile(readEntry(entry).profile, file, warn, resolveQuirk, chain), name };
}

/** A shipped name comes first and a file second, so neither pays for the catalogue, nor changes with it. */
export function loadProfile(
  { name, folder, place }: ProfileReference,
  warn: Warn,
  resolveQuirk: QuirkResolver = requireQuirk,
  chain: readonly string[] = [],
): Profile {
  const names = shippedProfileNames();
  const shippedName = names.find((each) => foldName(each) === foldName(name));
  if (shippedName) return loadShipped(shippedName, warn);

  const paths = [resolveUserPath(folder, name), resolveUserPath(folder, `${name}.xml`)] as const;
  const path = paths.find(exists);
  if (!path) {
    if (/[/\\]/.test(name)) throw notFound(name, paths[0], '; correct the path', place);
    const entries = listEntries(names);
    const named = (wanted: string): Entry | undefined =>
      entries.find((each) => foldName(each.name) === foldName(wanted));
    const found = named(name) ? name : identify(name, paths[0], entries, warn, place);
    const entry = named(found);
    return entry ? loadEntry(entry, warn, resolveQuirk, chain) : loadShipped(found, warn);
  }
  if (chain.includes(canonicalPath(path))) {
    throw new InputError(`profile ${quote(name)} extends itself; remove one "extends" from the circle`, place);
  }
  return loadProfileFile(shownPath(path), warn, resolveQuirk, chain);
}

export const loadProfileFile = (
  file: string,
  warn: Warn,
  resolveQuirk: QuirkResolver = requireQuirk,
  chain: readonly string[] = [],
): Profile => parseProfile(readTextFile(file, warn), file, warn, resolveQuirk, chain);

export function parseProfile(
  text: string,
  file: string,
  warn: Warn,
  resolveQuirk: QuirkResolver = requireQuirk,
  chain: readonly string[] = [],
): Profile {
  const root = parseXml(text, file);
  const parent = readProfileHeader(root);
  const base = parent
    ? loadProfile({ name: parent, folder: dirname(file), place: root.place }, warn, resolveQuirk, [
        ...chain,
        canonicalPath(file),
      ])
    : BLANK_PROFILE;
  const profile = readProfile(root, basename(file, extname(file)), base, resolveQuirk);
  root.reportUnread(sparingly(warn, file));
  if (chain.length === 0) for (const mistake of serviceMistakes(profile)) warn(withPlace({ file }, mistake));
  if (profile.operations.length === 0 && chain.length === 0) {
    warn(withPlace(root.place, 'this device offers no operation; add extends="generic", or list <Operations>'));
  }
  return profile;
}
