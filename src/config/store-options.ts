/** The options of one store, which are also the keys of a `[StoreN]` section. */
import { resolve } from 'node:path';
import { InputError } from '../common/errors.ts';
import { parseChoice, parseFlag, parseSize } from '../common/parse.ts';
import { quote } from '../common/text.ts';
import { literalSeed, parseGenerate, type Seed } from '../profile/name-pattern.ts';
import { parseStorageId, requireFolder, STORE_MODES, type StoreRequest } from '../profile/store-settings.ts';
import { resolveUserPath } from '../profile/user-path.ts';
import { parseString } from '../protocol/value-text.ts';
import type { FileContent, StoreOptions } from './device-options.ts';
import { folderOf } from './ini.ts';
import { option, parseOptions, type TableFor, type ValuesOf } from './option.ts';

const parseMode = (mode: string) => parseChoice(mode, STORE_MODES);

function seedContent(path: string, content: FileContent): Seed['content'] {
  if (/[/\\]$/.test(path)) return null;
  if (typeof content === 'string' || content instanceof Uint8Array) return Buffer.from(content);
  if (content?.size === undefined) throw new InputError(`${quote(path)} needs text, bytes or { size }`);
  return parseSize(content.size);
}

/** A device has these too, for its first store. */
export const CONTENT_OPTIONS = {
  files: option({
    parse: (files: Readonly<Record<string, FileContent>>) =>
      Object.entries(files).map(([path, content]) => literalSeed(path, seedContent(path, content))),
  }),
  // config.ts reads the key `Generate` itself, because the key may repeat and one limit covers the whole file.
  generate: option({ parse: (rules: string | readonly string[]) => [rules].flat().map(parseGenerate) }),
};

export const STORE_OPTIONS = {
  root: option({
    ini: {
      key: 'Root Path',
      read: (entry) => requireFolder(resolveUserPath(folderOf(entry), ...entry.readings), entry.text),
    },
    parse: (root: string) => requireFolder(root === '' ? '' : resolve(root), root),
    subject: 'the store',
  }),
  capacity: option({ ini: { key: 'Capacity', read: ({ value }) => parseSize(value) }, parse: parseSize }),
  id: option({
    ini: { key: 'StorageID', read: ({ value }) => parseStorageId(value) },
    parse: (id: number) => parseStorageId(id.toString(16)),
  }),
  description: option({ ini: { key: 'Description', read: ({ text }) => parseString(text) }, parse: parseString }),
  mode: option({ ini: { key: 'Mode', read: ({ value }) => parseMode(value) }, parse: parseMode }),
  removable: option<boolean>({ ini: { key: 'Removable', read: ({ value }) => parseFlag(value) } }),
  allowFormat: option<boolean>({ ini: { key: 'AllowFormat', read: ({ value }) => parseFlag(value) } }),
  ...CONTENT_OPTIONS,
} satisfies TableFor<StoreOptions>;

export const seedsOf = ({ generate = [], files = [] }: Partial<ValuesOf<typeof CONTENT_OPTIONS>>): Seed[] => [
  ...generate,
  ...files,
];

export function storeRequest(store: string | StoreOptions, index: number): StoreRequest {
  const options = typeof store === 'string' ? { root: store } : store;
  const { files, generate, ...values } = parseOptions(STORE_OPTIONS, options, 'store option');
  const label = options.root === undefined ? `store ${index + 1}` : `the store ${quote(options.root)}`;
  return { ...values, label, seeds: seedsOf({ files, generate }) };
}
