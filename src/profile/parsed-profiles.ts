/**
 * The shipped profiles as the build parsed them, since parsing one is a sixth of a start. They lie beside the bundle,
 * in a folder that is named after the files' content, so one that has been edited since is parsed afresh.
 */
import { hash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { packaged } from '../common/package.ts';
import type { Profile } from './profile.ts';

function folderFor(names: readonly string[]): URL {
  const sources = names.map((name) => readFileSync(packaged('profiles', `${name}.xml`), 'utf8'));
  return new URL(`profiles-${hash('sha256', sources.join()).slice(0, 16)}/`, import.meta.url);
}

/** Undefined too if a later Node wrote it in a form that this one cannot read. */
export function readParsed(name: string, names: readonly string[]): Profile | undefined {
  try {
    return deserialize(readFileSync(new URL(name, folderFor(names))));
  } catch {
    return undefined;
  }
}

/** For the build. A profile that names other files is left out, as their paths would be the builder's. */
export function writeParsed(names: readonly string[], parse: (name: string) => Profile): void {
  const folder = folderFor(names);
  mkdirSync(folder, { recursive: true });
  for (const name of names) {
    const profile = parse(name);
    if (!profile.metadata?.length) writeFileSync(new URL(name, folder), serialize(profile));
  }
}
