/**
 * What outlasts a run: values by section and key. `state.json` is only ever replaced whole. Changes go first to a
 * journal beside it, one line each, so that saving costs the same however much is saved, and a killed run loses nothing.
 */
import {
  appendFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { causeOf, errnoOf, InputError, type Warn } from '../common/errors.ts';
import { isRunning } from '../common/process.ts';
import { quote } from '../common/text.ts';
import { decodeText } from '../common/text-file.ts';

export const STATE_VERSION = 1;
const FORMAT = 'mtpsim-state';
const DRAFT = /^state\.json\.(\d+)\.tmp$/;

/** A journal is folded in once it outgrows both this and the snapshot, so a change costs the same on average. */
export const LONGEST_JOURNAL = 4 * 2 ** 20;

/** By host path, the changes that are due once nothing is there. */
const UNFINISHED = 'unfinished';

type Sections = Map<string, Map<string, unknown>>;
export type StateChange = readonly [section: string, key: string, value: unknown];

const isChange = (value: unknown): value is StateChange =>
  Array.isArray(value) && value.length === 3 && typeof value[0] === 'string' && typeof value[1] === 'string';

function isGone(path: string): boolean {
  try {
    return !lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return false;
  }
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function apply(sections: Sections, name: string, key: string, value: unknown): void {
  const section = sections.get(name) ?? new Map<string, unknown>();
  if (value === null) section.delete(key);
  else section.set(key, value);
  if (section.size > 0) sections.set(name, section);
  else sections.delete(name);
}

function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    if (errnoOf(error) === 'ENOENT') return undefined;
    throw new InputError(`cannot read the saved state: ${causeOf(error)}`, { file });
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export class SavedState {
  readonly #folder: string | undefined;
  readonly #warn: Warn;
  readonly #sections: Sections;
  #isSaving: boolean;
  #hasJournal = false;
  /** How much more may be appended before the next fold. */
  #journalRoom = LONGEST_JOURNAL;

  /** Without a folder, values last for the run. With `save` off, the folder is read and never written. */
  constructor(folder: string | undefined, save: boolean, warn: Warn) {
    this.#folder = folder;
    this.#warn = warn;
    this.#isSaving = save && folder !== undefined;
    this.#sections = folder === undefined ? new Map() : this.#load();
    this.#finishKilledSteps();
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

  /** `value` must be JSON. Null removes the key. */
  set(section: string, key: string, value: unknown): void {
    if (value === null && this.get(section, key) === undefined) return;
    apply(this.#sections, section, key, value);
    this.#attempt(() => {
      if (!this.#hasJournal) {
        mkdirSync(this.#folder ?? '', { recursive: true, mode: 0o700 });
        this.#removeAbandonedDrafts();
        // The snapshot carries the version, so it must exist; and a killed run's journal may end in half a line.
        if (!existsSync(this.#snapshot) || existsSync(this.#journal)) this.#fold(this.#load());
      }
      this.#hasJournal = true;
      const line = `${JSON.stringify([section, key, value])}\n`;
      appendFileSync(this.#journal, line);
      this.#journalRoom -= line.length;
      if (this.#journalRoom < 0) this.#fold(this.#load());
    });
  }

  /**
   * Runs `step`, which takes `path` off the host and then saves the consequences. If the run is killed between the two,
   * the next one makes `changes` in their place.
   */
  across<Value>(path: string, changes: readonly StateChange[], step: () => Value): Value {
    this.set(UNFINISHED, path, changes);
    try {
      return step();
    } finally {
      this.set(UNFINISHED, path, null);
    }
  }

  /** An error for a value that its reader does not understand. */
  damaged(what: string, file = this.#snapshot): InputError {
    const advice = 'restore the file, or delete it to start without saved properties';
    return new InputError(`this saved state is damaged (${what}); ${advice}`, { file });
  }

  close(): void {
    // Read again, so that the changes of another instance that shares the folder are kept too.
    if (this.#hasJournal) this.#attempt(() => this.#fold(this.#load()));
    this.#isSaving = false;
  }

  get #snapshot(): string {
    return join(this.#folder ?? '', 'state.json');
  }

  get #journal(): string {
    return join(this.#folder ?? '', 'state.journal');
  }

  #load(): Sections {
    const sections: Sections = new Map();
    const snapshot = readIfPresent(this.#snapshot);
    // A journal alone is what a user leaves who deletes the snapshot to start afresh.
    if (!snapshot) return sections;
    this.#readSnapshot(parseJson(decodeText(snapshot, this.#snapshot, this.#warn)), sections);
    // The last line is empty, or was cut short by a kill.
    for (const line of readIfPresent(this.#journal)?.toString().split('\n').slice(0, -1) ?? []) {
      const change = parseJson(line);
      if (!isChange(change)) throw this.damaged('a line is unreadable', this.#journal);
      apply(sections, ...change);
    }
    return sections;
  }

  #finishKilledSteps(): void {
    for (const [path, changes] of this.#sections.get(UNFINISHED) ?? []) {
      if (!Array.isArray(changes) || !changes.every(isChange))
        throw this.damaged(`the move of ${quote(path)} is unreadable`);
      if (isGone(path)) for (const change of changes) this.set(...change);
      this.set(UNFINISHED, path, null);
    }
  }

  #readSnapshot(saved: unknown, sections: Sections): void {
    if (!isRecord(saved) || saved.format !== FORMAT) throw this.damaged('it is not the JSON that MtpSim writes');
    if (typeof saved.version !== 'number' || saved.version < 1) throw this.damaged('it has no version number');
    if (saved.version !== STATE_VERSION) {
      const found = `this saved state has version ${quote(String(saved.version))}`;
      throw new InputError(`${found}, but this MtpSim reads version ${STATE_VERSION}; upgrade MtpSim`, {
        file: this.#snapshot,
      });
    }
    if (!isRecord(saved.sections)) throw this.damaged('it has no sections');
    for (const [name, section] of Object.entries(saved.sections)) {
      if (!isRecord(section)) throw this.damaged(`section ${quote(name)} is unreadable`);
      sections.set(name, new Map(Object.entries(section)));
    }
  }

  /** Applying a journal twice gives the same result, so a kill between these steps does no harm. */
  #fold(sections: Sections): void {
    const plain = Object.fromEntries([...sections].map(([name, section]) => [name, Object.fromEntries(section)]));
    const text = JSON.stringify({ format: FORMAT, version: STATE_VERSION, sections: plain });
    const draft = `${this.#snapshot}.${process.pid}.tmp`;
    try {
      writeFileSync(draft, `${text}\n`, { flush: true });
      renameSync(draft, this.#snapshot);
    } finally {
      rmSync(draft, { force: true });
    }
    rmSync(this.#journal, { force: true });
    this.#journalRoom = Math.max(LONGEST_JOURNAL, text.length);
  }

  #removeAbandonedDrafts(): void {
    for (const name of readdirSync(this.#folder ?? '')) {
      const pid = DRAFT.exec(name)?.[1];
      if (pid && !isRunning(Number(pid))) rmSync(join(this.#folder ?? '', name), { force: true });
    }
  }

  /** The device goes on without its memory, rather than fail transfers. A torn last line is harmless if none follows. */
  #attempt(save: () => void): void {
    if (!this.#isSaving) return;
    try {
      save();
    } catch (error) {
      this.#isSaving = false;
      this.#warn(
        `cannot save to ${quote(this.#snapshot)}: ${causeOf(error)}; later property changes last for this run only`,
      );
    }
  }
}
