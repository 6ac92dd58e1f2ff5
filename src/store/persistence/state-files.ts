/**
 * The two files of a state folder. `state.json` is only ever replaced whole. Changes go first to a journal beside it,
 * one line each, so that saving costs the same however much is saved, and a killed run loses nothing.
 */

import {
  appendFileSync,
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { causeOf, errnoOf, InputError, type Warn } from '../../common/errors.ts';
import { isRecord } from '../../common/json.ts';
import { quote } from '../../common/text.ts';
import { decodeText } from '../../common/text-file.ts';

export const STATE_VERSION = 1;
const FORMAT = 'mtpsim-state';
const DRAFT = /^state\.json\.\d+\.tmp$/;
const NEWLINE = 0x0a;

/** A journal is folded in once it outgrows both this and the snapshot, so a change costs the same on average. */
export const MAX_JOURNAL_SIZE = 4 * 2 ** 20;

export type Sections = Map<string, Map<string, unknown>>;
/** A null value removes the key. */
export type StateChange = readonly [section: string, key: string, value: unknown];

export const isChange = (value: unknown): value is StateChange =>
  Array.isArray(value) && value.length === 3 && typeof value[0] === 'string' && typeof value[1] === 'string';

export function applyChange(sections: Sections, [name, key, value]: StateChange): void {
  const section = sections.get(name) ?? new Map<string, unknown>();
  if (value === null) section.delete(key);
  else section.set(key, value);
  if (section.size > 0) sections.set(name, section);
  else sections.delete(name);
}

export function damagedState(what: string, file: string): InputError {
  const advice = 'restore the file, or delete it to start without saved properties';
  return new InputError(`this saved state is damaged (${what}); ${advice}`, { file });
}

function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    if (errnoOf(error) === 'ENOENT') return undefined;
    throw new InputError(`cannot read the saved state: ${causeOf(error)}`, { file });
  }
}

function readRange(file: string, start: number, end: number): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    const bytes = Buffer.alloc(end - start);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
  } finally {
    closeSync(descriptor);
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** All but `loadWithoutLock` need the folder's lock. */
export class StateFiles {
  readonly snapshot: string;
  readonly #journal: string;
  readonly #folder: string;
  readonly #warn: Warn;
  /** Tells the snapshot that was last read or written from any that has replaced it. Undefined if there was none. */
  #snapshotStamp: string | undefined;
  #snapshotSize = 0;
  /** How much of the journal has been read or written. */
  #journalSize = 0;
  #mustLoadAgain = false;

  constructor(folder: string, warn: Warn) {
    this.#folder = folder;
    this.#warn = warn;
    this.snapshot = join(folder, 'state.json');
    this.#journal = join(folder, 'state.journal');
  }

  get isJournalLong(): boolean {
    return this.#journalSize > Math.max(MAX_JOURNAL_SIZE, this.#snapshotSize);
  }

  /** For a start, which may never change anything. A journal that is read like this may be on its way out in a fold. */
  loadWithoutLock(): Sections {
    const sections = this.load();
    this.#mustLoadAgain = this.#journalSize > 0;
    return sections;
  }

  load(): Sections {
    this.#mustLoadAgain = false;
    // The stamp comes first, so that a snapshot that is replaced while it is read counts as unread.
    this.#snapshotStamp = this.#currentStamp();
    this.#journalSize = 0;
    const snapshot = readIfPresent(this.snapshot);
    // A journal alone is what a user leaves who deletes the snapshot to start afresh.
    if (!snapshot) return new Map();
    this.#snapshotSize = snapshot.length;
    const sections = this.#parseSnapshot(parseJson(decodeText(snapshot, this.snapshot, this.#warn)));
    for (const change of this.#parseJournal(readIfPresent(this.#journal) ?? Buffer.alloc(0)))
      applyChange(sections, change);
    return sections;
  }

  /** What other runs have appended since. Undefined if one has replaced the snapshot, which must be loaded again. */
  readNewChanges(): StateChange[] | undefined {
    if (this.#mustLoadAgain || this.#currentStamp() !== this.#snapshotStamp) return undefined;
    if (this.#snapshotStamp === undefined) return [];
    const size = statSync(this.#journal, { throwIfNoEntry: false })?.size ?? 0;
    if (size <= this.#journalSize) return size === this.#journalSize ? [] : undefined;
    const changes = this.#parseJournal(readRange(this.#journal, this.#journalSize, size));
    // A killed run may have left half a line.
    if (size > this.#journalSize) truncateSync(this.#journal, this.#journalSize);
    return changes;
  }

  append(change: StateChange): void {
    // The snapshot carries the version, so it must exist.
    if (this.#snapshotStamp === undefined) {
      rmSync(this.#journal, { force: true });
      this.fold(new Map());
    }
    const line = Buffer.from(`${JSON.stringify(change)}\n`);
    appendFileSync(this.#journal, line);
    this.#journalSize += line.length;
  }

  /** Applying a journal twice gives the same result, so a kill between these steps does no harm. */
  fold(sections: Sections): void {
    const plain = Object.fromEntries([...sections].map(([name, section]) => [name, Object.fromEntries(section)]));
    const text = JSON.stringify({ format: FORMAT, version: STATE_VERSION, sections: plain });
    const draft = `${this.snapshot}.${process.pid}.tmp`;
    try {
      writeFileSync(draft, `${text}\n`, { flush: true });
      renameSync(draft, this.snapshot);
    } finally {
      // Those of killed runs too.
      for (const name of readdirSync(this.#folder)) if (DRAFT.test(name)) rmSync(join(this.#folder, name));
    }
    rmSync(this.#journal, { force: true });
    this.#snapshotStamp = this.#currentStamp();
    this.#snapshotSize = text.length;
    this.#journalSize = 0;
  }

  #currentStamp(): string | undefined {
    try {
      const stats = statSync(this.snapshot, { bigint: true, throwIfNoEntry: false });
      return stats && `${stats.ino}/${stats.ctimeNs}/${stats.size}`;
    } catch (error) {
      throw new InputError(`cannot read the saved state: ${causeOf(error)}`, { file: this.snapshot });
    }
  }

  /** Counts the whole lines as read. */
  #parseJournal(bytes: Buffer): StateChange[] {
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    const changes = bytes.toString('utf8', 0, end).split('\n').slice(0, -1).map(parseJson);
    if (!changes.every(isChange)) throw damagedState('a line is unreadable', this.#journal);
    this.#journalSize += end;
    return changes;
  }

  #parseSnapshot(saved: unknown): Sections {
    const damaged = (what: string): InputError => damagedState(what, this.snapshot);
    if (!isRecord(saved) || saved.format !== FORMAT) throw damaged('it is not the JSON that MtpSim writes');
    if (typeof saved.version !== 'number' || saved.version < 1) throw damaged('it has no version number');
    if (saved.version !== STATE_VERSION) {
      const found = `this saved state has version ${quote(String(saved.version))}`;
      throw new InputError(`${found}, but this MtpSim reads version ${STATE_VERSION}; upgrade MtpSim`, {
        file: this.snapshot,
      });
    }
    if (!isRecord(saved.sections)) throw damaged('it has no sections');
    return new Map(
      Object.entries(saved.sections).map(([name, section]) => {
        if (!isRecord(section)) throw damaged(`section ${quote(name)} is unreadable`);
        return [name, new Map(Object.entries(section))];
      }),
    );
  }
}
