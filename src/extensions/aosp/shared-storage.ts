/**
 * The file system under MtpServer. It refuses names that MtpServer accepts, and it ignores letter case, which
 * MtpStorageManager does not. So a request can pass every check and then land on another file.
 */
import type { Storage } from '../../store/storage.ts';
import type { Stores } from '../../store/stores.ts';
import type { FolderObject, StoreObject } from '../../store/tree/store-object.ts';

const MAX_NAME_BYTES = 255;

// biome-ignore lint/suspicious/noControlCharactersInRegex: FAT forbids them
const RESERVED_BY_FAT = /[\0-\x1f\x7f"*/:<>?\\|]/;

/** MediaProvider refuses a name that FileUtils.buildValidFatFilename would change. */
export const isStorableName = (name: string): boolean =>
  !RESERVED_BY_FAT.test(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES;

/** The object that this name would open. One of exactly this name comes first, as a host folder may hold both. */
export function occupantOf(folder: FolderObject, name: string, stores: Stores): StoreObject | undefined {
  const folded = name.toLowerCase();
  return stores.child(folder, name) ?? stores.list(folder).find((child) => child.name.toLowerCase() === folded);
}

/** A write-through store is the user's real data. */
export const mayDamage = ({ settings }: Storage): boolean => settings.mode !== 'write';
