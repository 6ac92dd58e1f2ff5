/**
 * What outlasts a run: values by section and key. Several runs may share a folder. Each change is made under the
 * folder's lock, after reading what the others have saved, so none overwrites a value that it has not seen.
 */
import { lstatSync, mkdirSync } from 'node:fs';
import { causeOf, errnoOf, type InputError, type Warn } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';
import { linkTo } from './array-files.ts';
import { stringify } from './packed-array.ts';
import { applyChange, damagedState, isChange, type Sections, type StateChange, StateFiles } from './state-files.ts';
import { StateLock } from './state-lock.ts';

/** By host path, the changes to apply once that path no longer exists. */
const UNFINISHED = 'unfinished';

function isGone(path: string): boolean {
  try {
    return !lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return false;
  }
}

/** The changes that turn `before` into `after`. */
function changesBetween(before: Sections, after: Sections): StateChange[] {
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const [old, now] = [before.get(name), after.get(name)];
    return [...new Set([...(old?.keys() ?? []), ...(now?.keys() ?? [])])]
      .filter((key) => stringify(old?.get(key), linkTo) !== stringify(now?.get(key), linkTo))
      .map((key): StateChange => [name, key, now?.get(key) ?? null]);
  });
}

interface Disk {
  readonly folder: string;
  readonly files: StateFiles;
  readonly lock: StateLock;
}

export class SavedState {
  /** Receives what other runs have saved. It is called under the lock, before the step that took the lock. */
  onForeignChanges: ((changes: readonly StateChange[]) => void) | undefined;
  readonly #disk: Disk | undefined;
  readonly #warn: Warn;
  readonly #sections: Sections;
  #isSaving: boolean;
  #isLocked = false;
  #hasWritten = false;

  /** Without a folder, values last for the run. With `save` off, the folder is read and never written. */
  constructor(folder: string | undefined, save: boolean, warn: Warn) {
    this.#warn = warn;
    this.#isSaving = save && folder !== undefined;
    if (folder !== undefined) {
      const lock = new StateLock(folder);
      const renewLock = (): void => (this.#isLocked ? lock.renew() : undefined);
      this.#disk = { folder, files: new StateFiles(folder, warn, renewLock), lock };
    }
    this.#sections = this.#disk?.files.loadWithoutLock() ?? new Map();
    if (this.#unfinishedMoves().length > 0) this.exclusively(() => this.#finishKilledMoves());
  }

  get isSaving(): boolean {
    return this.#isSaving;
  }

  sections(): ReadonlyMap<string, ReadonlyMap<string, unknown>> {
    return this.#sections;
  }

  get(section: string, key: string): unknown {
    return this.#sections.get(section)?.get(key);
  }

  /** `value` must be JSON, in which packed arrays may stand. Null removes the key. */
  set(section: string, key: string, value: unknown): void {
    this.exclusively(() => {
      if (value === null && this.get(section, key) === undefined) return;
      applyChange(this.#sections, [section, key, value]);
      this.#attempt(({ files, lock }) => {
        lock.renew();
        files.save([section, key, value], this.#sections);
        this.#hasWritten = true;
      });
    });
  }

  /** Runs `step` with the values up to date, while no other run can change them. Calls may nest. */
  exclusively<Value>(step: () => Value): Value {
    if (this.#isLocked || !this.#isSaving) return step();
    this.#isLocked = true;
    try {
      const foreign = this.#attempt((disk) => this.#lockAndRead(disk)) ?? [];
      foreign.push(...this.#finishKilledMoves());
      if (foreign.length > 0) this.onForeignChanges?.(foreign);
      return step();
    } finally {
      this.#isLocked = false;
      try {
        this.#disk?.lock.release();
      } catch {
        // Ignore the error: an unwritable folder has already been warned of, and other runs remove a stale lock.
      }
    }
  }

  /**
   * Runs `step`, which takes `path` off the host and then saves the consequences. If the run is killed between the two,
   * the next to take the lock makes `changes` in their place.
   */
  moving<Value>(path: string, changes: readonly StateChange[], step: () => Value): Value {
    return this.exclusively(() => {
      this.set(UNFINISHED, path, changes);
      try {
        return step();
      } finally {
        this.set(UNFINISHED, path, null);
      }
    });
  }

  /** An error for a value that its reader does not understand. */
  damaged(what: string): InputError {
    return damagedState(what, this.#disk?.files.snapshot ?? '');
  }

  close(): void {
    this.onForeignChanges = undefined;
    if (this.#hasWritten) this.exclusively(() => this.#attempt(({ files }) => files.fold(this.#sections)));
    this.#isSaving = false;
  }

  #lockAndRead({ folder, files, lock }: Disk): StateChange[] {
    try {
      lock.acquire();
    } catch (error) {
      if (errnoOf(error) !== 'ENOENT') throw error;
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      lock.acquire();
    }
    const changes: StateChange[] = [];
    for (let appended: StateChange[] | undefined; !appended; ) {
      appended = files.readNewChanges();
      for (const change of appended ?? changesBetween(this.#sections, files.load())) {
        applyChange(this.#sections, change);
        changes.push(change);
      }
    }
    return changes;
  }

  #unfinishedMoves(): [path: string, changes: StateChange[]][] {
    return [...(this.#sections.get(UNFINISHED) ?? [])].map(([path, changes]) => {
      if (Array.isArray(changes) && changes.every(isChange)) return [path, changes];
      throw this.damaged(`the move of ${quote(path)} is unreadable`);
    });
  }

  /** A move is made under the lock, so a move that is unfinished when the lock is taken belongs to a killed run. */
  #finishKilledMoves(): StateChange[] {
    return this.#unfinishedMoves().flatMap(([path, changes]) => {
      const due = isGone(path) ? changes : [];
      for (const change of due) this.set(...change);
      this.set(UNFINISHED, path, null);
      return due;
    });
  }

  /** The device goes on without saving, rather than fail transfers. */
  #attempt<Value>(use: (disk: Disk) => Value): Value | undefined {
    if (!this.#disk || !this.#isSaving) return undefined;
    try {
      return use(this.#disk);
    } catch (error) {
      this.#isSaving = false;
      const { snapshot } = this.#disk.files;
      this.#warn(`cannot save to ${quote(snapshot)}: ${causeOf(error)}; later property changes last for this run only`);
      return undefined;
    }
  }
}
