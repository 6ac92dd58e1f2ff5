/** Turns dumps into devices of the catalogue. */
import { hash } from 'node:crypto';
import { parse, resolve } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { readBounded } from '../../common/text-file.ts';
import { anonymise } from '../import/anonymise.ts';
import type { Dump } from '../import/dump.ts';
import { fillIn } from '../import/fill-in.ts';
import { readDumps } from '../import/import-dump.ts';
import { parseProfile, shippedProfileNames } from '../load-profile.ts';
import { writeProfile } from '../xml/write-profile.ts';
import {
  DIGEST_LENGTH,
  type Entry,
  LaterVersionError,
  listEntries,
  newEntry,
  prepareCatalog,
  readEntry,
  type StoredDevice,
  uniqueNames,
  writeEntry,
} from './entries.ts';
import { summaryOf } from './search.ts';

const MAX_NAME_LENGTH = 60;

/** `updated`: the stored device was damaged, or the importer now makes more of its dump. */
export type Outcome = 'added' | 'updated' | 'unchanged';

/** Only letters, digits and hyphens remain, so the result is safe in a path, a terminal and a shell. */
const slug = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, MAX_NAME_LENGTH)
    .replace(/^-|-$/g, '');

/** A file's name tells apart devices that all call themselves "Android". libmtp's files share a prefix. */
function nameFor(file: string, { manufacturer, model }: StoredDevice, isFirst: boolean): string {
  const fileName = parse(file).name.replace(/^mtp-detect/i, '');
  return (isFirst && slug(fileName)) || slug(`${manufacturer} ${model}`) || 'device';
}

/** The importer makes a device of any fragment, even of a README or a source file that quotes a dump's headings. */
const describesDevice = ({ identity, usb, operations }: Dump): boolean =>
  (identity.model ?? usb.vendorId ?? operations) !== undefined;

/** By digest. A file may hold several devices, and several runs of one, of which the first is kept. */
function devicesIn(file: string): Map<string, StoredDevice> {
  const { text, dumps } = readDumps(readBounded(file, file), file);
  const textDigest = hash('sha256', text);
  const identities = new Set<string>();
  const devices = new Map<string, StoredDevice>();
  for (const [index, dump] of dumps.entries()) {
    if (!describesDevice(dump)) continue;
    const { profile, notes } = fillIn(dump);
    const summary = summaryOf(profile);
    const identity = JSON.stringify([summary.usb, summary.manufacturer, summary.model]);
    if (identities.has(identity)) continue;
    identities.add(identity);
    const anonymous = anonymise(profile);
    const xml = writeProfile(anonymous, notes);
    // What would not load is refused now, while the message can name the dump.
    parseProfile(xml, file, () => {});
    const digest = hash('sha256', `${textDigest} ${index}`).slice(0, DIGEST_LENGTH);
    devices.set(digest, { ...summaryOf(anonymous), source: resolve(file), profile: xml });
  }
  if (devices.size === 0)
    throw new InputError(
      'this names no model, USB ID or operation; if it is part of a dump, `mtpsim import` takes it',
      { file },
    );
  return devices;
}

function isCurrent(entry: Entry, device: StoredDevice): boolean {
  try {
    return readEntry(entry).profile === device.profile;
  } catch (error) {
    if (error instanceof LaterVersionError) throw error;
    return false;
  }
}

/** Gives a function that adds the devices in one file, and returns what became of each. */
export function openCatalog(): (file: string) => Outcome[] {
  prepareCatalog();
  const shipped = shippedProfileNames();
  const entries = listEntries(shipped);
  const byDigest = new Map(entries.map((entry) => [entry.digest, entry]));
  const claim = uniqueNames([...shipped, ...entries.map(({ name }) => name)]);

  return (file) => {
    const devices = devicesIn(file);
    return [...devices].map(([digest, device], index) => {
      const known = byDigest.get(digest);
      if (known && isCurrent(known, device)) return 'unchanged';
      const entry = known ?? newEntry(claim(nameFor(file, device, index === 0), digest), digest);
      writeEntry(entry, device);
      byDigest.set(digest, entry);
      return known ? 'updated' : 'added';
    });
  };
}
