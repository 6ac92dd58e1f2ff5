import { Response } from '../../protocol/codes.ts';
import { responseTo } from '../host/host-errors.ts';
import { BEING_EDITED, Refusal, reasonFor } from '../refusal.ts';
import type { Stores } from '../stores.ts';
import type { Origin } from '../tree/changes.ts';
import { FolderObject, type StoreObject } from '../tree/store-object.ts';

/** Returns the response that refuses an object's deletion, or undefined to allow it. */
export type DeletionGuard = (object: StoreObject) => number | undefined;

/** Deletes all that it may, and then reports the overall result, as MTP 1.1 §D.2.11 asks. */
export class Deletion {
  readonly #stores: Stores;
  readonly #origin: Origin;
  readonly #guard: DeletionGuard | undefined;
  #hasDeleted = false;
  /** The first. */
  #refusal: { response: number; object?: StoreObject; reason?: string } | undefined;

  constructor(stores: Stores, origin: Origin, guard?: DeletionGuard) {
    this.#stores = stores;
    this.#origin = origin;
    this.#guard = guard;
  }

  /** Returns whether the object has gone. A folder stays if anything in it does. */
  delete(object: StoreObject): boolean {
    return this.#stores.tree.catalog.exclusively([object.storage], () => this.#delete(object));
  }

  /** As `delete`, for an object that an initiator has named by a handle, which may be stale. */
  deleteNamed(object: StoreObject): boolean {
    return this.#stores.tree.catalog.exclusively([object.storage], () => {
      this.#stores.confirmIdentity(object);
      return this.#delete(object);
    });
  }

  /** Returns whether the folder is now empty. */
  empty(folder: FolderObject): boolean {
    return this.#stores.tree.catalog.exclusively([folder.storage], () => {
      // A child that the host moves out of the folder meanwhile must not be deleted.
      const stays = (child: StoreObject): boolean => child.parent === folder && !this.#delete(child);
      return this.#stores.list(folder, { isThorough: true }).filter(stays).length === 0;
    });
  }

  refuse(response: number, object?: StoreObject, reason?: string): false {
    this.#refusal ??= { response, object, reason };
    return false;
  }

  /** Throws unless everything has gone. */
  finish(): void {
    if (!this.#refusal) return;
    const { response, object, reason = 'it may not be deleted' } = this.#refusal;
    throw new Refusal(this.#hasDeleted ? Response.PartialDeletion : response, reason, object?.path);
  }

  #delete(object: StoreObject): boolean {
    const { tree, editing } = this.#stores;
    const refusal = this.#guard?.(object);
    if (refusal !== undefined) return this.refuse(refusal, object);
    if (editing.has(object)) return this.refuse(Response.DeviceBusy, object, BEING_EDITED);
    try {
      if (object instanceof FolderObject && tree.has(object) && !this.empty(object)) return false;
      // The host may have put another folder, with a file of the same name, in the parent's place.
      if (object.parent) this.#stores.refresh(object.parent);
      if (!tree.has(object)) return true;
      if (object.storage.isRootMissing)
        return this.refuse(Response.StoreNotAvailable, object, "the store's folder is missing");
      object.storage.medium.remove(object);
    } catch (error) {
      const response = responseTo(error);
      if (response === undefined) throw error;
      return this.refuse(response, object, reasonFor(error));
    }
    tree.drop(object, this.#origin);
    this.#hasDeleted = true;
    return true;
  }
}
