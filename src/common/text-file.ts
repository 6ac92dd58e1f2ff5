/** The one place where a user's text file becomes a string. */

import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { causeOf, InputError, type Warn, withPlace } from './errors.ts';
import { join, replace, split } from './long-text.ts';
import { formatSize } from './parse.ts';

export const MAX_TEXT_FILE_SIZE = 16 * 2 ** 20;

/** A file that was converted to CRLF twice has CR CR LF. */
const LINE_END = /\r{0,2}\n|\r/g;

/** Windows-1252 differs from Latin-1 only here, from 0x80 on. Node's own decoder treats the two as one. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const decodeWindows1252 = (latin1: string): string =>
  replace(latin1, /[\x80-\x9f]/g, ([character]) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));

/** UTF-16 shows by its byte-order mark, or by the zero half of the first character. */
function utf16Order([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

function decodeStrictly(bytes: Buffer, encoding: string): string | undefined {
  // Making the first TextDecoder takes a noticeable part of a start.
  if (encoding === 'utf-8') return isUtf8(bytes) ? bytes.toString().replace(/^\ufeff/, '') : undefined;
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Two editors can leave two encodings in one file, so each line that is UTF-8 is read as that, and any other as
 * Windows-1252. The lines are given as Latin-1.
 */
export function decodeByLine(lines: Iterable<string>, onFirstGuess?: (line: number) => void): string {
  function* decoded(): Generator<string> {
    let line = 0;
    let guesses = 0;
    for (const latin1 of lines) {
      line++;
      const bytes = /[\x80-\xff]/.test(latin1) ? Buffer.from(latin1, 'latin1') : undefined;
      if (!bytes || isUtf8(bytes)) {
        yield bytes?.toString() ?? latin1;
        continue;
      }
      if (guesses++ === 0) onFirstGuess?.(line);
      yield decodeWindows1252(latin1);
    }
  }
  return join(decoded(), '\n');
}

function decode(bytes: Buffer, file: string, warn: Warn): string {
  const utf16 = utf16Order(bytes);
  const unicode = decodeStrictly(bytes, utf16 ?? 'utf-8');
  if (unicode !== undefined) return unicode;
  if (utf16) throw new InputError('this file is damaged UTF-16, or not text; save it as UTF-8', { file });

  const latin1 = bytes.toString('latin1');
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/i.exec(latin1)?.[1];
  if (declared && /^(windows-1252|cp1252|iso-8859-1|latin-?1)$/i.test(declared)) return decodeWindows1252(latin1);
  const asDeclared = declared && !/^utf/i.test(declared) ? decodeStrictly(bytes, declared) : undefined;
  if (asDeclared !== undefined) return asDeclared;

  const warning = 'this is not UTF-8, so it is read as Windows-1252; if that is wrong, save it as UTF-8';
  return decodeByLine(split(latin1, LINE_END), (line) => warn(withPlace({ file, line }, warning)));
}

/** Returns the text with `\n` as its only line end. */
export function decodeText(bytes: Buffer, file: string, warn: Warn): string {
  const text = decode(bytes, file, warn).replace(/^\ufeff+/, '');
  // DOS editors end a file with Ctrl-Z, and interrupted saves leave zeros.
  let end = text.length;
  while (end > 0 && '\0\x1a'.includes(text.charAt(end - 1))) end--;
  const body = text.slice(0, end);
  if (body.includes('\0')) throw new InputError('this is not a text file; save it as UTF-8', { file });
  return body.includes('\r') ? replace(body, LINE_END, '\n') : body;
}

const tooLarge = (file: string): InputError =>
  new InputError(`this file is larger than ${formatSize(MAX_TEXT_FILE_SIZE)}; is it the right one?`, { file });

export async function readBoundedStream(stream: AsyncIterable<Buffer>, file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let total = 0;
  for await (const chunk of stream) {
    total += chunk.length;
    if (total > MAX_TEXT_FILE_SIZE) throw tooLarge(file);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads pipes too, so the limit counts bytes and does not trust a size. */
export function readBounded(path: string | number, file: string): Buffer {
  const chunks: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = typeof path === 'number' ? path : openSync(path, 'r');
    for (let total = 0; total <= MAX_TEXT_FILE_SIZE; ) {
      const chunk = Buffer.allocUnsafe(64 * 1024);
      const count = readSync(descriptor, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
  } catch (error) {
    throw new InputError(`cannot read this file: ${causeOf(error)}`, { file });
  } finally {
    if (descriptor !== undefined && descriptor !== path) closeSync(descriptor);
  }
  throw tooLarge(file);
}

export const readTextFile = (file: string, warn: Warn): string => decodeText(readBounded(file, file), file, warn);
