/**
 * A device's storages and their objects, found the way an operation names them.
 *
 * - `tree/` holds the objects, by handle and by place. A folder gets its children when it is first visited.
 * - `host/` holds what was last seen of each host folder. It compares that with the host when a watcher reports a
 *   change and before an object is used, and makes the tree follow.
 * - `write/` makes an initiator's changes. Bytes go to a draft first. One synchronous step then changes the medium (the
 *   host folder, or a scratch overlay) and the tree, so no other connection sees the two disagree.
 * - `persistence/` saves what a file cannot hold: persistent IDs, edited properties and references.
 * - `content/` reads an object's bytes, and `media/` its tags.
 *
 * The tree reports every change to one listener, with its origin, and the responder turns those reports into events.
 */

import type { Clock } from '../common/clock.ts';
import type { Warn } from '../common/errors.ts';
import { quote } from '../common/text.ts';
import type { StoreSettings } from '../profile/store-settings.ts';
import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import { MAX_PATH_DEPTH, whyNotAName } from '../protocol/names.ts';
import { identityOf, isSameIdentity } from './host/host-entry.ts';
import { isPartName } from './host/part-files.ts';
import { MediaReader } from './media/media-reader.ts';
import { BEING_EDITED, Refusal } from './refusal.ts';
import { Storage } from './storage.ts';
import type { Origin } from './tree/changes.ts';
import { ObjectTree, type TreeOptions } from './tree/object-tree.ts';
import { FolderObject, type StoreObject } from './tree/store-object.ts';
import { HostMedium } from './write/host-medium.ts';
import { OverlayMedium } from './write/overlay-medium.ts';
import { Upload } from './write/upload.ts';

function heightOf(object: StoreObject): number {
  const children = object instanceof FolderObject ? [...(object.children?.values() ?? [])] : [];
  return 1 + children.reduce((height, child) => Math.max(height, heightOf(child)), 0);
}

export class Stores {
  readonly all: Storage[] = [];
  readonly tree: ObjectTree;
  readonly clock: Clock;
  readonly warn: Warn;
  readonly media: MediaReader;
  /** Files with an edit open. They cannot be deleted, nor edited by another. */
  readonly editing = new Set<StoreObject>();
  /** A locked phone shows no storage at all. */
  locked = false;
  /** Whether a card that is put back gets a new storage ID and new handles, as on Android. */
  renumbersInsertedCards = false;

  constructor(settings: readonly StoreSettings[], clock: Clock, options: Omit<TreeOptions, 'onRootChange'>) {
    this.clock = clock;
    this.warn = options.warn;
    this.media = new MediaReader(options.warn);
    this.tree = new ObjectTree({
      ...options,
      onRootChange: (storage, isRootMissing) => this.changePresence(() => Object.assign(storage, { isRootMissing })),
    });
    for (const each of settings) this.add(each);
  }

  add(settings: StoreSettings): Storage {
    const storage = new Storage(
      settings,
      settings.mode === 'write' ? new HostMedium(this.tree.mirror) : new OverlayMedium(),
    );
    this.all.push(storage);
    this.tree.mount(storage);
    return storage;
  }

  /** The storages that belong to no service. A service's storage is reached only by its ID. */
  get ordinary(): Storage[] {
    return this.all.filter(({ settings }) => !settings.service);
  }

  get present(): Storage[] {
    return this.ordinary.filter((storage) => this.isPresent(this.checkRoot(storage)));
  }

  /** MTP 1.1 §D.2.4: a slot with no card in it is listed too. */
  get ids(): number[] {
    if (this.locked) return [];
    return this.ordinary.map((storage) => (this.checkRoot(storage).hasMedium ? storage.id : storage.emptySlotId));
  }

  /** Finds out whether its host folder has gone or come back. */
  checkRoot(storage: Storage): Storage {
    if (storage.root.host) this.tree.mirror.checkRoot(storage.root.host);
    return storage;
  }

  isPresent(storage: Storage): boolean {
    return storage.hasMedium && !this.locked;
  }

  requirePresent(storage: Storage): Storage {
    if (storage.isRootMissing) this.checkRoot(storage);
    if (!this.isPresent(storage)) throw new MtpError(Response.StoreNotAvailable);
    return storage;
  }

  /** Reports each storage that `change` makes appear or disappear. */
  changePresence(change: () => void): void {
    const before = this.ordinary.filter((storage) => this.isPresent(storage));
    change();
    for (const storage of this.ordinary) {
      const isPresent = this.isPresent(storage);
      if (isPresent !== before.includes(storage))
        this.tree.emit({ kind: isPresent ? 'storeAdded' : 'storeRemoved', storage });
    }
  }

  /** The storage whose empty slot is listed under this ID. */
  ejectedFrom(slotId: number): Storage | undefined {
    return this.locked ? undefined : this.ordinary.find((each) => !each.hasMedium && each.emptySlotId === slotId);
  }

  require(id: number): Storage {
    const storage =
      this.all.find((each) => each.id === id) ?? this.all.find((each) => !each.hasMedium && each.emptySlotId === id);
    if (!storage) throw new MtpError(Response.InvalidStorageID);
    return this.requirePresent(this.checkRoot(storage));
  }

  /** Where a new object goes when the initiator does not say: the first storage that can take it. */
  choose(size: number): Storage {
    const { present } = this;
    const writable = present.filter((storage) => storage.isWritable);
    const chosen = writable.find((storage) => storage.space.measure().free >= size) ?? writable[0] ?? present[0];
    if (!chosen) throw new MtpError(Response.StoreNotAvailable);
    return chosen;
  }

  object(handle: number): StoreObject {
    const object = this.tree.get(handle);
    if (!object) throw new MtpError(Response.InvalidObjectHandle);
    this.requirePresent(object.storage);
    return object;
  }

  /** The folder with this handle, which must be on `storage` if one is given. */
  folder(handle: number, storage?: Storage): FolderObject {
    const object = this.object(handle);
    if (object instanceof FolderObject && (storage ?? object.storage) === object.storage) return object;
    throw new MtpError(Response.InvalidParentObject);
  }

  /** Catches up with the host on one object, before its bytes are used. */
  refresh({ host }: StoreObject): void {
    if (host) this.tree.mirror.refresh(host);
  }

  /** As `refresh`, and throws if the object turns out to have gone. */
  refreshExisting(object: StoreObject): void {
    this.refresh(object);
    this.#requireExisting(object);
  }

  /**
   * As `refreshExisting`, before a step that would destroy or move the object. A file that replaces another on the host
   * inherits its handle, but until an event has reported that, the initiator cannot mean the new file.
   */
  confirmIdentity(object: StoreObject): void {
    const { host } = object;
    const known = host && !this.tree.mirror.isWatched(host) ? identityOf(host) : undefined;
    this.refreshExisting(object);
    if (host && known && !isSameIdentity(known, host))
      throw new Refusal(Response.AccessDenied, 'the host has put another file in its place');
  }

  /** A folder's children, as the host has them now. `isThorough` trusts no watcher. */
  list(folder: FolderObject, { isThorough = false } = {}): StoreObject[] {
    if (folder.host && folder.children) this.tree.mirror.refreshListing(folder.host, isThorough);
    else this.refresh(folder);
    this.#requireExisting(folder);
    return [...this.tree.children(folder).values()];
  }

  /** One child, as the host has it now. */
  child(folder: FolderObject, name: string): StoreObject | undefined {
    if (!folder.children) this.refreshExisting(folder);
    const known = this.tree.children(folder).get(name);
    if (known) this.refresh(known);
    else this.tree.mirror.refreshNames(folder.host, [name]);
    return folder.children?.get(name);
  }

  /** Everything down to `depth` levels below a folder, each folder before what it holds. */
  descendants(top: FolderObject, depth = Number.POSITIVE_INFINITY): StoreObject[] {
    const found = depth > 0 ? this.list(top) : [];
    for (let level = 1, index = 0; level < depth && index < found.length; level++) {
      for (const end = found.length; index < end; index++) {
        const object = found[index];
        if (object instanceof FolderObject) for (const child of this.#listIfReadable(object)) found.push(child);
      }
    }
    // Listing one folder can reveal that an object in another has gone. The list may hold a million, so it is copied
    // only if needed.
    const exists = (object: StoreObject): boolean => this.tree.has(object);
    return found.every(exists) ? found : found.filter(exists);
  }

  /** Throws the operation's own `response` for a name that is invalid or taken. Nothing is ever replaced. */
  requireFreeName(folder: FolderObject, name: string, response: number, renaming?: StoreObject): void {
    if (folder !== renaming?.parent) this.#requireDepth(folder, renaming);
    const taken = this.tree.children(folder).get(name);
    if (taken) this.refresh(taken);
    const problem = whyNotAName(name) ?? (folder.children?.has(name) ? `${quote(name)} exists already` : undefined);
    if (problem) throw new Refusal(response, problem);
    if (isPartName(name) || !folder.storage.medium.accepts(folder, name, renaming))
      throw new Refusal(response, `this store cannot hold the name ${quote(name)}`);
  }

  /** Renames or moves within one storage. */
  relocate(object: StoreObject, parent: FolderObject, name: string, responseIfTaken: number, origin: Origin): void {
    this.tree.catalog.exclusively([object.storage], () => {
      this.confirmIdentity(object);
      this.refreshExisting(parent);
      this.#requireExisting(object);
      if (object.parent === parent && object.name === name) return;
      if (object.contains(parent)) throw new Refusal(Response.InvalidParentObject, 'a folder cannot hold itself');
      if (parent !== object.parent && this.editing.has(object)) throw new Refusal(Response.DeviceBusy, BEING_EDITED);
      this.requireFreeName(parent, name, responseIfTaken, object);
      this.tree.catalog.moving(object, { parent, name }, () => {
        object.storage.medium.move(object, parent, name);
        this.tree.relocate(object, parent, name, origin);
      });
    });
  }

  touch(object: StoreObject, modified: number, origin: Origin): void {
    this.confirmIdentity(object);
    object.storage.medium.touch(object, modified);
    this.tree.setModified(object, modified, origin);
  }

  /** Finds the folder at a path below `top`, and makes whatever is missing of it. */
  ensureFolder(top: FolderObject, names: readonly string[], origin: Origin): FolderObject {
    return names.reduce((parent, name) => {
      const found = this.child(parent, name);
      return found instanceof FolderObject ? found : new Upload(this, { parent, name, size: 0 }).asFolder(origin);
    }, top);
  }

  async close(): Promise<void> {
    this.tree.mirror.close();
    for (const storage of this.all) storage.medium.close();
  }

  /** The depth limit also applies to the known descendants of a folder that is moving. */
  #requireDepth(folder: FolderObject, moving: StoreObject | undefined): void {
    const height = moving && folder.depth >= moving.depth ? heightOf(moving) : 1;
    if (folder.depth + height > MAX_PATH_DEPTH)
      throw new Refusal(Response.InvalidParentObject, `a path has up to ${MAX_PATH_DEPTH} levels`);
  }

  #requireExisting(object: StoreObject): void {
    if (object.storage.isRootMissing) throw new MtpError(Response.StoreNotAvailable);
    if (!this.tree.has(object)) throw new MtpError(Response.InvalidObjectHandle);
  }

  /** A folder that has gone or cannot be read must not fail the whole walk. */
  #listIfReadable(folder: FolderObject): StoreObject[] {
    try {
      return this.tree.has(folder) ? this.list(folder) : [];
    } catch {
      this.refresh(folder);
      return [];
    }
  }
}
