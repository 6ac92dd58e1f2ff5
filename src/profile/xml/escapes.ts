/**
 * A device's string may hold characters that XML 1.0 §2.2 forbids even as references: most control characters, lone
 * surrogates, U+FFFE and U+FFFF. A profile writes each as ␛{001B}. The sign is U+241B, and not a backslash, so that
 * paths and regular expressions need no escapes.
 */
import { hex } from '../../common/text.ts';

/** The second part finds a sign that would otherwise be read as an escape. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]|\u241b(?=\{)/gu;

export const escapeForbidden = (text: string): string =>
  text.replace(FORBIDDEN, (character) => `\u241b{${hex(character.charCodeAt(0)).slice(2)}}`);

export const unescapeForbidden = (text: string): string =>
  text.replace(/\u241b\{([\da-f]{4})\}/gi, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 16)));
