/** What two storages should hold, as plain data. */
import { readdirSync } from 'node:fs';
import { filesIn } from '../../support/folders.ts';
import { FIRST, SECOND } from '../support.ts';

export const CAPACITY = 100_000;
export const STORAGES = { 1: FIRST, 2: SECOND };

export interface Item {
  /** Null for a folder. */
  text: string | null;
  title?: string | undefined;
  references: Item[];
  /** Undefined until the device has been asked. */
  id?: unknown;
  /** The host has made or moved it in a way that the device need not follow, so any title, references and ID will do. */
  isUncertain: boolean;
}

/** Paths start with the storage, as in `1/a/b`. */
export type Model = Map<string, Item>;
type Entries = (readonly [string, Item])[];

export const newItem = (text: string | null, isUncertain = false): Item => ({ text, references: [], isUncertain });

export const parentOf = (path: string) => path.slice(0, path.lastIndexOf('/'));
export const nameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);
export const storageOf = (path: string) => (path.startsWith('1') ? FIRST : SECOND);
export const isUnder = (top: string, path: string) => `${path}/`.startsWith(`${top}/`);

/** The entries at and below `from`, with the paths that they would have at `to`. */
export const subtree = (model: Model, from: string, to = from): Entries =>
  [...model].filter(([path]) => isUnder(from, path)).map(([path, item]) => [to + path.slice(from.length), item]);

/** As `subtree`, and removes them. */
export function take(model: Model, from: string, to = from) {
  const taken = subtree(model, from, to);
  for (const path of model.keys()) if (isUnder(from, path)) model.delete(path);
  return taken;
}

export function put(model: Model, entries: Entries) {
  for (const entry of entries) model.set(...entry);
}

export const textsOf = (model: Model) => new Map([...model].map(([path, { text }]) => [path, text]));

export function modelOfHost(root: string): Model {
  const files = filesIn(root);
  const paths = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((path) => path.length > 1);
  return new Map(paths.map((path) => [path, newItem(files[path] ?? null)]));
}
