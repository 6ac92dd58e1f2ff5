/**
 * Parses JSON that would not fit the heap as one string. A long object or array is cut at its commas, `JSON.parse` reads
 * each piece, and a reviver shrinks that piece before the next is read.
 */
import { isAscii } from 'node:buffer';

/** As for `JSON.parse`: it is given each object and array after its members, and returns what stands for it. */
export type Reviver = (key: string, value: object) => unknown;

export const MAX_PIECE_SIZE = 16 * 2 ** 20;
const MAX_DEPTH = 32;
const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,:[]{}');
const WHITESPACE: ReadonlySet<number | undefined> = new Set(Buffer.from(' \t\r\n'));

function trim(bytes: Buffer): Buffer {
  let [start, end] = [0, bytes.length];
  while (WHITESPACE.has(bytes[start])) start++;
  while (end > start && WHITESPACE.has(bytes[end - 1])) end--;
  return bytes.subarray(start, end);
}

function closingQuote(bytes: Buffer, opening: number): number {
  for (let at = bytes.indexOf('"', opening + 1); at >= 0; at = bytes.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (bytes[at - backslashes - 1] === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  throw new SyntaxError('a string does not end');
}

/** Cuts at each separator that is outside all strings and brackets. */
function* split(bytes: Buffer, separator: number | undefined): Generator<Buffer> {
  let start = 0;
  for (let at = 0, depth = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) at = closingQuote(bytes, at);
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    else if (byte === separator && depth === 0) {
      yield bytes.subarray(start, at);
      start = at + 1;
    }
  }
  yield bytes.subarray(start);
}

/** Several times faster than giving the reviver to `JSON.parse`. */
function reviveAll(key: string, value: unknown, revive: Reviver, depth: number): unknown {
  if (typeof value !== 'object' || !value) return value;
  if (depth > MAX_DEPTH) throw new SyntaxError('it is nested too deeply');
  const members = value as Record<string, unknown>;
  if (!Array.isArray(value) || value.some((element) => typeof element === 'object'))
    for (const name of Object.keys(members)) members[name] = reviveAll(name, members[name], revive, depth + 1);
  return revive(key, value);
}

function parseMember(bytes: Buffer, revive: Reviver, depth: number): [string, unknown] {
  const [name, value, extra] = split(bytes, COLON);
  const key: unknown = JSON.parse(String(name));
  if (typeof key !== 'string' || !value || extra) throw new SyntaxError('a member is not a name and a value');
  return [key, parse(key, value, revive, depth)];
}

function parse(key: string, padded: Buffer, revive: Reviver, depth: number): unknown {
  const bytes = trim(padded);
  if (bytes.length > MAX_PIECE_SIZE && depth <= MAX_DEPTH) {
    const [first, inside, last] = [bytes[0], bytes.subarray(1, -1), bytes.at(-1)];
    const pieces = trim(inside).length > 0 ? split(inside, COMMA) : [];
    if (first === OPEN_ARRAY && last === CLOSE_ARRAY) {
      const elements = Array.from(pieces, (piece, index) => parse(String(index), piece, revive, depth + 1));
      return revive(key, elements);
    }
    if (first === OPEN_OBJECT && last === CLOSE_OBJECT)
      return revive(key, Object.fromEntries(Array.from(pieces, (piece) => parseMember(piece, revive, depth + 1))));
    // Node keeps a long Latin-1 string outside the heap.
    if (first === QUOTE && last === QUOTE && isAscii(inside) && !inside.includes('\\') && !inside.includes('"'))
      return inside.toString('latin1');
    if (first !== QUOTE) throw new SyntaxError('it is cut short');
  }
  return reviveAll(key, JSON.parse(bytes.toString()), revive, depth);
}

/** Undefined if the bytes are not JSON in UTF-8. */
export function parseLargeJson(bytes: Buffer, revive: Reviver): unknown {
  try {
    return parse('', bytes, revive, 0);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
