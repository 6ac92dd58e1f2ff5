/**
 * Keeps the tree in step with the host folders that have been visited. It compares the host with what it last saw
 * there, so the device's own writes, which update that picture, are never taken for the host's.
 */
import { readdirSync, type Stats } from 'node:fs';
import type { Warn } from '../common/errors.ts';
import { quote } from '../common/text.ts';
import { childPath, examine, HostEntry } from './host-entry.ts';
import { HostWatcher } from './host-watcher.ts';
import type { ObjectTree } from './object-tree.ts';
import { isPartName, removeIfAbandoned } from './part-files.ts';
import { FileObject, FolderObject } from './store-object.ts';

/** Long enough for both halves of a rename to arrive together. */
const GATHER_MILLISECONDS = 20;

interface Arrival {
  readonly folder: HostEntry;
  readonly name: string;
  readonly stats: Stats;
}

/** Where a file system keeps no birth time, an unchanged file stands in for the same one. */
const isSame = (entry: HostEntry, stats: Stats): boolean =>
  entry.isFolder === stats.isDirectory() &&
  entry.inode === stats.ino &&
  entry.born === stats.birthtimeMs &&
  (entry.isFolder || (entry.size === stats.size && entry.modified === stats.mtimeMs));

const isCurrent = (entry: HostEntry): boolean =>
  !entry.parent || (entry.parent.entries?.get(entry.name) === entry && isCurrent(entry.parent));

export class HostMirror {
  readonly #tree: ObjectTree;
  readonly #warn: Warn;
  readonly #watcher: HostWatcher;
  readonly #suspects = new Map<HostEntry, Set<string> | 'all'>();
  readonly #reported = new Set<string>();
  #timer: NodeJS.Timeout | undefined;

  constructor(tree: ObjectTree, warn: Warn) {
    this.#tree = tree;
    this.#warn = warn;
    this.#watcher = new HostWatcher((folder, name) => {
      if (name && isPartName(name)) return;
      this.#suspect(folder, name);
      this.#timer ??= setTimeout(() => this.#reconcile(), GATHER_MILLISECONDS);
    }, warn);
  }

  /** Reads a folder for the first time, and watches it from then on. */
  visit(folder: HostEntry, sweep: boolean): Map<string, HostEntry> {
    const path = folder.locate();
    const root = folder.root.path;
    const entries = new Map<string, HostEntry>();
    for (const name of readdirSync(path)) {
      if (sweep && isPartName(name)) removeIfAbandoned(name, childPath(path, name));
      const stats = this.#examine(path, name, root);
      if (stats) entries.set(name, new HostEntry(folder, name, stats));
    }
    folder.entries = entries;
    this.#watcher.watch(folder);
    return entries;
  }

  /** Catches up on an entry that is about to be used, without waiting for the watcher. */
  refresh(entry: HostEntry): void {
    if (entry.parent) this.#suspect(entry.parent, entry.name);
    this.#reconcile();
  }

  /** Catches up on which names a folder holds. Some file systems never notify. */
  refreshNames(folder: HostEntry): void {
    const names = new Set(this.#read(folder)?.names);
    for (const name of folder.entries?.keys() ?? []) if (!names.delete(name)) this.#suspect(folder, name);
    for (const name of names) this.#suspect(folder, name);
    this.#reconcile();
  }

  /** Watches follow paths, so they start again under a folder that has moved. */
  moved(entry: HostEntry): void {
    if (!entry.entries) return;
    void this.#watcher.unwatch(entry);
    this.#watcher.watch(entry);
    for (const child of entry.entries.values()) this.moved(child);
  }

  /** Stops following an entry and all below it, and takes their objects out of the tree. */
  forget(entry: HostEntry): void {
    entry.leave();
    for (const child of entry.entries?.values() ?? []) this.forget(child);
    if (entry.entries) void this.#watcher.unwatch(entry);
    if (entry.object) this.#tree.drop(entry.object);
  }

  async close(): Promise<void> {
    await this.#watcher.close();
    clearTimeout(this.#timer);
  }

  #suspect(folder: HostEntry, name: string | undefined): void {
    const names = this.#suspects.get(folder) ?? new Set<string>();
    this.#suspects.set(folder, name === undefined || names === 'all' ? 'all' : names.add(name));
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
      return { path, names: only ? [...only] : readdirSync(path) };
    } catch {
      if (folder.parent) this.#suspect(folder.parent, folder.name);
      return undefined;
    }
  }

  #reconcile(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const departed = new Set<HostEntry>();
    const arrivals: Arrival[] = [];
    for (const [folder, names] of this.#suspects) {
      this.#suspects.delete(folder);
      if (isCurrent(folder)) this.#compare(folder, names, departed, arrivals);
    }

    const byInode = new Map([...departed].map((entry) => [entry.inode, entry]));
    const fresh = arrivals.filter(({ folder, name, stats }) => {
      const entry = byInode.get(stats.ino);
      const isRename = entry && isSame(entry, stats) && entry.root === folder.root && !folder.entries?.has(name);
      if (!isRename || !departed.delete(entry)) return true;
      this.#follow(entry, folder, name);
      return false;
    });
    for (const entry of departed) this.forget(entry);
    for (const arrival of fresh) this.#admit(arrival);
  }

  #compare(folder: HostEntry, suspects: Set<string> | 'all', departed: Set<HostEntry>, arrivals: Arrival[]): void {
    const listing = this.#read(folder, suspects === 'all' ? undefined : suspects);
    // A root has no parent to report its loss.
    if (!listing && folder.parent) return;
    const known = suspects === 'all' || !listing ? (folder.entries?.keys() ?? []) : [];
    const root = folder.root.path;
    for (const name of new Set([...(listing?.names.sort() ?? []), ...known])) {
      const entry = folder.entries?.get(name);
      const stats = listing && this.#examine(listing.path, name, root);
      if (entry && stats && isSame(entry, stats)) continue;
      if (entry && !entry.isFolder && stats?.isFile()) {
        entry.update(stats);
        if (entry.object instanceof FileObject) this.#tree.setContent(entry.object, entry, entry.modified);
        continue;
      }
      if (entry) departed.add(entry);
      if (stats) arrivals.push({ folder, name, stats });
    }
  }

  /** In an ephemeral store the object may already have gone its own way, or its new place may be taken. */
  #follow(entry: HostEntry, folder: HostEntry, name: string): void {
    const { object } = entry;
    const wasInPlace = object?.parent === entry.parent?.object && object?.name === entry.name;
    entry.moveTo(folder, name);
    this.moved(entry);
    if (!object || !wasInPlace) return;
    const parent = folder.object;
    if (parent instanceof FolderObject && !parent.children?.has(name) && !object.contains(parent)) {
      this.#tree.relocate(object, parent, name);
    } else {
      this.#tree.drop(object);
    }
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
