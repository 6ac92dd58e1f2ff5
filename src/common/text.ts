import { distance } from 'fastest-levenshtein';

/** Names match in any letter case, with or without separators: `Device_Busy` is `devicebusy`. */
export const foldName = (name: string): string => name.toLowerCase().replace(/[\s_\-/]/g, '');

/** Escapes what would move a terminal's cursor or reorder its text. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const printableLines = (text: string): string => text.split('\n').map(printable).join('\n');

const MAX_QUOTE_LENGTH = 300;

export const quote = (text: string): string =>
  `"${printable(text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}…` : text)}"`;

export const hex = (value: number | bigint, digits = 4): string =>
  `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;

export const listed = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words.join('');

function nearest(word: string, choices: readonly string[]): string | undefined {
  const wanted = foldName(word).slice(0, 100);
  let best: string | undefined;
  let least = Math.max(1, Math.ceil(wanted.length / 3)) + 1;
  for (const choice of choices) {
    const edits = distance(wanted, foldName(choice));
    if (edits < least) [best, least] = [choice, edits];
  }
  // "batery" is far from BatteryLevel, but near its start.
  const startsNear = (choice: string): boolean => distance(wanted, foldName(choice).slice(0, wanted.length + 1)) <= 1;
  return (
    best ??
    choices.find((choice) => wanted.length > 2 && foldName(choice).includes(wanted)) ??
    choices.find((choice) => wanted.length > 4 && startsNear(choice))
  );
}

const MAX_CHOICES_LISTED = 12;

/** The end of a message about an unknown word: the nearest choice, or else all of them if they are few. */
export function suggestion(word: string, choices: Iterable<string>): string {
  const all = [...choices];
  const near = nearest(word, all);
  if (near !== undefined) return `; did you mean ${near}?`;
  return all.length > 0 && all.length <= MAX_CHOICES_LISTED ? `; use ${listed(all)}` : '';
}
