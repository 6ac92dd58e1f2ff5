/** Command lines and rules are words, with a shell's quotes and none of its expansions. */
import { InputError } from './errors.ts';
import { quote } from './text.ts';

/** Inside double quotes, `\"` and `\\` are escapes. Any other backslash is itself, so Windows paths need no care. */
export function splitWords(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let open: string | undefined;
  for (let index = 0; index < line.length; index++) {
    const character = line.charAt(index);
    if (character === open) {
      open = undefined;
    } else if (open === '"' && character === '\\' && /["\\]/.test(line.charAt(index + 1))) {
      word += line.charAt(++index);
    } else if (!open && /\s/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (!open && (character === '"' || (character === "'" && (!word || word.endsWith('='))))) {
      // An apostrophe inside a word, as in Ann's, is just an apostrophe.
      open = character;
      word ??= '';
    } else {
      word = (word ?? '') + character;
    }
  }
  if (open) throw new InputError(`${quote(line)} opens a quote and never closes it`);
  return word === undefined ? words : [...words, word];
}

const quoted = (text: string): string => (/^[^\s"']+$/.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`);

/** The line that `splitWords` reads back as these words. */
export const joinWords = (words: readonly string[]): string =>
  words.map((word) => word.replace(/^([\w-]+=)?(.*)$/s, (_, key = '', value) => key + quoted(value))).join(' ');

/** `key=value` as its two halves. */
export function splitSetting(word: string): [key: string, value: string | undefined] {
  const equals = word.indexOf('=');
  return equals < 0 ? [word, undefined] : [word.slice(0, equals), word.slice(equals + 1)];
}
