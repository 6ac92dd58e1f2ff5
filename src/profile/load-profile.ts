/** Finds a profile by name or path, and follows its `extends` chain. */
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, relative } from 'node:path';
import { InputError, type Place, sparingly, type Warn, withPlace } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { canonicalPath, isWithin } from '../common/paths.ts';
import { foldName, printable, quote, suggestion } from '../common/text.ts';
import { readTextFile } from '../common/text-file.ts';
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
  const profile = shipped.get(name) ?? readParsed(name, shippedProfileNames()) ?? parseShipped(name, warn);
  shipped.set(name, profile);
  return profile;
}

/** For the build. */
export const prepareShipped = (warn: Warn): void =>
  writeParsed(shippedProfileNames(), (name) => parseShipped(name, warn));

const exists = (path: string): boolean => {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
};

/** Messages name a file by its short path when it lies in the current folder. */
export const shownPath = (path: string): string => (isWithin(process.cwd(), path) ? relative('.', path) || '.' : path);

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
    const advice = /[/\\]/.test(name)
      ? '; correct the path'
      : suggestion(name.replace(/\.xml$/i, ''), names) || '; `mtpsim profiles` lists them';
    throw new InputError(
      `profile ${quote(name)} is neither shipped nor a file (looked in ${printable(paths[0])})${advice}`,
      place,
    );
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
