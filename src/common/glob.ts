/**
 * Paths with `*`, `**` and `?`. Nothing else is special, since brackets and the like are common in file names. Glob
 * libraries compile to regular expressions, which a few stars and one long name keep busy for hours.
 */

/** `star` stands for any run of items. Only the last star passed ever needs to take more, so nothing backtracks far. */
function matchesRun(
  pattern: readonly string[],
  items: readonly string[],
  star: string,
  fits: (part: string, item: string) => boolean,
): boolean {
  let [next, afterStar, starEnd] = [0, -1, 0];
  for (let at = 0; at < items.length; ) {
    const part = pattern[next];
    if (part === star) [afterStar, starEnd] = [++next, at];
    else if (part !== undefined && fits(part, items[at] ?? '')) [next, at] = [next + 1, at + 1];
    else if (afterStar >= 0) [next, at] = [afterStar, ++starEnd];
    else return false;
  }
  return pattern.slice(next).every((part) => part === star);
}

const matchesName = (pattern: string, name: string): boolean =>
  matchesRun([...pattern], [...name], '*', (part, character) => part === '?' || part === character);

/** The empty path is the top of a store, which only an empty glob selects. */
export function globMatcher(glob: string): (path: string) => boolean {
  const pattern = glob.split(/[/\\]/).filter(Boolean);
  return (path) => (path === '' ? pattern.length === 0 : matchesRun(pattern, path.split('/'), '**', matchesName));
}
