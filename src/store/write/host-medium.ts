import {
  closeSync,
  constants,
  linkSync,
  lstatSync,
  lutimesSync,
  mkdirSync,
  openSync,
  renameSync,
  rmdirSync,
  type Stats,
  unlinkSync,
} from 'node:fs';
import { errnoOf } from '../../common/errors.ts';
import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { HostEntry, identityOf, isSameIdentity } from '../host/host-entry.ts';
import type { HostMirror } from '../host/host-mirror.ts';
import {
  applyPermissions,
  isRoot,
  type Permissions,
  permissionsOf,
  requireWritableFile,
} from '../host/host-permissions.ts';
import { Refusal } from '../refusal.ts';
import type { FileObject, FolderObject, StoreObject } from '../tree/store-object.ts';
import { Draft } from './draft.ts';
import type { Backing, Creation, Medium } from './medium.ts';

/** Windows reads these as streams, wildcards or devices, and drops a final dot or space. */
const UNSAFE_ON_WINDOWS = /[<>:"|?*\p{Cc}]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu;

const OWNER_ONLY = 0o700;

function hostOf(object: StoreObject | undefined): HostEntry {
  if (!object?.host) throw new MtpError(Response.InvalidObjectHandle);
  return object.host;
}

/** The entry itself, and not what it links to. */
const ownPath = (object: StoreObject): string => hostOf(object.parent).locateChild(object.name);

/** Names that a host may take for the same. */
const folded = (name: string): string => name.normalize('NFD').toUpperCase().toLowerCase();

/** When root creates a file in a user's folder, that user owns it. */
function permissionsFor({ parent, original }: Creation): Permissions | undefined {
  const source = original?.host && permissionsOf(lstatSync(original.host.locate()));
  if (!isRoot()) return source;
  const { uid, gid } = lstatSync(hostOf(parent).locate());
  return source ?? { uid, gid };
}

/** A write that restores the size and the date, as some tag editors' does, shows only in the status change time. */
function wasRewritten(before: Stats, now: Stats): boolean {
  const others = ['mode', 'uid', 'gid', 'nlink', 'mtimeMs'] as const;
  return before.ctimeMs !== now.ctimeMs && others.every((field) => before[field] === now[field]);
}

/** Writes every change through to the host folder. */
export class HostMedium implements Medium {
  readonly #mirror: HostMirror;

  constructor(mirror: HostMirror) {
    this.#mirror = mirror;
  }

  accepts(folder: FolderObject, name: string, renaming?: StoreObject): boolean {
    if (process.platform === 'win32' && UNSAFE_ON_WINDOWS.test(name)) return false;
    const path = hostOf(folder).locateChild(name);
    try {
      const inTheWay = lstatSync(path, { throwIfNoEntry: false });
      if (!inTheWay) return true;
      // On a host that ignores case, a rename that changes only case finds the object itself under the new name.
      const isRespelt = renaming?.parent === folder && folded(renaming.name) === folded(name);
      return isRespelt && inTheWay.ino === lstatSync(ownPath(renaming)).ino;
    } catch (error) {
      if (errnoOf(error) === 'ENAMETOOLONG') return false;
      throw error;
    }
  }

  draft(folder: FolderObject, isPrivate: boolean): Draft {
    const host = hostOf(folder);
    return new Draft((name) => host.locateChild(name), isPrivate);
  }

  createFolder(creation: Creation): Backing {
    const { parent, name, modified } = creation;
    const path = hostOf(parent).locateChild(name);
    const permissions = permissionsFor(creation);
    // The device must be able to fill a copy of a read-only folder.
    const mode = permissions?.mode === undefined ? undefined : permissions.mode | OWNER_ONLY;
    mkdirSync(path, { mode });
    if (permissions && process.platform !== 'win32') {
      const descriptor = openSync(path, constants.O_DIRECTORY | constants.O_NOFOLLOW);
      try {
        applyPermissions(descriptor, { ...permissions, mode });
      } finally {
        closeSync(descriptor);
      }
    }
    lutimesSync(path, new Date(modified), new Date(modified));
    return this.#enter(parent, name, path);
  }

  createFile(creation: Creation, draft: Draft): Backing {
    const { parent, name, modified } = creation;
    const part = draft.seal(modified, permissionsFor(creation));
    const path = hostOf(parent).locateChild(name);
    try {
      // Unlike a rename, a link fails if the name has been taken meanwhile.
      linkSync(part, path);
    } catch (error) {
      // FAT and some network file systems have no links.
      if (errnoOf(error) === 'EEXIST' || !this.accepts(parent, name)) throw error;
      renameSync(part, path);
    }
    return this.#enter(parent, name, path);
  }

  prepareReplacement(file: FileObject): () => void {
    const inspect = (): { path: string; stats: Stats } => {
      const path = hostOf(file).locate();
      const stats = lstatSync(path);
      requireWritableFile(path, stats);
      return { path, stats };
    };
    const before = inspect();
    return () => {
      const now = inspect();
      if (now.path === before.path && wasRewritten(before.stats, now.stats))
        throw new Refusal(Response.AccessDenied, 'the host has changed it meanwhile');
    };
  }

  replace(file: FileObject, draft: Draft, modified: number): Backing {
    const host = hostOf(file);
    const path = ownPath(file);
    renameSync(draft.seal(modified, permissionsOf(lstatSync(host.locate()))), path);
    host.update(lstatSync(path));
    this.#followCopyUp(host.parent);
    return { host };
  }

  move(object: StoreObject, parent: FolderObject, name: string): void {
    const source = ownPath(object);
    const host = hostOf(object);
    const formerParent = host.parent;
    // A relative link would point somewhere else from its new place.
    if (parent !== object.parent && lstatSync(source).isSymbolicLink())
      throw new Refusal(Response.AccessDenied, 'a symbolic link cannot move to another folder');
    renameSync(source, hostOf(parent).locateChild(name));
    host.moveTo(hostOf(parent), name);
    this.#mirror.watchAgain(host);
    for (const folder of [formerParent, host.parent]) this.#followCopyUp(folder);
  }

  remove(object: StoreObject): void {
    const host = hostOf(object);
    try {
      // Never recursive: a folder that holds something that could not be listed stays.
      (host.isFolder ? rmdirSync : unlinkSync)(ownPath(object));
    } catch (error) {
      if (errnoOf(error) !== 'ENOENT') throw error;
    }
    host.object = undefined;
    this.#mirror.forget(host);
    this.#followCopyUp(host.parent);
  }

  touch(object: StoreObject, modified: number): void {
    const path = ownPath(object);
    const before = lstatSync(path);
    lutimesSync(path, before.atime, new Date(modified));
    // A link's entry describes its target, which has not changed.
    if (!before.isSymbolicLink()) hostOf(object).update(lstatSync(path));
  }

  close(): void {}

  #enter(parent: FolderObject, name: string, path: string): Backing {
    const host = new HostEntry(hostOf(parent), name, lstatSync(path));
    hostOf(parent).entries?.set(name, host);
    this.#followCopyUp(host.parent);
    return { host };
  }

  /** In a container, the first write to a folder of the image gives it and its ancestors a new identity. */
  #followCopyUp(folder: HostEntry | undefined): void {
    const stats = folder && lstatSync(folder.path, { throwIfNoEntry: false });
    if (!folder || !stats?.isDirectory() || isSameIdentity(folder, identityOf(stats))) return;
    folder.update(stats);
    this.#mirror.watchAgain(folder);
    this.#followCopyUp(folder.parent);
  }
}
