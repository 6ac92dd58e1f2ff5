import { linkSync, lstatSync, mkdirSync, renameSync, rmdirSync, statSync, unlinkSync, utimesSync } from 'node:fs';
import { errnoOf } from '../common/errors.ts';
import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import { Draft } from './draft.ts';
import { HostEntry } from './host-entry.ts';
import type { HostMirror } from './host-mirror.ts';
import type { Backing, Medium } from './medium.ts';
import type { FileObject, FolderObject, StoreObject } from './store-object.ts';

/** Windows reads these as streams, wildcards or devices, and drops a final dot or space. */
const UNSAFE_ON_WINDOWS = /[<>:"|?*\p{Cc}]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu;

function hostOf(object: StoreObject | undefined): HostEntry {
  if (!object?.host) throw new MtpError(Response.InvalidObjectHandle);
  return object.host;
}

/** The entry itself, and not what it links to. */
const ownPath = (object: StoreObject): string => hostOf(object.parent).locateChild(object.name);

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
      // On a file system that ignores case, an object is in its own way when only its case changes.
      const isItself = renaming?.parent === folder && renaming.name.toLowerCase() === name.toLowerCase();
      return !inTheWay || (isItself && inTheWay.ino === renaming.host?.inode);
    } catch (error) {
      if (errnoOf(error) === 'ENAMETOOLONG') return false;
      throw error;
    }
  }

  draft(folder: FolderObject): Draft {
    const host = hostOf(folder);
    return new Draft((name) => host.locateChild(name));
  }

  createFolder(parent: FolderObject, name: string, modified: number): Backing {
    const path = hostOf(parent).locateChild(name);
    mkdirSync(path);
    utimesSync(path, new Date(modified), new Date(modified));
    return this.#enter(parent, name, path);
  }

  createFile(parent: FolderObject, name: string, draft: Draft, modified: number): Backing {
    const part = draft.seal(modified);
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

  replace(file: FileObject, draft: Draft, modified: number): Backing {
    const host = hostOf(file);
    const path = ownPath(file);
    renameSync(draft.seal(modified, statSync(host.locate()).mode & 0o777), path);
    host.update(lstatSync(path));
    return { host };
  }

  move(object: StoreObject, parent: FolderObject, name: string): void {
    const source = ownPath(object);
    // A relative link would point somewhere else from its new place.
    if (parent !== object.parent && lstatSync(source).isSymbolicLink()) throw new MtpError(Response.AccessDenied);
    renameSync(source, hostOf(parent).locateChild(name));
    hostOf(object).moveTo(hostOf(parent), name);
    this.#mirror.moved(hostOf(object));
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
  }

  touch(object: StoreObject, modified: number): void {
    const host = hostOf(object);
    const path = host.locate();
    utimesSync(path, new Date(modified), new Date(modified));
    host.update(lstatSync(path));
  }

  close(): void {}

  #enter(parent: FolderObject, name: string, path: string): Backing {
    const host = new HostEntry(hostOf(parent), name, lstatSync(path));
    hostOf(parent).entries?.set(name, host);
    return { host };
  }
}
