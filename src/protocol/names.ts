import { MAX_STRING_LENGTH } from './codec.ts';

/** The names in a path, the object's own included. MTP sets no limit, but trees are walked by recursion. */
export const MAX_PATH_DEPTH = 256;

/** Why this cannot be an object's file name, or undefined if it can. A name holds no path (§B.2.7). */
export function whyNotAName(name: string): string | undefined {
  if (name === '') return 'a name is empty';
  if (name === '.' || name === '..') return `"${name}" is not a name`;
  if (name.length > MAX_STRING_LENGTH) return `MTP carries names of up to ${MAX_STRING_LENGTH} characters`;
  if (/[/\\\0]/.test(name)) return 'a name cannot hold a slash, a backslash or NUL';
  if (!name.isWellFormed()) return 'a name must be valid Unicode';
  return undefined;
}
