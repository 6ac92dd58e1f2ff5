/**
 * Keeps the tree in step with the host folders that have been visited. It compares the host with what it last saw
 * there, so the device's own writes, which update that picture, are never taken for the host's.
 */
import { lstatSync, readdirSync, type Stats } from 'node:fs';
import type { Warn } from '../common/errors.ts';
import { quote } from '../common/text.ts';
import { type Arrival, type Differences, findMoves, isSame, residentAt } from './host-differences.ts';
import { childPath, examine, HostEntry } from './host-entry.ts';
import { HostWatcher } from './host-watcher.ts';
import type { ObjectTree, Relocation } from './object-tree.ts';
import { isPartName, removeIfAbandoned } from './part-files.ts';
import { FileObject, FolderObject } from './store-object.ts';

/** Long enough for both halves of a rename to arrive together. */
const GATHER_MILLISECONDS = 20;

/** Each round follows one more level of folders that moved. The bound is for a host that never holds still. */
const MOST_ROUNDS = 64;

/** FAT's, which is the coarsest in use. */
const TIMESTAMP_MILLISECONDS = 2000;

const isCurrent = (entry: HostEntry): boolean =>
  !entry.parent || (entry.parent.entries?.get(entry.name) === entry && isCurrent(entry.parent));

export class HostMirror {
  readonly #tree: ObjectTree;
  readonly #warn: Warn;
  readonly #watcher: HostWatcher;
  readonly #suspects = new Map<HostEntry, Set<string> | 'all'>();
  readonly #reported = new Set<string>();
  /** When the names in each visited folder were last read. */
  readonly #listedAt = new Map<HostEntry, number>();
  #timer: NodeJS.Timeout | undefined;

  constructor(tree: ObjectTree, warn: Warn) {
    this.#tree = tree;
    this.#warn = warn;
    this.#watcher = new HostWatcher((folder, name) => this.#notice(folder, name), warn);
  }

  /** Reads a folder for the first time, and watches it from then on. */
  visit(folder: HostEntry, sweep: boolean): Map<string, HostEntry> {
    const path = folder.locate();
    const root = folder.root.path;
    const entries = new Map<string, HostEntry>();
    // The watch comes first, so that no change falls between the two.
    this.#watcher.watch(folder);
    for (const name of this.#namesToVisit(folder, path)) {
      if (sweep && isPartName(name)) removeIfAbandoned(name, childPath(path, name));
      const stats = this.#examine(path, name, root);
      if (stats) entries.set(name, new HostEntry(folder, name, stats));
    }
    folder.entries = entries;
    this.#listedAt.set(folder, Date.now());
    return entries;
  }

  /** Catches up on an entry that is about to be used, without waiting for the watcher. */
  refresh(entry: HostEntry): void {
    if (entry.parent) this.#suspect(entry.parent, entry.name);
    this.#reconcile();
  }

  /** Catches up on which names a folder holds. Some file systems never notify. */
  refreshNames(folder: HostEntry): void {
    this.#suspectNames(folder);
    this.#reconcile();
  }

  /** Watches follow paths, so they start again under a folder that has moved. */
  moved(entry: HostEntry): void {
    if (!entry.entries) return;
    this.#watcher.watch(entry);
    // Covers the time between the move and the new watch.
    this.#notice(entry);
    for (const child of entry.entries.values()) this.moved(child);
  }

  /** Stops following an entry and all below it, and takes their objects out of the tree. */
  forget(entry: HostEntry): void {
    entry.leave();
    for (const child of entry.entries?.values() ?? []) this.forget(child);
    if (this.#listedAt.delete(entry)) this.#watcher.unwatch(entry);
    if (entry.object) this.#tree.drop(entry.object);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#watcher.close();
  }

  #namesToVisit(folder: HostEntry, path: string): string[] {
    try {
      return readdirSync(path);
    } catch (error) {
      this.#watcher.unwatch(folder);
      throw error;
    }
  }

  #notice(folder: HostEntry, name?: string): void {
    if (name && isPartName(name)) return;
    this.#suspect(folder, name);
    this.#timer ??= setTimeout(() => this.#reconcile(), GATHER_MILLISECONDS);
  }

  #suspect(folder: HostEntry, name: string | undefined): void {
    const names = this.#suspects.get(folder) ?? new Set<string>();
    this.#suspects.set(folder, name === undefined || names === 'all' ? 'all' : names.add(name));
  }

  #suspectNames(folder: HostEntry): void {
    this.#listedAt.set(folder, Date.now());
    const names = new Set(this.#read(folder)?.names);
    for (const name of folder.entries?.keys() ?? []) if (!names.delete(name)) this.#suspect(folder, name);
    for (const name of names) this.#suspect(folder, name);
  }

  /** The other half of a move may lie in any visited folder, whose notice has not come yet. */
  #suspectChangedFolders(): void {
    for (const [folder, listedAt] of this.#listedAt) {
      try {
        if (lstatSync(folder.path).ctimeMs < listedAt - TIMESTAMP_MILLISECONDS) continue;
      } catch {
        // Reading it passes the news to its parent.
      }
      this.#suspectNames(folder);
    }
  }

  #suspectAllBelow(folder: HostEntry): void {
    if (!folder.entries) return;
    this.#suspect(folder, undefined);
    for (const child of folder.entries.values()) this.#suspectAllBelow(child);
  }

  #examine(folder: string, name: string, root: string): Stats | undefined {
    const found = isPartName(name) ? undefined : examine(folder, name, root);
    if (typeof found !== 'string') return found;
    const message = `${quote(childPath(folder, name))} is left out: ${found}`;
    if (!this.#reported.has(message)) this.#warn(message);
    this.#reported.add(message);
    return undefined;
  }

  /** Undefined if the folder is no longer where it was. Its parent then has the news. */
  #read(folder: HostEntry, only?: Iterable<string>): { path: string; names: string[] } | undefined {
    try {
      const path = folder.locate();
      const stats = lstatSync(path);
      const isItself = stats.isDirectory() && (!folder.parent || stats.ino === folder.inode);
      if (isItself) return { path, names: only ? [...only] : readdirSync(path) };
    } catch {
      // It has gone, cannot be read, or has become a link.
    }
    if (folder.parent) this.#suspect(folder.parent, folder.name);
    return undefined;
  }

  /** Moves come first, and nothing counts as added or removed until a round finds no more of them. */
  #reconcile(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (let round = 0; this.#suspects.size > 0 && round < MOST_ROUNDS; round++) {
      const differences: Differences = { departed: new Set(), arrivals: [] };
      this.#compareSuspects(differences);
      if (differences.departed.size + differences.arrivals.length === 0) return;
      this.#suspectChangedFolders();
      this.#compareSuspects(differences);

      const moves = findMoves(differences);
      if (moves.size === 0) {
        this.#apply(differences);
        continue;
      }
      for (const { parent, name } of differences.departed) if (parent) this.#suspect(parent, name);
      for (const { folder, name } of differences.arrivals) this.#suspect(folder, name);
      this.#follow(moves);
    }
  }

  #compareSuspects(differences: Differences): void {
    for (const [folder, names] of this.#suspects) {
      this.#suspects.delete(folder);
      if (isCurrent(folder)) this.#compare(folder, names, differences);
    }
  }

  #compare(folder: HostEntry, suspects: Set<string> | 'all', { departed, arrivals }: Differences): void {
    const listing = this.#read(folder, suspects === 'all' ? undefined : suspects);
    // A root has no parent to report its loss.
    if (!listing && folder.parent) return;
    const known = suspects === 'all' || !listing ? (folder.entries?.keys() ?? []) : [];
    const root = folder.root.path;
    for (const name of new Set([...(listing?.names.sort() ?? []), ...known])) {
      const entry = folder.entries?.get(name);
      if (entry && departed.has(entry)) continue;
      const stats = listing && this.#examine(listing.path, name, root);
      if (entry && stats && isSame(entry, stats)) continue;
      if (entry) departed.add(entry);
      if (stats) arrivals.push({ folder, name, stats });
    }
  }

  /** In an ephemeral store an object may already have gone its own way, or its new place may be taken. */
  #follow(moves: ReadonlyMap<HostEntry, Arrival>): void {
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
    for (const entry of moves.keys()) {
      this.moved(entry);
      this.#suspectAllBelow(entry);
    }
  }

  #apply({ departed, arrivals }: Differences): void {
    for (const arrival of arrivals) {
      const entry = residentAt(arrival);
      if (entry?.isFolder === arrival.stats.isDirectory() && departed.delete(entry)) this.#renew(entry, arrival.stats);
    }
    for (const entry of departed) this.forget(entry);
    for (const arrival of arrivals) this.#admit(arrival);
  }

  /** A name keeps its object. In a container, the first write to a folder of the image makes it a new folder. */
  #renew(entry: HostEntry, stats: Stats): void {
    entry.update(stats);
    if (entry.object instanceof FileObject) this.#tree.setContent(entry.object, entry, entry.modified);
    this.moved(entry);
    this.#suspectAllBelow(entry);
  }

  #admit({ folder, name, stats }: Arrival): void {
    if (!isCurrent(folder) || folder.entries?.has(name)) return;
    const entry = new HostEntry(folder, name, stats);
    folder.entries?.set(name, entry);
    const parent = folder.object;
    if (parent instanceof FolderObject && !parent.children?.has(name)) {
      this.#tree.announce(this.#tree.add(parent, name, { host: entry }));
    }
  }
}
