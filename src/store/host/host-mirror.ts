/**
 * Keeps the tree in step with the host folders that have been visited. The host is compared with the entries last seen
 * there. The device's own writes update those entries, so they are never mistaken for changes by the host.
 */
import type { Stats } from 'node:fs';
import type { Warn } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';
import type { WatchMode } from '../../profile/store-settings.ts';
import type { Storage } from '../storage.ts';
import type { ObjectTree, Relocation } from '../tree/object-tree.ts';
import { FileObject, FolderObject } from '../tree/store-object.ts';
import {
  type Arrival,
  type Differences,
  findMoves,
  isEmpty,
  mayHideRenames,
  residentAt,
  seenElsewhere,
  unnoticedDepartures,
} from './host-differences.ts';
import { examineRoot, HostEntry, identityOf, isSameIdentity } from './host-entry.ts';
import { HostScanner, Scope } from './host-scanner.ts';
import { HostWatcher, POLL_MILLISECONDS } from './host-watcher.ts';
import { isPartName } from './part-files.ts';

/** Long enough for both halves of a rename to arrive together. */
const GATHER_MILLISECONDS = 20;

/** Each round follows one more level of folders that moved. The bound is for a host that never stops changing. */
const MAX_ROUNDS = 64;

export interface MirrorOptions {
  readonly watch: WatchMode;
  readonly warn: Warn;
  /** A store's folder has gone, or has come back. */
  onRootChange(storage: Storage, isMissing: boolean): void;
}

export class HostMirror {
  readonly #tree: ObjectTree;
  readonly #options: MirrorOptions;
  readonly #watcher: HostWatcher;
  readonly #scanner: HostScanner;
  readonly #storages = new Map<HostEntry, Storage>();
  /** Folders that another folder has replaced, as after an unmount. Entries that are missing from one may come back. */
  readonly #replaced = new Set<HostEntry>();
  #gathering: NodeJS.Timeout | undefined;
  #awaitingRoots: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(tree: ObjectTree, options: MirrorOptions) {
    this.#tree = tree;
    this.#options = options;
    this.#watcher = new HostWatcher(options.watch, (folder, name) => this.#notice(folder, name), options.warn);
    this.#scanner = new HostScanner({
      checkRoot: (root) => this.checkRoot(root),
      onFound: (folder) => this.#watcher.renewIfLapsed(folder),
      warn: options.warn,
    });
  }

  addRoot(path: string, storage: Storage): HostEntry {
    const stats = examineRoot(path);
    const root = new HostEntry(undefined, path, typeof stats === 'string' ? undefined : stats);
    this.#storages.set(root, storage);
    return root;
  }

  /** Whether a store's folder is there. It changes no object, so it is safe in the middle of another change. */
  checkRoot(root: HostEntry): boolean {
    const storage = this.#storages.get(root);
    if (!storage || this.#isClosed) return true;
    const stats = examineRoot(root.path);
    if (typeof stats === 'string') {
      this.#awaitingRoots ??= setTimeout(() => this.#checkMissingRoots(), POLL_MILLISECONDS).unref();
      if (storage.isRootMissing) return false;
      this.#options.warn(`the store ${quote(root.path)} is unavailable until its folder is back: ${stats}`);
      this.#options.onRootChange(storage, true);
      return false;
    }
    if (storage.isRootMissing || !isSameIdentity(root, identityOf(stats))) this.#renew(root, stats);
    if (storage.isRootMissing) this.#options.onRootChange(storage, false);
    return true;
  }

  /** Reads a folder for the first time, and watches it from then on. */
  visit(folder: HostEntry, removesPartFiles: boolean): Map<string, HostEntry> {
    const path = folder.locate();
    // The watch comes first, so that no change falls between the two.
    this.#watcher.watch(folder);
    try {
      folder.entries = this.#scanner.read(folder, path, removesPartFiles);
      return folder.entries;
    } catch (error) {
      this.#watcher.unwatch(folder);
      throw error;
    }
  }

  /** Whether a change to this entry sends its event at once. */
  isWatched({ parent }: HostEntry): boolean {
    return !parent || this.#watcher.isPrompt(parent);
  }

  /** Compares an entry with the host just before it is used, without waiting for the watcher. */
  refresh(entry: HostEntry): void {
    if (entry.isFolder) this.#scanner.suspect(entry, Scope.Suspects);
    this.refreshNames(entry.parent, [entry.name]);
  }

  refreshNames(folder: HostEntry | undefined, names: readonly string[]): void {
    if (folder) for (const name of names) this.#scanner.suspect(folder, Scope.Suspects, name);
    this.#reconcile();
  }

  /**
   * Compares a visited folder's listing with the host. Where the watcher is prompt, sizes and dates are compared only
   * if `isThorough`.
   */
  refreshListing(folder: HostEntry, isThorough: boolean): void {
    this.#scanner.suspect(folder, isThorough || !this.#watcher.isPrompt(folder) ? Scope.Entries : Scope.Names);
    this.#reconcile();
  }

  /** Watches follow paths, so they start again under a folder that has moved. */
  watchAgain(entry: HostEntry): void {
    if (!entry.entries) return;
    this.#watcher.watch(entry);
    // Covers the time between the move and the new watch.
    this.#notice(entry);
    for (const child of entry.entries.values()) this.watchAgain(child);
  }

  /** Stops following an entry and all below it, and takes their objects out of the tree. */
  forget(entry: HostEntry): void {
    entry.leave();
    this.#storages.delete(entry);
    for (const child of entry.entries?.values() ?? []) this.forget(child);
    if (entry.entries) {
      this.#scanner.forget(entry);
      this.#watcher.unwatch(entry);
    }
    if (entry.object) this.#tree.drop(entry.object);
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#gathering);
    clearTimeout(this.#awaitingRoots);
    this.#watcher.close();
  }

  #checkMissingRoots(): void {
    this.#awaitingRoots = undefined;
    for (const [root, { isRootMissing }] of this.#storages) if (isRootMissing) this.checkRoot(root);
  }

  #notice(folder: HostEntry, name?: string): void {
    if (name && isPartName(name)) return;
    this.#scanner.suspect(folder, name === undefined ? Scope.Entries : Scope.Suspects, name);
    this.#gathering ??= setTimeout(() => this.#reconcile(), GATHER_MILLISECONDS);
  }

  #reconcile(): void {
    clearTimeout(this.#gathering);
    this.#gathering = undefined;
    if (!isEmpty(this.#scanner.scan()))
      this.#tree.catalog.exclusively([...this.#storages.values()], () => this.#applyAllChanges());
    this.#replaced.clear();
  }

  /** Moves come first, and nothing counts as added or removed until a round finds no more of them. */
  #applyAllChanges(): void {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const changed = this.#scanner.changedFolders();
      for (const folder of changed) this.#scanner.suspect(folder, Scope.Names);
      let differences = this.#scanner.scan();
      const unnoticed = unnoticedDepartures(changed, differences);
      for (const { parent, name } of unnoticed) if (parent) this.#scanner.suspect(parent, Scope.Names, name);
      if (unnoticed.length > 0) differences = this.#scanner.scan();
      if (mayHideRenames(differences)) {
        for (const folder of changed) this.#scanner.suspect(folder, Scope.Entries);
        differences = this.#scanner.scan();
      }
      const moves = findMoves(differences);
      if (moves.size > 0) {
        this.#followMoves(moves);
        continue;
      }
      this.#scanner.clear();
      this.#apply(differences);
      if (isEmpty(this.#scanner.scan())) return;
    }
  }

  /** In an ephemeral store, an initiator may already have moved or deleted the object, or taken its new name. */
  #followMoves(moves: ReadonlyMap<HostEntry, Arrival>): void {
    const relocations: Relocation[] = [];
    const objects = new Set([...moves.keys()].map(({ object }) => object));
    for (const [entry, { folder, name }] of moves) {
      const { object } = entry;
      const wasInPlace = object?.parent === entry.parent?.object && object?.name === entry.name;
      entry.moveTo(folder, name);
      if (!object || !wasInPlace) {
        objects.delete(object);
      } else if (folder.object instanceof FolderObject && !object.contains(folder.object)) {
        relocations.push({ object, parent: folder.object, name });
      } else {
        this.#tree.drop(object);
      }
    }
    for (const { object, parent, name } of relocations) {
      const occupant = parent.children?.get(name);
      if (!this.#tree.has(parent) || (occupant && !objects.has(occupant))) this.#tree.drop(object);
    }
    this.#tree.relocateAll(relocations.filter(({ object }) => this.#tree.has(object)));
    for (const entry of moves.keys()) this.watchAgain(entry);
  }

  #apply(differences: Differences): void {
    const { departed, leftOut, arrivals } = differences;
    const renamed = seenElsewhere(differences);
    for (const arrival of arrivals) {
      const entry = residentAt(arrival);
      const keepsObject = entry?.isFolder === arrival.stats.isDirectory() && !renamed.has(entry);
      if (keepsObject && departed.delete(entry)) this.#renew(entry, arrival.stats);
    }
    for (const entry of departed) {
      this.#keepAnnotations(entry, leftOut.has(entry));
      this.forget(entry);
    }
    for (const arrival of arrivals) this.#admit(arrival);
  }

  /** Only a deletion erases an object's saved annotation, and an entry that departed may not have been deleted. */
  #keepAnnotations(entry: HostEntry, isLeftOut: boolean): void {
    const { object, parent } = entry;
    const { catalog } = this.#tree;
    if (!object) return;
    if (isLeftOut || (parent && this.#replaced.has(parent)) || catalog.isFiledAnew(object)) catalog.setAside(object);
    else if (catalog.holdsAnnotations(object)) catalog.setAside(object, identityOf(entry));
  }

  /** A name keeps its object. In a container, the first write to a folder of the image makes it a new folder. */
  #renew(entry: HostEntry, stats: Stats): void {
    entry.update(stats);
    if (entry.object instanceof FileObject) this.#tree.setContent(entry.object, entry, entry.modified);
    if (entry.entries) this.#replaced.add(entry);
    this.watchAgain(entry);
  }

  #admit({ folder, name, stats }: Arrival): void {
    if (!folder.isInTree || folder.entries?.has(name)) return;
    const entry = new HostEntry(folder, name, stats);
    folder.entries?.set(name, entry);
    const parent = folder.object;
    if (parent instanceof FolderObject && !parent.children?.has(name))
      this.#tree.emitObjectAdded(this.#tree.addFromHost(parent, entry));
  }
}
