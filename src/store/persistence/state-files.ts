/**
 * The files of a state folder. `state.json` is only ever replaced whole. Changes go first to a journal beside it,
 * one line each, so that saving costs the same however much is saved, and a killed run loses nothing.
 *
 * Version 1 holds every array as text. Version 2 holds the long ones as files, and is written only while they are too
 * much for text. The snapshot's version applies to its journal too.
 */

import { isUtf8 } from 'node:buffer';
import {
  appendFileSync,
  closeSync,
  fsyncSync,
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
import { ArrayFiles, isLink, UnreadableArrayError } from './array-files.ts';
import { arrayAsText, arrayFromText } from './array-text.ts';
import { parseLargeJson } from './large-json.ts';
import { type PackedArray, packedArraysIn, stringify } from './packed-array.ts';

const TEXT_VERSION = 1;
export const STATE_VERSION = 2;
const FORMAT = 'mtpsim-state';
const DRAFT = /^state\.json\.\d+\.tmp$/;
const NEWLINE = 0x0a;

/** A journal is folded in once it outgrows both this and the snapshot, so a change costs the same on average. */
export const MAX_JOURNAL_SIZE = 4 * 2 ** 20;

/** Only arrays of this many bytes get files. */
export const MIN_ARRAY_FILE_SIZE = 1024;
/** A snapshot has version 2 if such arrays come to more than this. Their text is about four times as long. */
export const MAX_TEXT_ARRAYS_SIZE = 4 * 2 ** 20;
const WRITE_SIZE = 2 ** 16;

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

const needsFile = ({ bytes }: PackedArray): boolean => bytes.length >= MIN_ARRAY_FILE_SIZE;
const longArraysIn = (saved: unknown): PackedArray[] => packedArraysIn(saved).filter(needsFile);
const longArraysOf = (sections: Sections): PackedArray[] =>
  longArraysIn([...sections.values()].map((section) => [...section.values()]));
const sizeOf = (arrays: readonly PackedArray[]): number => arrays.reduce((sum, { bytes }) => sum + bytes.length, 0);

/** False if an editor has saved the snapshot, which must then be decoded in the heap. */
const isAsWritten = (snapshot: Buffer): boolean =>
  snapshot.toString('latin1', 0, 2) === '{"' && snapshot.at(-1) === NEWLINE && isUtf8(snapshot);

function writePieces(file: string, pieces: Iterable<string>): void {
  const descriptor = openSync(file, 'w');
  try {
    let pending = '';
    for (const piece of pieces) {
      pending += piece;
      if (pending.length < WRITE_SIZE) continue;
      writeFileSync(descriptor, pending);
      pending = '';
    }
    writeFileSync(descriptor, pending);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** All but `loadWithoutLock` need the folder's lock. */
export class StateFiles {
  readonly snapshot: string;
  readonly #journal: string;
  readonly #folder: string;
  readonly #warn: Warn;
  readonly #renewLock: () => void;
  readonly #arrays: ArrayFiles;
  #version = TEXT_VERSION;
  /** Tells the snapshot that was last read or written from any that has replaced it. Undefined if there was none. */
  #snapshotStamp: string | undefined;
  #snapshotSize = 0;
  /** How much of the journal has been read or written. */
  #journalSize = 0;
  /** The bytes of the long arrays in each, as text or as files. */
  #snapshotArraysSize = 0;
  #journalArraysSize = 0;
  #mustLoadAgain = false;

  constructor(folder: string, warn: Warn, renewLock: () => void) {
    this.#renewLock = renewLock;
    this.#arrays = new ArrayFiles(folder);
    this.#folder = folder;
    this.#warn = warn;
    this.snapshot = join(folder, 'state.json');
    this.#journal = join(folder, 'state.journal');
  }

  /**
   * For start-up, since a run may never change anything. Another run may be folding the journal while it is read here.
   */
  loadWithoutLock(): Sections {
    for (let failedStamp: string | undefined; ; failedStamp = this.#snapshotStamp) {
      try {
        const sections = this.load();
        this.#mustLoadAgain = this.#journalSize > 0;
        return sections;
      } catch (error) {
        // Another run's fold may have removed the array's file. Only a second failure on one snapshot is damage.
        const isMissingArray = error instanceof InputError && error.cause instanceof UnreadableArrayError;
        if (!isMissingArray || failedStamp === this.#snapshotStamp) throw error;
      }
    }
  }

  load(): Sections {
    this.#mustLoadAgain = false;
    // The stamp comes first, so that a snapshot that is replaced while it is read counts as unread.
    this.#snapshotStamp = this.#currentStamp();
    this.#journalSize = 0;
    this.#journalArraysSize = 0;
    const snapshot = readIfPresent(this.snapshot);
    // A journal without a snapshot means that the user deleted the snapshot to start afresh.
    if (!snapshot) return new Map();
    this.#snapshotSize = snapshot.length;
    const json = isAsWritten(snapshot) ? snapshot : Buffer.from(decodeText(snapshot, this.snapshot, this.#warn));
    const sections = this.#parseSnapshot(this.#parse(json, this.snapshot));
    const arrays = longArraysOf(sections);
    this.#snapshotArraysSize = sizeOf(arrays);
    this.#arrays.retain(this.#version === TEXT_VERSION ? [] : arrays);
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

  /** `sections` must already include the change. */
  save(change: StateChange, sections: Sections): void {
    // The snapshot carries the version, so it must exist.
    if (this.#snapshotStamp === undefined) {
      rmSync(this.#journal, { force: true });
      this.fold(new Map());
    }
    const arraysSize = sizeOf(longArraysIn(change));
    this.#journalArraysSize += arraysSize;
    // Twice the limit, or a state just below it would be folded at every change.
    const isTooMuchText = this.#snapshotArraysSize + this.#journalArraysSize > 2 * MAX_TEXT_ARRAYS_SIZE;
    const needsVersion2 = this.#version === TEXT_VERSION && arraysSize > 0 && isTooMuchText;
    if (!needsVersion2) this.#append(change);
    if (needsVersion2 || this.#isJournalLong) this.fold(sections);
  }

  /** Applying a journal twice gives the same result, so a kill between these steps does no harm. */
  fold(sections: Sections): void {
    const arrays = longArraysOf(sections);
    const version = sizeOf(arrays) > MAX_TEXT_ARRAYS_SIZE ? STATE_VERSION : TEXT_VERSION;
    const draft = `${this.snapshot}.${process.pid}.tmp`;
    try {
      writePieces(draft, this.#snapshotPieces(sections, version));
      renameSync(draft, this.snapshot);
    } finally {
      // Also removes the files that killed runs left.
      for (const name of readdirSync(this.#folder)) if (DRAFT.test(name)) rmSync(join(this.#folder, name));
    }
    rmSync(this.#journal, { force: true });
    this.#arrays.retain(version === TEXT_VERSION ? [] : arrays);
    this.#arrays.removeUnused();
    this.#version = version;
    this.#snapshotStamp = this.#currentStamp();
    this.#snapshotSize = statSync(this.snapshot).size;
    this.#snapshotArraysSize = sizeOf(arrays);
    this.#journalSize = 0;
    this.#journalArraysSize = 0;
  }

  /** Arrays count too, since only a fold removes the files of those that were replaced. */
  get #isJournalLong(): boolean {
    return (
      this.#journalSize > Math.max(MAX_JOURNAL_SIZE, this.#snapshotSize) ||
      this.#journalArraysSize > Math.max(MAX_JOURNAL_SIZE, this.#snapshotArraysSize)
    );
  }

  #append(change: StateChange): void {
    const line = Buffer.from(`${this.#stringify(change, this.#version)}\n`);
    appendFileSync(this.#journal, line);
    this.#journalSize += line.length;
  }

  /** An entry at a time, so that the whole text is never in the heap. */
  *#snapshotPieces(sections: Sections, version: number): Generator<string> {
    yield `{"format":"${FORMAT}","version":${version},"sections":{`;
    for (const [index, [name, section]] of [...sections].entries()) {
      yield `${index > 0 ? ',' : ''}${JSON.stringify(name)}:{`;
      let comma = '';
      for (const [key, value] of section) {
        yield `${comma}${JSON.stringify(key)}:${this.#stringify(value, version)}`;
        comma = ',';
      }
      yield '}';
    }
    yield '}}\n';
  }

  /** Also writes the files that the text names. */
  #stringify(saved: unknown, version: number): string {
    return stringify(saved, (array) => {
      this.#renewLock();
      return version !== TEXT_VERSION && needsFile(array) ? this.#arrays.write(array) : arrayAsText(array);
    });
  }

  /** Undefined if it is not JSON. */
  #parse(json: Buffer, file: string): unknown {
    try {
      return parseLargeJson(json, (key, saved) => {
        this.#renewLock();
        if (isLink(saved)) return this.#arrays.read(saved);
        return (Array.isArray(saved) && arrayFromText(key, saved)) || saved;
      });
    } catch (cause) {
      throw cause instanceof UnreadableArrayError ? Object.assign(damagedState(cause.message, file), { cause }) : cause;
    }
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
    const changes: StateChange[] = [];
    let start = 0;
    for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
      const change = this.#parse(bytes.subarray(start, end), this.#journal);
      if (!isChange(change)) throw damagedState('a line is unreadable', this.#journal);
      changes.push(change);
      start = end + 1;
    }
    this.#journalSize += start;
    this.#journalArraysSize += sizeOf(longArraysIn(changes));
    return changes;
  }

  #parseSnapshot(saved: unknown): Sections {
    const damaged = (what: string): InputError => damagedState(what, this.snapshot);
    if (!isRecord(saved) || saved.format !== FORMAT) throw damaged('it is not the JSON that MtpSim writes');
    if (typeof saved.version !== 'number' || saved.version < 1) throw damaged('it has no version number');
    if (saved.version !== TEXT_VERSION && saved.version !== STATE_VERSION) {
      const found = `this saved state has version ${quote(String(saved.version))}`;
      throw new InputError(`${found}, but this MtpSim reads up to version ${STATE_VERSION}; upgrade MtpSim`, {
        file: this.snapshot,
      });
    }
    this.#version = saved.version;
    if (!isRecord(saved.sections)) throw damaged('it has no sections');
    return new Map(
      Object.entries(saved.sections).map(([name, section]) => {
        if (!isRecord(section)) throw damaged(`section ${quote(name)} is unreadable`);
        return [name, new Map(Object.entries(section))];
      }),
    );
  }
}
