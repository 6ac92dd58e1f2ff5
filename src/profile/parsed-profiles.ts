/**
 * The shipped profiles as the build parsed them, since parsing one is a sixth of a start. They lie beside the bundle,
 * each with the hashes of the files that it came from, so one that has been edited since is parsed afresh.
 */
import { hash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { packaged } from '../common/package.ts';
import type { Profile } from './profile.ts';

interface Parsed {
  readonly profile: Profile;
  /** The profile itself, and those that it extends. */
  readonly sources: readonly (readonly [name: string, hash: string])[];
}

const FOLDER = new URL('parsed-profiles/', import.meta.url);

const hashOf = (name: string): string => hash('sha256', readFileSync(packaged('profiles', `${name}.xml`)));

/** Undefined too if a later Node wrote it in a form that this one cannot read. */
export function readParsed(name: string): Profile | undefined {
  try {
    const { profile, sources }: Parsed = deserialize(readFileSync(new URL(name, FOLDER)));
    return sources.every(([source, expected]) => hashOf(source) === expected) ? profile : undefined;
  } catch {
    return undefined;
  }
}

/** For the build. A profile that names other files is left out, as their paths would be the builder's. */
export function writeParsed(profile: Profile, lineage: readonly string[]): void {
  if (profile.metadata?.length) return;
  const parsed: Parsed = { profile, sources: lineage.map((name) => [name, hashOf(name)]) };
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(new URL(profile.name, FOLDER), serialize(parsed));
}
