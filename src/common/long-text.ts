/**
 * For text of many megabytes. `split` and a global `replace` hold some tens of bytes for every match until they end,
 * which fills the heap when a file is nothing but matches.
 */

const PIECES_JOINED_AT_ONCE = 4096;

export function join(pieces: Iterable<string>, separator = ''): string {
  const blocks: string[] = [];
  let block: string[] = [];
  for (const piece of pieces) {
    if (block.length === PIECES_JOINED_AT_ONCE) {
      blocks.push(block.join(separator));
      block = [];
    }
    block.push(piece);
  }
  return [...blocks, block.join(separator)].join(separator);
}

/** The text between the matches of a global pattern. */
export function* split(text: string, separator: RegExp): Generator<string> {
  let start = 0;
  for (const match of text.matchAll(separator)) {
    yield text.slice(start, match.index);
    start = match.index + match[0].length;
  }
  yield text.slice(start);
}

export function* linesOf(text: string): Generator<string> {
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
    yield text.slice(start, end);
    start = end + 1;
  }
  yield text.slice(start);
}

const MAX_SHORT_TEXT = 4096;

/** The whole match, and then its groups. */
type Match = readonly (string | undefined)[] & { readonly 0: string };

/** Replaces every match of a global pattern. */
export function replace(text: string, pattern: RegExp, by: string | ((match: Match) => string)): string {
  const replacementOf = typeof by === 'string' ? () => by : by;
  if (text.length <= MAX_SHORT_TEXT) return text.replace(pattern, (...match) => replacementOf(match));
  function* pieces(): Generator<string> {
    let start = 0;
    for (const match of text.matchAll(pattern)) {
      yield text.slice(start, match.index) + replacementOf(match);
      start = match.index + match[0].length;
    }
    yield text.slice(start);
  }
  return join(pieces());
}

export function countMatches(text: string, pattern: RegExp): number {
  let count = 0;
  for (const _ of text.matchAll(pattern)) count++;
  return count;
}
