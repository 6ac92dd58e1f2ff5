/** What the readers of a profile's parts share. */

import { InputError } from '../../../common/errors.ts';
import { replace } from '../../../common/long-text.ts';
import { parseChoice, parseInteger, splitList } from '../../../common/parse.ts';
import { foldName, quote, suggestion } from '../../../common/text.ts';
import type { KeyedPropDesc } from '../../../protocol/service-datasets.ts';
import type { Profile } from '../../profile.ts';
import type { XmlElement } from '../element.ts';
import { readObjectProperty } from './properties.ts';

/** Later entries take the place of earlier ones with the same code. */
export function merge<Entry extends { readonly code: number }>(
  entries: readonly Entry[],
  added: readonly Entry[],
): Entry[] {
  const byCode = new Map(added.map((entry) => [entry.code, entry]));
  const present = new Set(entries.map(({ code }) => code));
  return [
    ...entries.map((entry) => byCode.get(entry.code) ?? entry),
    ...added.filter(({ code }) => !present.has(code)),
  ];
}

export const modeOf = (element: XmlElement): 'replace' | 'add' | 'remove' =>
  element.optional('mode', (text) => parseChoice(text, ['replace', 'add', 'remove'])) ?? 'replace';

export type PropertySets = Profile['propertySets'];

/** The named sets in `properties="…"`, then the element's own descriptions. */
export function readProperties(
  element: XmlElement,
  sets: PropertySets,
  inherited: readonly KeyedPropDesc[] = [],
  own: readonly KeyedPropDesc[] = element.children('ObjectProperty').map(readObjectProperty),
): KeyedPropDesc[] {
  const named = element.optional('properties', (text) =>
    splitList(text).map((name) => {
      const set = sets.get(name.toLowerCase());
      if (set) return set;
      throw new InputError(`${quote(name)} names no earlier <PropertySet>${suggestion(name, sets.keys())}`);
    }),
  );
  const lists = [...(named ?? [inherited]), own];
  for (const { length } of lists) element.countItems(length);
  return lists.reduce<KeyedPropDesc[]>(merge, []);
}

export const namedNumber =
  (names: Readonly<Record<string, number>>, maxCode = 0xffff) =>
  (text: string): number => {
    if (/^\s*\d/.test(text)) return parseInteger(text, 0, maxCode);
    const found = Object.entries(names).find(([name]) => foldName(name) === foldName(text));
    if (!found) throw new InputError(`${quote(text)} is unknown${suggestion(text, Object.keys(names))}`);
    return found[1];
  };

export function parseBytes(text: string): Uint8Array {
  const digits = replace(text, /\s+/g, '');
  if (!/^[\da-f]*$/i.test(digits) || digits.length % 2 === 1)
    throw new InputError(`${quote(text)} is not a row of bytes; write two hex digits for each, like "C8 00"`);
  return Uint8Array.from(Buffer.from(digits, 'hex'));
}
