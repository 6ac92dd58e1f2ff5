/**
 * INI text as sections and entries that know their line. `ini` is given one value at a time, because on a whole file
 * it forgets line numbers, nests dotted sections and takes a broken line for a key.
 */

import { dirname, resolve } from 'node:path';
import ini from 'ini';
import { InputError, type Place } from '../common/errors.ts';
import { linesOf } from '../common/long-text.ts';
import { quote } from '../common/text.ts';

export interface IniEntry {
  readonly key: string;
  readonly place: Place;
  /** For numbers, flags and lists, in which any `;` or `#` starts a comment. */
  readonly value: string;
  /** For names, in which a comment must be set off by a space: `Rock; Roll` and `new #1` stay whole. */
  readonly text: string;
  /** For paths: every way of reading the line, longest first. */
  readonly readings: readonly string[];
}

/** Where a relative path in the entry starts. */
export const folderOf = ({ place }: IniEntry): string => dirname(resolve(place.file));

export interface IniSection {
  readonly name: string;
  readonly place: Place;
  readonly entries: IniEntry[];
}

export const MAX_INI_LINES = 100_000;
export const MAX_INI_LINE_LENGTH = 65_536;

const QUOTED = /^(?:"(.*?)"|'(.*?)'|“(.*?)”)\s*(?:[;#].*)?$/s;
const SPACED_COMMENT = /(?:^|\s)(?:;|#(?:\s|$))/;

function parseEntry(line: string, place: Place): IniEntry {
  const equals = line.indexOf('=');
  const key = line
    .slice(0, Math.max(equals, 0))
    .trim()
    .replace(/^(["'])(.*)\1$/, '$2');
  if (!key || line.startsWith('[')) {
    const advice = line.startsWith('[')
      ? 'write [Name] alone on its line'
      : 'write Key=value, or start a comment with ;';
    throw new InputError(`${quote(line)} is neither a section nor a setting; ${advice}`, place);
  }
  const raw = line.slice(equals + 1).trim();
  const quoted = QUOTED.exec(raw)
    ?.slice(1)
    .find((group) => group !== undefined);
  if (quoted !== undefined) return { key, place, value: quoted.trim(), text: quoted, readings: [quoted] };
  if (/^"[^"]*$/.test(raw))
    throw new InputError(`${quote(key)} opens a quote and never closes it; add " at its end`, place);

  const text = (raw.split(SPACED_COMMENT)[0] ?? '').trim();
  return { key, place, value: ini.unsafe(raw), text, readings: [raw, text] };
}

export function parseIni(text: string, file: string): IniSection[] {
  const sections: IniSection[] = [];
  let count = 0;
  let lineNumber = 0;
  for (const untrimmed of linesOf(text)) {
    lineNumber++;
    const line = untrimmed.trim();
    if (line === '' || line.startsWith(';') || line.startsWith('#')) continue;
    const place = { file, line: lineNumber };
    if (++count > MAX_INI_LINES)
      throw new InputError(`this is one too many; use up to ${MAX_INI_LINES} sections and settings`, place);
    if (line.length > MAX_INI_LINE_LENGTH)
      throw new InputError(`this line is too long; use up to ${MAX_INI_LINE_LENGTH} characters`, place);
    const name = /^\[([^\]]*)\]\s*(?:[;#].*)?$/.exec(line)?.[1];
    if (name !== undefined) {
      sections.push({ name: name.trim(), place, entries: [] });
      continue;
    }
    const entry = parseEntry(line, place);
    const section = sections.at(-1);
    if (!section) throw new InputError(`${quote(entry.key)} stands before any section; put [Device] above it`, place);
    section.entries.push(entry);
  }
  return sections;
}
