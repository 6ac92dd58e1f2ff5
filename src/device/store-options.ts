import { resolve } from 'node:path';
import { at, InputError } from '../common/errors.ts';
import { parseChoice, parseSize } from '../common/parse.ts';
import { quote, suggestion } from '../common/text.ts';
import { literalSeed, parseGenerate, type Seed } from '../profile/name-pattern.ts';
import { parseStorageId, requireFolder, STORE_MODES, type StoreRequest } from '../profile/store-settings.ts';
import { parseString } from '../protocol/value-text.ts';
import { type ContentOptions, type FileContent, STORE_OPTION_NAMES, type StoreOptions } from './options.ts';

/** Callers in JavaScript have no compiler to catch a misspelling. */
export function refuseUnknown(options: object, names: readonly string[], kind: string): void {
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) throw new InputError(`unknown ${kind} ${quote(unknown)}${suggestion(unknown, names)}`);
}

/** Reads an option if it is given, and names it if it is wrong. */
export const given = <Given, Value>(
  name: string,
  value: Given | undefined,
  read: (value: Given) => Value,
): Value | undefined => (value === undefined ? undefined : at(undefined, name, () => read(value)));

function seedContent(path: string, content: FileContent): Seed['content'] {
  if (/[/\\]$/.test(path)) return null;
  if (typeof content === 'string' || content instanceof Uint8Array) return Buffer.from(content);
  if (content?.size === undefined) throw new InputError(`${quote(path)} needs text, bytes or { size }`);
  return parseSize(content.size);
}

export const seedsOf = ({ files = {}, generate = [] }: ContentOptions): Seed[] => [
  ...at(undefined, 'generate', () => [generate].flat().map(parseGenerate)),
  ...at(undefined, 'files', () =>
    Object.entries(files).map(([path, content]) => literalSeed(path, seedContent(path, content))),
  ),
];

export function storeRequest(store: string | StoreOptions, index: number): StoreRequest {
  const options = typeof store === 'string' ? { root: store } : store;
  refuseUnknown(options, STORE_OPTION_NAMES, 'store option');
  return {
    label: options.root === undefined ? `store ${index + 1}` : `the store ${quote(options.root)}`,
    root: given('the store', options.root, (root) => requireFolder(root === '' ? '' : resolve(root), root)),
    mode: given('mode', options.mode, (mode) => parseChoice(mode, STORE_MODES)),
    id: given('id', options.id, (id) => parseStorageId(id.toString(16))),
    capacity: given('capacity', options.capacity, parseSize),
    description: given('description', options.description, parseString),
    removable: options.removable,
    allowFormat: options.allowFormat,
    seeds: seedsOf(options),
  };
}
