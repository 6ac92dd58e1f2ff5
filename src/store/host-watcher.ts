/** Says where to look for changes on the host, and nothing more: the mirror looks for itself. */
import { type FSWatcher, watch } from 'node:fs';
import { causeOf, errnoOf, type Warn } from '../common/errors.ts';
import { quote } from '../common/text.ts';
import type { HostEntry } from './host-entry.ts';

/** Without a name, anything in the folder may have changed. */
export type Notice = (folder: HostEntry, name?: string) => void;

/** A user has only so many watches. Folders past this many are still read afresh whenever they are listed. */
export const MOST_WATCHED_FOLDERS = 2000;

export class HostWatcher {
  readonly #notice: Notice;
  readonly #warn: Warn;
  readonly #watchers = new Map<HostEntry, FSWatcher>();
  #hasWarned = false;

  constructor(notice: Notice, warn: Warn) {
    this.#notice = notice;
    this.#warn = warn;
  }

  /** Watches the folder where it is now, in place of wherever it was. */
  watch(folder: HostEntry): void {
    this.unwatch(folder);
    if (this.#watchers.size >= MOST_WATCHED_FOLDERS) {
      this.#complain(folder, `${MOST_WATCHED_FOLDERS} folders are watched already`);
      return;
    }
    try {
      const watcher = watch(folder.path, (_event, name) => this.#notice(folder, name ?? undefined));
      this.#watchers.set(folder, watcher);
      watcher.on('error', (error) => this.#fail(folder, error));
    } catch (error) {
      this.#fail(folder, error);
    }
  }

  unwatch(folder: HostEntry): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }

  close(): void {
    for (const folder of this.#watchers.keys()) this.unwatch(folder);
  }

  /** A folder that has just gone or become unreadable is its parent's news. */
  #fail(folder: HostEntry, error: unknown): void {
    const errno = errnoOf(error);
    if (errno === 'ENOENT' || errno === 'ENOTDIR' || errno === 'EACCES') return;
    this.#complain(folder, errno === 'ENOSPC' ? 'raise fs.inotify.max_user_watches' : causeOf(error));
  }

  #complain(folder: HostEntry, cause: string): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    this.#warn(`cannot watch ${quote(folder.path)} (${cause}); changes there send their events only when it is listed`);
  }
}
