/** What the device's owner does to whole storages. Each change sends the event that a real device would. */

import { ALL } from '../protocol/constants.ts';
import type { Storage } from './storage.ts';
import type { Stores } from './stores.ts';
import { SILENT } from './tree/object-tree.ts';

export const setInserted = (stores: Stores, storage: Storage, inserted: boolean): void =>
  stores.changePresence(() => Object.assign(storage, { inserted }));

/** The high half of a storage ID names the physical storage (MTP 1.1 §5.2.1). */
const PHYSICAL_STEP = 0x1_0000;

export function insertCard(stores: Stores, storage: Storage): void {
  const slot = Math.max(...stores.all.map(({ emptySlotId }) => emptySlotId)) + PHYSICAL_STEP;
  if (stores.renumbersInsertedCards && !storage.inserted && slot < ALL - PHYSICAL_STEP) {
    storage.id = slot + 1;
    stores.tree.renumber((object) => object.storage === storage && !stores.editing.has(object));
  }
  setInserted(stores, storage, true);
}

export const setLocked = (stores: Stores, locked: boolean): void =>
  stores.changePresence(() => Object.assign(stores, { locked }));

export interface StorageChanges {
  readonly capacity?: number | undefined;
  readonly free?: number | undefined;
  readonly description?: string | undefined;
}

export function adjustStorage(stores: Stores, storage: Storage, { capacity, free, description }: StorageChanges): void {
  const wasFull = storage.space.measure().free === 0;
  if (capacity !== undefined || free !== undefined) storage.space.adjust(capacity, free);
  storage.description = description ?? storage.description;
  if (!stores.isPresent(storage)) return;
  stores.tree.emit({ kind: 'storeChanged', storage });
  if (!wasFull && storage.space.measure().free === 0) stores.tree.emit({ kind: 'storeFull', storage });
}

/** To an initiator, a remount is one card taken out and another put in, so the storage's handles become invalid. */
function remount(stores: Stores, storage: Storage): void {
  const { tree } = stores;
  const { host } = storage.root;
  setInserted(stores, storage, false);
  tree.drop(storage.root, SILENT);
  if (host) tree.mirror.forget(host);
  tree.mount(storage);
  storage.isAltered = false;
}

/** Restores the stores' initial state, except for what was written through to the host. */
export function resetStores(stores: Stores): void {
  for (const storage of stores.all) {
    const { settings, space } = storage;
    const wasAdjusted = space.isAdjusted || storage.description !== settings.description;
    storage.description = settings.description;
    space.unadjust();
    if (storage.id !== settings.id) setInserted(stores, storage, false);
    storage.id = settings.id;
    if (storage.isAltered && settings.mode !== 'write') remount(stores, storage);
    if (wasAdjusted) adjustStorage(stores, storage, {});
    setInserted(stores, storage, true);
  }
  setLocked(stores, false);
}
