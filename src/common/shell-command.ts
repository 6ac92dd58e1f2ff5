/** Writes words as one line, with no control character in it, that any POSIX shell reads back as those words. */
import { printable } from './text.ts';

/** XML cannot hold the last two, and the line also goes into JUnit reports. */
const isShowable = (text: string): boolean => printable(text) === text && !/[\ufffe\uffff]/.test(text);

const PRINTF_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\t': '\\t', '\\': '\\\\', '%': '%%' };

/** A shell starts with a space, a tab and a newline in IFS. */
// biome-ignore lint/suspicious/noTemplateCurlyInString: the shell expands it
const NEWLINE = '${IFS#??}';

const singleQuoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

const octal = (character: string): string =>
  Array.from(Buffer.from(character), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');

function printfFormat(text: string): string {
  const escaped = Array.from(text, (each) => PRINTF_ESCAPES[each] ?? (isShowable(each) ? each : octal(each)));
  // printf would take a leading dash for an option, and an interactive bash may take "!" for a history reference.
  return escaped.join('').replace(/^-|[!']/g, octal);
}

/** Debian's sh has no $'…', so printf makes the characters. $(…) drops newlines at the end, so those are put back. */
function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (isShowable(word)) return singleQuoted(word);
  let end = word.length;
  while (word[end - 1] === '\n') end--;
  return `"$(printf '${printfFormat(word.slice(0, end))}')${NEWLINE.repeat(word.length - end)}"`;
}

export const shellCommand = (words: readonly string[]): string => words.map(shellWord).join(' ');
