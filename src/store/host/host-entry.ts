/**
 * A file or folder of the host, as it was last seen. Every path into a host folder is made here, and is checked when
 * it is used: the host may have swapped a folder for a link since it was listed.
 */
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  type Stats,
} from 'node:fs';
import { sep } from 'node:path';
import { causeOf, errnoOf } from '../../common/errors.ts';
import { isWithin } from '../../common/paths.ts';
import { Response } from '../../protocol/codes.ts';
import { whyNotAName } from '../../protocol/names.ts';
import { type Content, readFileRange } from '../content/content.ts';
import { Refusal } from '../refusal.ts';
import type { StoreObject } from '../tree/store-object.ts';

export const childPath = (folder: string, name: string): string =>
  folder.endsWith(sep) ? folder + name : folder + sep + name;

/** O_NONBLOCK, so that a file swapped for a FIFO cannot hold the device up. */
const READ_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** Identifies a file whatever its name. The birth time tells it from a new file that reuses a freed inode. */
export interface Identity {
  readonly inode: number;
  readonly born: number;
}

export const identityOf = (source: Stats | Identity): Identity =>
  'ino' in source ? { inode: source.ino, born: source.birthtimeMs } : { inode: source.inode, born: source.born };

export const isSameIdentity = (one: Identity, other: Identity): boolean =>
  one.inode === other.inode && one.born === other.born;

/** From about this depth, opening a folder and asking for its path is faster than `realpath`. */
const DEEP = 16;

/** `realpath` looks up every leading part of a path, so its time grows with the square of the depth. */
function realPathOfDeepFolder(path: string): string {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_DIRECTORY);
  try {
    return readlinkSync(`/proc/self/fd/${descriptor}`);
  } catch {
    return realpathSync.native(path);
  } finally {
    closeSync(descriptor);
  }
}

export class HostEntry implements Content, Identity {
  /** Undefined for a store's root, whose `name` is its whole path. */
  parent: HostEntry | undefined;
  name: string;
  readonly isFolder: boolean;
  size = 0;
  modified = 0;
  inode = 0;
  born = 0;
  /** A folder's entries, once it has been visited. */
  entries: Map<string, HostEntry> | undefined;
  /** Undefined when an ephemeral store has deleted or replaced it. */
  object: StoreObject | undefined;

  /** Only a root that is missing has no `stats`. */
  constructor(parent: HostEntry | undefined, name: string, stats: Stats | undefined) {
    this.parent = parent;
    this.name = name;
    this.isFolder = stats?.isDirectory() ?? true;
    if (stats) this.update(stats);
  }

  get depth(): number {
    return this.parent ? this.parent.depth + 1 : 0;
  }

  /** False once it, or a folder above it, has been forgotten. */
  get isInTree(): boolean {
    return !this.parent || (this.parent.entries?.get(this.name) === this && this.parent.isInTree);
  }

  get root(): HostEntry {
    return this.parent?.root ?? this;
  }

  get path(): string {
    const names: string[] = [];
    let entry: HostEntry = this;
    for (; entry.parent; entry = entry.parent) names.push(entry.name);
    return names.length > 0 ? childPath(entry.name, names.reverse().join(sep)) : entry.name;
  }

  update(stats: Stats): void {
    this.size = this.isFolder ? 0 : stats.size;
    this.modified = stats.mtimeMs;
    this.inode = stats.ino;
    this.born = stats.birthtimeMs;
  }

  moveTo(parent: HostEntry, name: string): void {
    this.leave();
    this.parent = parent;
    this.name = name;
    parent.entries?.set(name, this);
  }

  leave(): void {
    if (this.parent?.entries?.get(this.name) === this) this.parent.entries.delete(this.name);
  }

  /** The real path of what this entry shows. Only a file may be a link, and only to a place inside the store. */
  locate(): string {
    const path = this.path;
    const isDeep = this.isFolder && process.platform === 'linux' && this.depth > DEEP;
    const real = isDeep ? realPathOfDeepFolder(path) : realpathSync.native(path);
    if (real === path || (!this.isFolder && isWithin(this.root.path, real))) return real;
    throw new Refusal(Response.AccessDenied, 'a symbolic link in its path may not be followed');
  }

  /** The path of a name in this folder, for calls that do not follow a link in the last place. */
  locateChild(name: string): string {
    return childPath(this.locate(), name);
  }

  read(offset: number, length: number): AsyncIterable<Uint8Array> {
    return readFileRange(() => this.#open(), offset, length);
  }

  #open(): number {
    const descriptor = openSync(this.locate(), READ_FLAGS);
    if (fstatSync(descriptor).isFile()) return descriptor;
    closeSync(descriptor);
    throw new Refusal(Response.AccessDenied, 'it is not a regular file');
  }
}

/** The mode bits decide for almost every file, which saves a system call each. */
function requireReadable(path: string, stats: Stats): void {
  const needed = stats.isDirectory() ? constants.R_OK | constants.X_OK : constants.R_OK;
  const owned = stats.uid === process.getuid?.() && ((stats.mode >> 6) & needed) === needed;
  if (!owned) accessSync(path, needed);
}

function followLink(path: string, root: string): Stats | string {
  const target = realpathSync.native(path);
  if (!isWithin(root, target)) return 'it is a link that leaves the store';
  const stats = lstatSync(target);
  // If a folder had two names, a deletion under one would also delete the files under the other.
  return stats.isDirectory() ? 'it is a link to a folder' : stats;
}

/** The entry's status; or why it cannot be shown; or undefined if there is no such entry. */
export function examine(folder: string, name: string, root: string): Stats | string | undefined {
  const path = childPath(folder, name);
  try {
    const own = lstatSync(path, { throwIfNoEntry: false });
    if (!own) return name.includes('\ufffd') ? 'its name is not valid UTF-8' : undefined;
    const stats = whyNotAName(name) ?? (own.isSymbolicLink() ? followLink(path, root) : own);
    if (typeof stats === 'string') return stats;
    if (!stats.isFile() && !stats.isDirectory()) return 'it is neither a file nor a folder';
    requireReadable(path, stats);
    return stats;
  } catch (error) {
    return errnoOf(error) === 'ENOENT' ? 'it is a link to nothing' : causeOf(error);
  }
}

/** The status of a store's folder, or why it cannot be served now. */
export function examineRoot(path: string): Stats | string {
  try {
    const stats = lstatSync(path);
    if (!stats.isDirectory() || realpathSync.native(path) !== path) return 'something else has taken its place';
    requireReadable(path, stats);
    return stats;
  } catch (error) {
    return causeOf(error);
  }
}
