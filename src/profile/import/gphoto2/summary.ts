/** The formats, abilities and storages in `gphoto2 --summary`. */

import { listed, quote } from '../../../common/text.ts';
import { Operation } from '../../../protocol/codes.ts';
import type { StorageProfile } from '../../profile.ts';
import type { DumpedFormat } from '../dump.ts';
import { gphoto2Format } from '../format-names.ts';
import { blocksIn, entriesIn } from '../limits.ts';
import { found, hexNumber, printedSize, printedString } from '../printed.ts';
import { ABILITIES, ACCESS, DENIAL, FILESYSTEMS, LABELS, type Meanings, NONE, STORAGE_TYPES } from './words.ts';

const MAX_WORDS_PER_NAME = 4;

/** Capture formats are parted by spaces, which their names contain too, so the longest name that fits is taken. */
function readFormatNames(text: string, unknown: Set<string>): number[] {
  const codes: number[] = [];
  for (const [part] of entriesIn(text, /[^,]+/g)) {
    const words = entriesIn(part, /\S+/g).map(([word]) => word);
    const strays: string[] = [];
    for (let start = 0; start < words.length; ) {
      let count = Math.min(MAX_WORDS_PER_NAME, words.length - start);
      const codeOf = (): number | undefined => gphoto2Format(words.slice(start, start + count).join(' '));
      while (count > 1 && codeOf() === undefined) count--;
      const code = codeOf();
      if (code === undefined) strays.push(words[start] ?? '');
      else codes.push(code);
      start += count;
    }
    if (strays.length > 0) unknown.add(strays.join(' '));
  }
  return codes;
}

/** `JPEG/3801: dc01/StorageID dc02/ObjectFormat`, of which mail wraps the line. */
function readObjectProperties(text: string): DumpedFormat[] {
  const formats = new Map<number, DumpedFormat>();
  for (const [, digits = '', list = ''] of text.matchAll(/\S\/([\da-f]{4}):(?=\s)((?:\s+[\da-f]{4}\/\S+)*)/g)) {
    const code = hexNumber(digits);
    const properties = entriesIn(list, /\s([\da-f]{4})\//g).map(([, each = '']) => hexNumber(each));
    if (!formats.has(code) && [0x3, 0xb].includes(code >> 12)) formats.set(code, { code, properties });
  }
  return [...formats.values()];
}

export interface FormatSummary {
  readonly captureFormats: number[] | undefined;
  readonly formats: DumpedFormat[] | undefined;
  readonly notes: string[];
}

export function readFormats(text: string): FormatSummary {
  const unknown = new Set<string>();
  const captureFormats = found(text, LABELS.captureFormats, (names) => readFormatNames(names, unknown));
  const described = readObjectProperties(text);
  // Lines that follow without an indent or a colon are the rest of a wrapped list.
  const wrapped = new RegExp(`${LABELS.displayFormats.source.replace('(.*)$', '')}(.*(?:\\n[^\\s:][^:\\n]*$)*)`, 'imu');
  const formats =
    described.length > 0
      ? described
      : found(text, wrapped, (names) => readFormatNames(names, unknown))?.map((code) => ({ code }));
  const names = [...unknown].slice(0, 10).map(quote);
  const notes = names.length > 0 ? [`No format code is known for ${listed(names)}, so that is left out.`] : [];
  return { captureFormats, formats, notes };
}

export function readAbilities(text: string, formats: readonly DumpedFormat[] = []): Map<number, boolean> {
  const lines = text
    .split('\n')
    .filter((line) => line.length < 200 && line.split(',').length > 2 && !line.includes(':'));
  const phraseLike = (pattern: RegExp): string | undefined => {
    for (const line of lines)
      for (const phrase of line.split(',')) if (pattern.test(phrase.trim())) return phrase.trim();
    return undefined;
  };
  const abilities = new Map<number, boolean>();
  for (const [operations, pattern] of ABILITIES) {
    const phrase = phraseLike(pattern);
    if (phrase) for (const operation of operations) abilities.set(operation, !DENIAL.test(phrase));
  }
  if (formats.some(({ properties }) => properties)) {
    const { GetObjectPropsSupported, GetObjectPropDesc, GetObjectPropValue, SetObjectPropValue } = Operation;
    for (const operation of [GetObjectPropsSupported, GetObjectPropDesc, GetObjectPropValue, SetObjectPropValue])
      abilities.set(operation, true);
  }
  return abilities;
}

/** A value that gphoto2 has no word for is "Unknown: 0x8001". */
const meaning = (text: string | undefined, meanings: Meanings): number | undefined =>
  found(text, /0x([\da-f]{4})/, hexNumber) ?? meanings.find(([pattern]) => pattern.test(text ?? ''))?.[1];

const string = (text: string): string => (NONE.test(text.trim()) ? '' : printedString(text));

/** The eight fields come in one order, whatever their labels. */
function readStorage(digits: string, block: string): StorageProfile {
  const fields = block.split('\n').flatMap((line) => /^[^:]*: ?(.*)/.exec(line)?.[1] ?? []);
  const sizes = fields.slice(0, 8).findIndex((field, index) => index >= 3 && /^-?\d+ \(\d+ \S+\)/.test(field));
  // Counting back from the sizes allows for a volume label that someone took out.
  const end = sizes < 0 ? 5 : sizes;
  const [description, volume] = fields.slice(0, end - 3).map(string);
  const [type, filesystem, access, capacity, free, freeObjects] = fields.slice(end - 3);
  return {
    id: hexNumber(digits),
    description,
    volume,
    type: meaning(type, STORAGE_TYPES),
    filesystem: meaning(filesystem, FILESYSTEMS),
    access: meaning(access, ACCESS),
    capacity: found(capacity, /^(-?\d{1,20}) \(/, printedSize),
    free: found(free, /^(-?\d{1,20}) \(/, printedSize),
    freeObjects: found(freeObjects, /^(-?\d{1,10})\s*$/, (count) => Number(count) >>> 0),
  };
}

export function readStorages(text: string): StorageProfile[] | undefined {
  const storages = new Map<string, StorageProfile>();
  for (const { head, body } of blocksIn(text, /^[ \t]*store_([\da-f]{8}):[ \t]*$/gm)) {
    const digits = head[1] ?? '';
    if (!storages.has(digits)) storages.set(digits, readStorage(digits, body));
  }
  return storages.size > 0 || LABELS.storages.test(text) ? [...storages.values()] : undefined;
}
