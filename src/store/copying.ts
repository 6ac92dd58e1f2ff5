/** Copying, and moving between storages, which is a copy and then a deletion. */
import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import type { Origin } from './changes.ts';
import { Deletion } from './deletion.ts';
import { UNANNOUNCED } from './object-tree.ts';
import { FileObject, FolderObject, type StoreObject } from './store-object.ts';
import type { Stores } from './stores.ts';
import { Upload } from './upload.ts';

interface Pair {
  readonly original: StoreObject;
  readonly copy: StoreObject;
  /** The original's date when it was read. */
  readonly modified: number;
}

async function copyOne(
  stores: Stores,
  original: StoreObject,
  parent: FolderObject,
  signal?: AbortSignal,
): Promise<Pair> {
  stores.refresh(original);
  const { name, size, format, modified, annotation } = original;
  const upload = new Upload(stores, { parent, name, size, format, modified, properties: annotation?.properties });
  try {
    const copy =
      original instanceof FileObject
        ? await upload.copyFrom(original.content, UNANNOUNCED, signal)
        : upload.asFolder(UNANNOUNCED);
    if (annotation?.references.length) stores.tree.setReferences(copy, stores.tree.references(original), UNANNOUNCED);
    return { original, copy, modified };
  } finally {
    upload.abandon();
  }
}

/** Returns each folder before what it holds. After a failure, none of the copy is left. */
async function copyTree(stores: Stores, top: StoreObject, parent: FolderObject, signal?: AbortSignal): Promise<Pair[]> {
  if (top.contains(parent)) throw new MtpError(Response.InvalidParentObject);
  const originals = [top, ...(top instanceof FolderObject ? stores.descendants(top) : [])];
  if (originals.reduce((total, { size }) => total + size, 0) > parent.storage.space.measure().free) {
    throw new MtpError(Response.StoreFull);
  }
  const pairs = new Map<StoreObject | undefined, Pair>();
  try {
    for (const original of originals) {
      const into = original === top ? parent : pairs.get(original.parent)?.copy;
      if (into instanceof FolderObject) pairs.set(original, await copyOne(stores, original, into, signal));
    }
  } catch (error) {
    const partial = pairs.get(top)?.copy;
    if (partial && stores.tree.has(partial)) new Deletion(stores, UNANNOUNCED).delete(partial);
    throw error;
  }
  return [...pairs.values()];
}

export async function copyObject(
  stores: Stores,
  object: StoreObject,
  parent: FolderObject,
  origin: Origin,
  signal?: AbortSignal,
): Promise<number> {
  const pairs = await copyTree(stores, object, parent, signal);
  for (const { copy } of pairs) stores.tree.announce(copy, origin);
  return pairs[0]?.copy.handle ?? 0;
}

/** An original that changed while it was being copied, or that holds something new, must stay. */
function removeOriginal(stores: Stores, { original, copy, modified }: Pair): boolean {
  stores.refresh(original);
  const differs =
    original instanceof FileObject
      ? original.modified !== modified || original.size !== copy.size
      : original.children?.size;
  if (differs || stores.editing.has(original) || !stores.tree.has(original) || !stores.tree.has(copy)) return false;
  try {
    original.storage.medium.remove(original);
    return true;
  } catch {
    return false;
  }
}

/** Every object keeps its handle (MTP 1.1 §D.2.25) and its persistent ID. */
export async function moveObject(
  stores: Stores,
  object: StoreObject,
  parent: FolderObject,
  origin: Origin,
  signal?: AbortSignal,
): Promise<void> {
  if (parent.storage === object.storage) {
    stores.relocate(object, parent, object.name, Response.AccessDenied, origin);
    return;
  }
  const leftBehind = (await copyTree(stores, object, parent, signal)).reverse().filter((pair) => {
    if (!removeOriginal(stores, pair)) return true;
    stores.tree.succeed(pair.original, pair.copy, origin);
    return false;
  });
  for (const { copy } of leftBehind.reverse()) stores.tree.announce(copy, origin);
  if (leftBehind.length > 0) throw new MtpError(Response.PartialDeletion);
}
