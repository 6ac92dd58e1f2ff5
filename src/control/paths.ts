/**
 * How commands name things. `DCIM/a.jpg` is in the first store; `1:DCIM` and `0x00020001:DCIM` name a store by its place,
 * from 0, or by its ID, and `Contacts:` a service's; `@12` is a handle. A leading slash makes any of these a plain name.
 */

import { InputError } from '../common/errors.ts';
import { foldName, hex, quote, suggestion } from '../common/text.ts';
import { Response } from '../protocol/codes.ts';
import { whyNotAName } from '../protocol/names.ts';
import type { Storage } from '../store/storage.ts';
import type { Stores } from '../store/stores.ts';
import { FolderObject, type StoreObject } from '../store/tree/store-object.ts';
import { CommandError } from './command.ts';

const serviceStorage = ({ all }: Stores, name: string): Storage | undefined =>
  all.find(({ settings }) => settings.service && foldName(settings.service.name) === foldName(name));

export function findStorage(stores: Stores, text: string): Storage {
  const name = text.replace(/:$/, '');
  const storage = /^\d{1,3}$/.test(name)
    ? stores.all[Number(name)]
    : (serviceStorage(stores, name) ??
      stores.all.find(({ id }) => /^(0x)?[\da-f]+$/i.test(name) && id === Number.parseInt(name, 16)) ??
      // As JSON results give it.
      stores.all.find(({ id }) => String(id) === name));
  if (storage) return stores.checkRoot(storage);
  const known = stores.all.map(({ id }, index) => `${index} (${hex(id, 8)})`).join(', ');
  throw new InputError(`there is no store ${quote(name)}; this device has ${known || 'none'}`);
}

export const shownPath = (stores: Stores, { storage, path }: StoreObject): string => {
  const { name = '' } = storage.settings.service ?? {};
  if (/^[^/\\:]+$/.test(name) && serviceStorage(stores, name) === storage) return `${name}:${path}`;
  const index = stores.all.indexOf(storage);
  return index > 0 ? `${index}:${path}` : /^(@|[^/:]+:)/.test(path) ? `/${path}` : path;
};

/** The deepest object that exists on a path, and the names that are left. */
export function follow(stores: Stores, path: string): { reached: StoreObject; missing: string[] } {
  const [, name = '', inService = ''] = /^([^/\\:]+):(.*)$/s.exec(path) ?? [];
  const [, handle, store, rest = ''] = serviceStorage(stores, name)
    ? [path, undefined, name, inService]
    : (/^(?:@(\d+)(?=\/|$)|(\d{1,3}|(?:0x)?[\da-f]{5,8}):)?(.*)$/is.exec(path) ?? []);
  let reached = handle ? stores.tree.get(Number(handle)) : findStorage(stores, store ?? '0').root;
  if (!reached) throw new InputError(`no object has the handle ${handle}`);
  if (reached.storage.isRootMissing)
    throw new CommandError(
      `that store is unavailable, since its folder ${quote(reached.storage.settings.root ?? '')} is missing`,
      { response: Response.StoreNotAvailable },
    );
  const missing = rest.split(/[/\\]/).filter((name) => name !== '' && name !== '.');
  for (const name of missing) {
    const problem = whyNotAName(name);
    if (problem) throw new InputError(`${quote(path)} cannot be a path in a store: ${problem}`);
  }
  while (reached instanceof FolderObject && missing[0] !== undefined) {
    const child: StoreObject | undefined = stores.child(reached, missing[0]);
    if (!child) break;
    reached = child;
    missing.shift();
  }
  return { reached, missing };
}

export function lookUp(stores: Stores, path: string): StoreObject | undefined {
  const { reached, missing } = follow(stores, path);
  return missing.length === 0 ? reached : undefined;
}

export function findObject(stores: Stores, path: string): StoreObject {
  const { reached, missing } = follow(stores, path);
  if (missing[0] === undefined) return reached;
  const names = reached instanceof FolderObject ? (reached.children?.keys() ?? []) : [];
  throw new InputError(`${quote(path)} does not exist${suggestion(missing[0], names)}`);
}

/** As `findObject`, for commands that make no sense on a store's root. */
export function findChild(stores: Stores, path: string): StoreObject {
  const object = findObject(stores, path);
  if (!object.parent) throw new InputError(`${quote(path)} is a whole store; name an object in it`);
  return object;
}
