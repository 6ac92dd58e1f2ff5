/** Paths that stand for many files, with a shell's numeric ranges: `DCIM/IMG_{0001..9999}.JPG`. */
import { InputError } from '../common/errors.ts';
import { parseSize } from '../common/parse.ts';
import { quote } from '../common/text.ts';
import { MAX_PATH_DEPTH, whyNotAName } from '../protocol/names.ts';

/** The names that one segment of a path stands for. */
export interface NamePattern {
  readonly count: number;
  name(index: number): string;
}

/** Content that a store starts with, and that is on no disk. */
export interface Seed {
  readonly path: readonly NamePattern[];
  /** The file's bytes; or the size of a file whose bytes are computed; or null for a folder. */
  readonly content: Uint8Array | number | null;
}

export const MAX_GENERATED_OBJECTS = 100_000_000;
export const MAX_GENERATED_PER_FOLDER = 10_000_000;

/** Linux's PATH_MAX. It also bounds the number of ranges. */
export const MAX_PATH_LENGTH = 4096;

/** A profile's content may have a million of these, and a closure for each would take four times the memory. */
class LiteralName implements NamePattern {
  readonly #name: string;

  constructor(name: string) {
    this.#name = name;
  }

  get count(): number {
    return 1;
  }

  name(): string {
    return this.#name;
  }
}

const literal = (name: string): NamePattern => new LiteralName(name);

function parseSegment(segment: string): NamePattern {
  const match = /\{(\d{1,15})\.\.(\d{1,15})\}/.exec(segment);
  if (!match) return literal(segment);
  const [range, first = '', last = ''] = match;
  if (Number(last) < Number(first)) throw new InputError(`has the range ${range}, which runs backwards; swap its ends`);
  const width = /^0\d/.test(first) ? Math.max(first.length, last.length) : 0;
  const prefix = segment.slice(0, match.index);
  const rest = parseSegment(segment.slice(match.index + range.length));
  return {
    count: (Number(last) - Number(first) + 1) * rest.count,
    name(index) {
      const number = String(Number(first) + Math.floor(index / rest.count)).padStart(width, '0');
      return [prefix, number, rest.name(index % rest.count)].join('');
    },
  };
}

/** Every folder of a rule holds the same names, so they share the strings. */
function sharingNames(pattern: NamePattern): NamePattern {
  const names: string[] = [];
  return { count: pattern.count, name: (index) => (names[index] ??= pattern.name(index)) };
}

export const countOf = (path: readonly NamePattern[]): number => path.reduce((total, { count }) => total * count, 1);

function parsePath(text: string, parse: (segment: string) => NamePattern): NamePattern[] {
  if (text.length > MAX_PATH_LENGTH)
    throw new InputError(`${quote(text)} is too long; use up to ${MAX_PATH_LENGTH} characters`);
  const path = text.split(/[/\\]/).filter(Boolean).map(parse);
  if (path.length === 0) throw new InputError(`${quote(text)} names no file; write a path such as Music/a.mp3`);
  if (path.length > MAX_PATH_DEPTH)
    throw new InputError(`${quote(text)} is too deep; use up to ${MAX_PATH_DEPTH} levels`);
  for (const pattern of path) {
    const problem = whyNotAName(pattern.name(pattern.count - 1));
    if (problem) throw new InputError(`${quote(text)} cannot be a path in a store: ${problem}`);
  }
  if (countOf(path) > MAX_GENERATED_OBJECTS || path.some(({ count }) => count > MAX_GENERATED_PER_FOLDER)) {
    const limits = `${MAX_GENERATED_PER_FOLDER} in a folder and ${MAX_GENERATED_OBJECTS} in all`;
    throw new InputError(`${quote(text)} stands for too many files; the most is ${limits}`);
  }
  const firstRange = path.findIndex(({ count }) => count > 1);
  const isRepeated = (pattern: NamePattern, depth: number): boolean =>
    firstRange >= 0 && depth > firstRange && !(pattern instanceof LiteralName);
  return path.map((pattern, depth) => (isRepeated(pattern, depth) ? sharingNames(pattern) : pattern));
}

/** One file or folder, at a path that is taken as it is. */
export const literalSeed = (path: string, content: Seed['content']): Seed => ({
  path: parsePath(path, literal),
  content,
});

/** `PATH SIZE`, or `PATH/` for empty folders. */
export function parseGenerate(rule: string): Seed {
  const text = rule.trim();
  if (/[/\\]$/.test(text)) return { path: parsePath(text, parseSegment), content: null };
  const [, path, size] = /^(.*\S)\s+(\d[\d.,_]*\s?[a-z]*|0x[\da-f]+)$/i.exec(text) ?? [];
  if (!path || !size) {
    throw new InputError(`${quote(text)} needs a path and then a size; write it like DCIM/IMG_{0001..0500}.JPG 2MB`);
  }
  return { path: parsePath(path.replace(/^"(.*)"$/, '$1'), parseSegment), content: parseSize(size) };
}
