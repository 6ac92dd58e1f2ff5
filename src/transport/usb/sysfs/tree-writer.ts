/** Writes files, links and folders so that a reader in another process sees each of them whole or not at all. */
import { chmodSync, mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';

export type Entry =
  | { readonly kind: 'file'; readonly content: string | Uint8Array; readonly mode: number }
  | { readonly kind: 'link'; readonly target: string }
  | { readonly kind: 'folder'; readonly entries: Entries };

/** By name or path. Entries appear in this order, and disappear in the opposite one. */
export type Entries = Readonly<Record<string, Entry | undefined>>;

/** Nothing acts on a write to an attribute, so a write had better fail. */
const READ_ONLY = 0o444;

export const file = (content: string | Uint8Array, mode = READ_ONLY): Entry => ({ kind: 'file', content, mode });
/** `target` is a path from the tree's root. The link is written as a relative one, as in sysfs. */
export const link = (target: string): Entry => ({ kind: 'link', target });
export const folder = (entries: Entries = {}): Entry => ({ kind: 'folder', entries });

export class TreeWriter {
  readonly #root: string;
  /** An entry is built here and then renamed into place. It is also moved here to be deleted. */
  readonly #staging: string;

  constructor(root: string) {
    this.#root = root;
    this.#staging = join(root, 'staging');
  }

  /** Changes what differs. A folder that stays is not replaced, since a program may have it open. */
  update(before: Entries, after: Entries, parent = '/'): void {
    for (const name of Object.keys(before).reverse()) {
      if (before[name] && !after[name]) this.#remove(join(parent, name));
    }
    for (const [name, entry] of Object.entries(after)) {
      const old = before[name];
      const path = join(parent, name);
      if (old?.kind === 'folder' && entry?.kind === 'folder') this.update(old.entries, entry.entries, path);
      else if (entry && !isDeepStrictEqual(old, entry)) this.#put(path, entry);
    }
  }

  #put(path: string, entry: Entry): void {
    const destination = join(this.#root, path);
    mkdirSync(dirname(destination), { recursive: true });
    create(this.#staging, path, entry);
    renameSync(this.#staging, destination);
  }

  #remove(path: string): void {
    renameSync(join(this.#root, path), this.#staging);
    rmSync(this.#staging, { recursive: true });
  }
}

/** Creates at `location` the entry that will have `path` in the tree. */
function create(location: string, path: string, entry: Entry): void {
  if (entry.kind === 'file') {
    writeFileSync(location, entry.content, { mode: entry.mode });
    // The umask takes write permissions away.
    if (entry.mode !== READ_ONLY) chmodSync(location, entry.mode);
  } else if (entry.kind === 'link') {
    symlinkSync(join(relative(dirname(path), dirname(entry.target)), basename(entry.target)), location);
  } else {
    mkdirSync(location);
    for (const [name, child] of Object.entries(entry.entries)) {
      if (child) create(`${location}/${name}`, `${path}/${name}`, child);
    }
  }
}
