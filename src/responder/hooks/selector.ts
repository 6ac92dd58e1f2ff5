/** Which transactions a fault rule, a `wait` or a scenario is about: an operation, a path and parameters. */
import { at } from '../../common/errors.ts';
import { globMatcher } from '../../common/glob.ts';
import { parseInteger } from '../../common/parse.ts';
import { devicePropertyCodes, formatCodes, objectPropertyCodes } from '../../protocol/codes.ts';

export interface Selectable {
  readonly code: number;
  readonly params: readonly number[];
  readonly path?: string | undefined;
}

export type Selector = (request: Selectable) => boolean;

export const SELECTOR_KEYS = ['path', 'param1', 'param2', 'param3', 'param4', 'param5'] as const;

/** A number, or the name of a property or format. */
export const parseParam = (text: string): number =>
  (/^[a-z]/i.test(text)
    ? (objectPropertyCodes.find(text) ?? devicePropertyCodes.find(text) ?? formatCodes.find(text))
    : undefined) ?? parseInteger(text, -(2 ** 31)) >>> 0;

/** `code` is undefined for any operation. `settings` holds the text of any of SELECTOR_KEYS. */
export function selector(code: number | undefined, settings: ReadonlyMap<string, string>): Selector {
  const tests: Selector[] = code === undefined ? [] : [(request) => request.code === code];
  for (const [position, key] of SELECTOR_KEYS.entries()) {
    const text = settings.get(key);
    if (text === undefined) continue;
    if (key === 'path') {
      const matches = globMatcher(text);
      tests.push(({ path }) => path !== undefined && matches(path));
    } else {
      const value = at(undefined, key, () => parseParam(text));
      tests.push(({ params }) => (params[position - 1] ?? 0) === value);
    }
  }
  return (request) => tests.every((test) => test(request));
}
