/** Reports where the host may have changed. The scanner then finds out what has changed. */
import { watch } from 'node:fs';
import { basename } from 'node:path';
import { causeOf, errnoOf, type Warn } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';
import type { WatchMode } from '../../profile/store-settings.ts';
import type { HostEntry } from './host-entry.ts';

/** Without a name, anything in the folder may have changed. */
export type Notice = (folder: HostEntry, name?: string) => void;

/** The system limits a user's watches. Folders past this many are still read afresh whenever they are listed. */
export const MAX_WATCHED_FOLDERS = 2000;

export const POLL_MILLISECONDS = 250;

/** Each poll of an entry is a system call and a callback. Many more than this would leave no time for initiators. */
const MAX_ENTRIES_PER_POLL = 1000;

interface Listener {
  changed(name?: string): void;
  /** The folder itself may have been removed or renamed, which ends a watch. */
  lapsed(): void;
  failed(error: unknown): void;
}

/** Starts to watch one folder's entries, and returns a function that stops it. */
type Backend = (path: string, listener: Listener, pollInterval: () => number) => () => unknown;

const BACKENDS: Readonly<Record<WatchMode, Backend>> = {
  native(path, { changed, lapsed, failed }) {
    // Linux reports the folder's own removal as that of an entry with the folder's name.
    const watcher = watch(path, (event, name) =>
      event === 'rename' && name === basename(path) ? lapsed() : changed(name ?? undefined),
    );
    watcher.on('error', failed);
    return () => watcher.close();
  },

  poll(path, { changed, failed }, pollInterval) {
    // The folder has been read by the time that the import settles, so the interval allows for its entries.
    const starting = import('chokidar').then(({ watch }) =>
      watch(path, {
        backend: 'polling',
        pollingInterval: pollInterval(),
        pollingBinaryInterval: pollInterval(),
        depth: 0,
        ignoreInitial: true,
        followSymlinks: false,
        ignorePermissionErrors: true,
      })
        .on('all', (_event, entry) => changed(entry === path ? undefined : basename(entry)))
        // Report a change, to cover the time until chokidar's first scan was over.
        .on('ready', () => changed())
        .on('error', failed),
    );
    starting.catch(failed);
    return () => starting.then((watcher) => watcher.close()).catch(() => {});
  },
};

export class HostWatcher {
  readonly #mode: WatchMode;
  readonly #notice: Notice;
  readonly #warn: Warn;
  readonly #stops = new Map<HostEntry, () => unknown>();
  readonly #lapsed = new Set<HostEntry>();
  #hasWarned = false;

  constructor(mode: WatchMode, notice: Notice, warn: Warn) {
    this.#mode = mode;
    this.#notice = notice;
    this.#warn = warn;
  }

  /** Whether the system reports changes in this folder as they happen. */
  isPrompt(folder: HostEntry): boolean {
    return this.#mode === 'native' && this.#stops.has(folder);
  }

  /** Watches the folder at its current path, and ends any earlier watch of it. */
  watch(folder: HostEntry): void {
    this.unwatch(folder);
    if (this.#stops.size >= MAX_WATCHED_FOLDERS) {
      this.#complain(folder, `${MAX_WATCHED_FOLDERS} folders are watched already`);
      return;
    }
    const isOn = (): boolean => this.#stops.has(folder);
    try {
      const listener: Listener = {
        changed: (name) => isOn() && this.#notice(folder, name),
        lapsed: () => {
          this.#lapsed.add(folder);
          this.#notice(folder);
        },
        failed: (error) => this.#fail(folder, error),
      };
      const stop = BACKENDS[this.#mode](folder.path, listener, () => this.#pollInterval());
      this.#stops.set(folder, stop);
    } catch (error) {
      this.#fail(folder, error);
    }
  }

  /** Call once a folder is known to be in its place. */
  renewIfLapsed(folder: HostEntry): void {
    if (this.#lapsed.has(folder)) this.watch(folder);
  }

  unwatch(folder: HostEntry): void {
    this.#stops.get(folder)?.();
    this.#stops.delete(folder);
    this.#lapsed.delete(folder);
  }

  close(): void {
    for (const folder of this.#stops.keys()) this.unwatch(folder);
  }

  #pollInterval(): number {
    let entries = 0;
    for (const folder of this.#stops.keys()) entries += folder.entries?.size ?? 0;
    return POLL_MILLISECONDS * Math.max(1, Math.ceil(entries / MAX_ENTRIES_PER_POLL));
  }

  #fail(folder: HostEntry, error: unknown): void {
    const errno = errnoOf(error);
    this.unwatch(folder);
    // No warning for a folder that has just gone or become unreadable: the scan of its parent reports that.
    if (errno === 'ENOENT' || errno === 'ENOTDIR' || errno === 'EACCES') this.#lapsed.add(folder);
    else this.#complain(folder, errno === 'ENOSPC' ? 'raise fs.inotify.max_user_watches' : causeOf(error));
  }

  #complain(folder: HostEntry, cause: string): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    this.#warn(`cannot watch ${quote(folder.path)} (${cause}); changes there send their events only when it is listed`);
  }
}
