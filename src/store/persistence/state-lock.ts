/**
 * Gives one process at a time the use of a state folder. Each process creates a uniquely named file, and holds the lock
 * if it then sees no other. With one shared name, removing a dead holder's file could remove a live holder's.
 */
import { closeSync, lstatSync, openSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { processSpace, processTag } from '../../common/leftovers.ts';
import { isRunning } from '../../common/process.ts';

const LOCK_FILE = /^state\.lock\.(\w+)-(\d+)-\d+$/;

/** A holder in another container or on another machine counts as dead once its file is this old. */
const STALE_MILLISECONDS = 10_000;
const RENEW_MILLISECONDS = 1000;
const MAX_BACKOFF_MILLISECONDS = 8;

/** The caller is in the middle of a synchronous step, so it cannot yield. */
const block = (milliseconds: number): unknown =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

export class StateLock {
  readonly #folder: string;
  readonly #space = processSpace();
  readonly #name = `state.lock.${processTag()}-${threadId}`;
  #renewedAt = 0;

  constructor(folder: string) {
    this.#folder = folder;
  }

  acquire(): void {
    for (let attempt = 1; ; attempt++) {
      closeSync(openSync(this.#path, 'w'));
      this.#renewedAt = Date.now();
      if (!readdirSync(this.#folder).some((name) => this.#isHeldByAnother(name))) return;
      this.release();
      block(Math.random() * Math.min(attempt, MAX_BACKOFF_MILLISECONDS));
    }
  }

  /** Call now and then during a long step. */
  renew(): void {
    if (Date.now() - this.#renewedAt < RENEW_MILLISECONDS) return;
    this.#renewedAt = Date.now();
    utimesSync(this.#path, new Date(), new Date());
  }

  release(): void {
    rmSync(this.#path, { force: true });
  }

  get #path(): string {
    return join(this.#folder, this.#name);
  }

  #isHeldByAnother(name: string): boolean {
    const [, space, pid] = LOCK_FILE.exec(name) ?? [];
    if (pid === undefined || name === this.#name) return false;
    const path = join(this.#folder, name);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats) return false;
    const hasDied = space === this.#space && !isRunning(Number(pid));
    if (!hasDied && Math.abs(Date.now() - stats.mtimeMs) < STALE_MILLISECONDS) return true;
    rmSync(path, { force: true });
    return false;
  }
}
