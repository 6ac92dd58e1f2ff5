/** A dump's lists become objects many times the size of their text. Real dumps stay far below these limits. */
import { InputError } from '../../common/errors.ts';
import { countMatches } from '../../common/long-text.ts';

export const MAX_DUMP_LINES = 500_000;
/** A web form may have joined all the lines into one. */
export const MAX_DUMP_LINE_LENGTH = 2 ** 20;
/** Numbers, codes and quoted strings, outside the hex dumps of a debug log. */
export const MAX_DUMP_VALUES = 1_000_000;
/** Of formats and their properties, of storages, of settings and so on. */
export const MAX_DUMP_ENTRIES = 10_000;

export const tooMany = (limit: number, what: string): InputError =>
  new InputError(`holds more than ${limit} ${what}; keep only the part that describes the device`);

export function requireFewValues(texts: readonly string[]): void {
  const count = texts.reduce((total, text) => total + countMatches(text, /\d+|\b[a-f]{4}\b|'[^'\d\n]{0,254}'/gi), 0);
  if (count > MAX_DUMP_VALUES) throw tooMany(MAX_DUMP_VALUES, 'values');
}

function bounded<Entry>(entries: Iterable<Entry>): Entry[] {
  const all: Entry[] = [];
  for (const entry of entries)
    if (all.push(entry) > MAX_DUMP_ENTRIES) throw tooMany(MAX_DUMP_ENTRIES, 'entries in one list');
  return all;
}

/** The matches of a global pattern. */
export const entriesIn = (text: string, pattern: RegExp): RegExpExecArray[] => bounded(text.matchAll(pattern));

interface Block {
  readonly head: RegExpExecArray;
  readonly body: string;
}

/** Each match of a global pattern, with the text from its end to the next match. */
export function* eachBlock(text: string, pattern: RegExp): Generator<Block> {
  let head: RegExpExecArray | undefined;
  for (const next of text.matchAll(pattern)) {
    if (head) yield { head, body: text.slice(head.index + head[0].length, next.index) };
    head = next;
  }
  if (head) yield { head, body: text.slice(head.index + head[0].length) };
}

export const blocksIn = (text: string, pattern: RegExp): Block[] => bounded(eachBlock(text, pattern));
