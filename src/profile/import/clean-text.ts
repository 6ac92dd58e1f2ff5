/** Undoes what terminals, mail programs, web forms and bug trackers do to a dump on its way. */

import { isUtf8 } from 'node:buffer';
import { stripVTControlCharacters } from 'node:util';
import { join, linesOf, replace, split } from '../../common/long-text.ts';
import { decodeByLine, decodeText } from '../../common/text-file.ts';
import { MAX_DUMP_LINE_LENGTH, MAX_DUMP_LINES, tooMany } from './limits.ts';

const ignore = (): void => {};

const isUtf16 = (bytes: Buffer): boolean =>
  /^(\xff\xfe|\xfe\xff|\0[^\0]\0|[^\0]\0.\0)/s.test(bytes.toString('latin1', 0, 4));

/** Whether some of the dump is read in a code page that is only a guess. */
export const hasGuessedEncoding = (bytes: Buffer): boolean => !isUtf16(bytes) && !isUtf8(withoutQuotedPrintable(bytes));

function boundedLines(lines: Iterable<string>): string[] {
  const all: string[] = [];
  for (const line of lines) {
    if (line.length > MAX_DUMP_LINE_LENGTH) throw tooMany(MAX_DUMP_LINE_LENGTH, 'characters in a line');
    if (all.push(line) > MAX_DUMP_LINES) throw tooMany(MAX_DUMP_LINES, 'lines');
  }
  return all;
}

/** The tools print a device's stray bytes as they are, so one bad line must not decide how the others are read. */
function decode(bytes: Buffer, file: string): string {
  if (isUtf16(bytes)) return decodeText(bytes.subarray(0, bytes.length & ~1), file, ignore);
  return decodeByLine(split(replace(bytes.toString('latin1'), /\0+/g, ''), /\r{0,8}\n|\r/g));
}

/** Mail as it is stored: long lines end in `=`, and other bytes are `=` and two hex digits. */
function withoutQuotedPrintable(bytes: Buffer): Buffer {
  const text = bytes.toString('latin1');
  if (!/=\r?\n/.test(text) || !/quoted-printable|ID=3D|=20\r?\n/i.test(text)) return bytes;
  const plain = replace(text, /=(?:\r?\n|([\dA-F]{2}))/g, ([, digits]) =>
    digits ? String.fromCharCode(Number.parseInt(digits, 16)) : '',
  );
  return Buffer.from(plain, 'latin1');
}

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' };

const withoutHtml = (text: string): string =>
  text
    .replace(/<\/?(?:pre|code|p|div|span|a|font|tt|b|i)(?: [^<>\n]{0,300})?>/g, '')
    .replace(/&(?:amp;)*(?:#(x[\da-f]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos|nbsp));/gi, (_, code?: string, name = '') =>
      code ? String.fromCodePoint(Number(`0${code}`) || 0x20) : (ENTITIES[name.toLowerCase()] ?? ''),
    );

/** A mail's quote marks, and what `gphoto2 --debug` puts first: the time, the function and the log level. */
const LINE_PREFIX = /^(?:[ \t]*>)+ ?|^[ \t]*\d+\.\d{6} +\S+? *\(\d\): ?/gm;

/** The marks of a patch, a comment or a table, which count only if most lines have them. */
function withoutMargin(lines: readonly string[]): readonly string[] {
  const filled = lines.filter((line) => line.trim());
  const mark = ['+', '#', '|', '//'].find(
    (each) => filled.filter((line) => line.startsWith(each)).length > filled.length / 2,
  );
  return mark ? lines.map((line) => (line.startsWith(mark) ? line.slice(mark.length) : line)) : lines;
}

/** A space at the end of a line is the device's only if the other lines have none. */
function withoutPadding(lines: readonly string[]): readonly string[] {
  const isPadded = lines.filter((line) => line.endsWith(' ')).length > lines.length / 2;
  return isPadded ? lines.map((line) => line.trimEnd()) : lines;
}

function* cleanLines(text: string): Generator<string> {
  for (const line of boundedLines(linesOf(text))) {
    const plain = withoutHtml(stripVTControlCharacters(line))
      .replace(/[\u00a0\u2007\u202f]/g, ' ')
      .replace(/[\ufeff\u200b]|[^\P{Cc}\t\n]/gu, '');
    // A debug log may itself be quoted.
    yield plain.replace(LINE_PREFIX, '').replace(LINE_PREFIX, '');
  }
}

export function cleanText(bytes: Buffer, file: string): string {
  const text = replace(decode(withoutQuotedPrintable(bytes), file), /<br ?\/?>\n?/gi, '\n');
  // A character reference may have stood for a line end.
  const lines = boundedLines(linesOf(join(cleanLines(text), '\n')));
  return withoutPadding(withoutMargin(lines)).join('\n');
}
