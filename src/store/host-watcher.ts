/**
 * Says where to look for changes on the host, and nothing more: the mirror looks for itself. chokidar's own bookkeeping
 * of each file is therefore turned off, and only its raw notices are used.
 */
import { basename } from 'node:path';
import type { FSWatcher } from 'chokidar';
import { causeOf, errnoOf, type Warn } from '../common/errors.ts';
import { quote } from '../common/text.ts';
import type { HostEntry } from './host-entry.ts';

/** Without a name, anything in the folder may have changed. */
export type Notice = (folder: HostEntry, name?: string) => void;

/** A watcher costs about 40 kB. Folders past this many are still read afresh whenever they are listed. */
export const MOST_WATCHED_FOLDERS = 2000;

export class HostWatcher {
  readonly #notice: Notice;
  readonly #warn: Warn;
  readonly #waiting = new Set<HostEntry>();
  readonly #watchers = new Map<HostEntry, { readonly watcher: FSWatcher; readonly stopWaiting: () => void }>();
  #starting: Promise<void> | undefined;
  #hasWarned = false;

  constructor(notice: Notice, warn: Warn) {
    this.#notice = notice;
    this.#warn = warn;
  }

  watch(folder: HostEntry): void {
    if (this.#watchers.size + this.#waiting.size >= MOST_WATCHED_FOLDERS) {
      this.#complain(folder, `${MOST_WATCHED_FOLDERS} folders are watched already`);
      return;
    }
    this.#waiting.add(folder);
    this.#starting ??= this.#startWaiting();
  }

  async unwatch(folder: HostEntry): Promise<void> {
    const watched = this.#watchers.get(folder);
    this.#waiting.delete(folder);
    this.#watchers.delete(folder);
    watched?.stopWaiting();
    await watched?.watcher.close().catch(() => {});
  }

  async close(): Promise<void> {
    this.#waiting.clear();
    await Promise.all([this.#starting, ...[...this.#watchers.keys()].map((folder) => this.unwatch(folder))]);
  }

  /** One at a time, so that a walk over many folders does not slow the transactions that follow it. */
  async #startWaiting(): Promise<void> {
    const { watch } = await import('chokidar');
    for (const folder of this.#waiting) {
      this.#waiting.delete(folder);
      const path = folder.path;
      const ignored = (candidate: string): boolean => candidate.length > path.length;
      const watcher = watch(path, { depth: 0, ignored, ignoreInitial: true, followSymlinks: false, atomic: false });
      watcher.on('raw', (_event, name) => this.#notice(folder, name ? basename(name) : undefined));
      await new Promise<void>((stopWaiting) => {
        this.#watchers.set(folder, { watcher, stopWaiting });
        watcher.once('ready', stopWaiting).on('error', (error) => {
          this.#complain(folder, errnoOf(error) === 'ENOSPC' ? 'raise fs.inotify.max_user_watches' : causeOf(error));
        });
      });
      // Covers the time between the first listing and the start of the watch.
      if (this.#watchers.has(folder)) this.#notice(folder);
    }
    this.#starting = undefined;
  }

  #complain(folder: HostEntry, cause: string): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    this.#warn(`cannot watch ${quote(folder.path)} (${cause}); changes there send their events only when it is listed`);
  }
}
