/** Finds what a request names, with Android's responses. It knows no storage that is listed but unavailable. */
import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Storage } from '../../store/storage.ts';
import type { Stores } from '../../store/stores.ts';
import { FolderObject, type StoreObject } from '../../store/tree/store-object.ts';

/** MtpServer::getStorage, to which 0 is the first. */
export function requireStorage(id: number, stores: Stores): Storage {
  const storage = stores.present.find((each) => id === 0 || each.id === id);
  if (!storage) throw new MtpError(Response.InvalidStorageID);
  return storage;
}

/** MtpStorageManager.getObject */
export function requireObject(
  handle: number,
  stores: Stores,
  missing: number = Response.InvalidObjectHandle,
): StoreObject {
  const object = stores.tree.get(handle);
  if (!object || !stores.isPresent(object.storage)) throw new MtpError(missing);
  return object;
}

/** Only `rootHandle` means the root, and it differs by operation. A parent need not be on the storage that is named. */
export function requireDestination(
  storageId: number,
  parent: number,
  rootHandle: number,
  stores: Stores,
): FolderObject {
  const { root } = requireStorage(storageId, stores);
  const folder = parent === rootHandle ? root : requireObject(parent, stores);
  if (!(folder instanceof FolderObject)) throw new MtpError(Response.InvalidParentObject);
  folder.storage.requireWritable();
  return folder;
}

/** Android has one response for whatever its file system refuses. A store that the user made read-only still says so. */
export async function failingWith<Result>(response: number, action: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    throw error instanceof MtpError && error.code !== Response.StoreReadOnly ? new MtpError(response) : error;
  }
}
