/** Copying, and moving between storages, which is a copy and then a deletion. */
import { quote } from '../../common/text.ts';
import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { Refusal } from '../refusal.ts';
import type { Stores } from '../stores.ts';
import type { Origin } from '../tree/changes.ts';
import { SILENT } from '../tree/object-tree.ts';
import { FileObject, FolderObject, type StoreObject } from '../tree/store-object.ts';
import { Deletion } from './deletion.ts';
import { Upload } from './upload.ts';

interface Pair {
  readonly original: StoreObject;
  readonly copy: StoreObject;
  /** The original's revision when it was read. */
  readonly revision: number;
}

const revisionOf = (object: StoreObject): number => (object instanceof FileObject ? object.revision : 0);

async function copyOne(
  stores: Stores,
  original: StoreObject,
  parent: FolderObject,
  signal?: AbortSignal,
): Promise<Pair> {
  stores.refreshExisting(original);
  const revision = revisionOf(original);
  const { name, size, format, modified, annotation } = original;
  const upload = new Upload(stores, {
    parent,
    name,
    size,
    format,
    modified,
    properties: annotation?.properties,
    original,
  });
  try {
    const copy =
      original instanceof FileObject
        ? await upload.copyFrom(original.content, SILENT, signal)
        : upload.asFolder(SILENT);
    if (annotation?.references.length) stores.tree.setReferences(copy, stores.tree.references(original), SILENT);
    return { original, copy, revision };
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
    if (partial && stores.tree.has(partial)) new Deletion(stores, SILENT).delete(partial);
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
  for (const { copy } of pairs) stores.tree.emitObjectAdded(copy, origin);
  return pairs[0]?.copy.handle ?? 0;
}

/** An original that changed while it was being copied, or that holds something new, must stay. */
function replaceOriginal(stores: Stores, { original, copy, revision }: Pair, origin: Origin): boolean {
  const differs = original instanceof FileObject ? original.revision !== revision : original.children?.size;
  if (differs || stores.editing.has(original) || !stores.tree.has(original) || !stores.tree.has(copy)) return false;
  if (original.storage.isRootMissing || copy.storage.isRootMissing) return false;
  return stores.tree.catalog.moving(original, copy, () => {
    try {
      original.storage.medium.remove(original);
    } catch {
      return false;
    }
    stores.tree.transferIdentity(original, copy, origin);
    return true;
  });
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
  stores.confirmIdentity(object);
  const pairs = await copyTree(stores, object, parent, signal);
  if (object.storage.settings.mode === 'write' && parent.storage.settings.mode === 'ephemeral') {
    stores.warn(`${quote(object.path)} is moving from the host to an ephemeral store, and will be lost at the stop`);
  }
  const leftBehind = stores.tree.catalog.exclusively([object.storage, parent.storage], () => {
    // Do this before any original is deleted, since a link that has lost its target would no longer be found.
    for (const { original, copy } of pairs) for (const each of [original, copy]) stores.refresh(each);
    return pairs.reverse().filter((pair) => !replaceOriginal(stores, pair, origin));
  });
  for (const { copy } of leftBehind.reverse()) if (stores.tree.has(copy)) stores.tree.emitObjectAdded(copy, origin);
  const [first] = leftBehind;
  if (first) throw new Refusal(Response.PartialDeletion, 'it was copied, and the original stays', first.original.path);
}
