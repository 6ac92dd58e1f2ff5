import { NO_BYTES } from '../../protocol/bytes.ts';
import { Format, Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { type Content, MemoryContent } from '../content/content.ts';
import type { Reservation } from '../space.ts';
import type { Stores } from '../stores.ts';
import type { Origin } from '../tree/changes.ts';
import { SILENT } from '../tree/object-tree.ts';
import type { FolderObject, StoreObject, TypedValue } from '../tree/store-object.ts';
import type { Backing, Creation } from './medium.ts';

export interface ObjectPlan {
  readonly parent: FolderObject;
  readonly name: string;
  /** Undefined when only the data phase will tell. */
  readonly size: number | undefined;
  /** Default: by the name's extension. */
  readonly format?: number | undefined;
  /** Default: when it arrives. */
  readonly modified?: number | undefined;
  readonly properties?: ReadonlyMap<number, TypedValue> | undefined;
  /** What it is a copy of. */
  readonly original?: StoreObject | undefined;
}

/** An object being uploaded. Its handle and space are reserved, and it enters the store whole or not at all. */
export class Upload {
  readonly plan: ObjectPlan;
  readonly handle: number;
  /** Called when `receive` fails. To call `keep` is to make the object from the bytes that have arrived. */
  onFailure: ((keep: () => StoreObject) => void) | undefined;
  readonly #stores: Stores;
  readonly #room: Reservation;

  constructor(stores: Stores, plan: ObjectPlan, leastSize = plan.size ?? 0) {
    this.#stores = stores;
    this.plan = plan;
    if (plan.format !== undefined) plan.parent.storage.requireFormat(plan.format);
    this.#room = plan.parent.storage.space.reserve(leastSize);
    this.handle = stores.tree.reserveHandle();
  }

  asFolder(origin: Origin): FolderObject {
    const { storage } = this.plan.parent;
    storage.requireFormat(Format.Association);
    return this.#create((creation) => storage.medium.createFolder(creation), origin) as FolderObject;
  }

  asEmptyFile(origin: Origin): StoreObject {
    const { parent } = this.plan;
    const { medium, settings } = parent.storage;
    return this.#create((creation) => {
      if (settings.mode !== 'write') return { content: new MemoryContent(NO_BYTES) };
      const draft = medium.draft(parent, false);
      try {
        return medium.createFile(creation, draft);
      } finally {
        draft.discard();
      }
    }, origin);
  }

  /** After a failure it can be tried again. */
  async receive(chunks: AsyncIterable<Uint8Array>, origin: Origin, signal?: AbortSignal): Promise<StoreObject> {
    const { parent, size, original } = this.plan;
    this.#requirePlace();
    const draft = parent.storage.medium.draft(parent, original?.host !== undefined);
    const keep = (): StoreObject =>
      this.#create((creation) => parent.storage.medium.createFile(creation, draft), origin);
    try {
      await draft.write(0, chunks, (end) => {
        signal?.throwIfAborted();
        this.#stores.requirePresent(parent.storage);
        // MTP 1.1 §D.2.13 gives this response to an object that is larger than its ObjectInfo said.
        if (size !== undefined && end > size) throw new MtpError(Response.StoreFull);
        this.#room.growTo(end);
      });
      signal?.throwIfAborted();
      if (size !== undefined && draft.size < size) throw new MtpError(Response.IncompleteTransfer);
      return keep();
    } catch (error) {
      // The draft can be removed only if its folder is found, and the host may have just renamed that.
      this.#stores.refresh(parent);
      this.onFailure?.(keep);
      throw error;
    } finally {
      draft.discard();
    }
  }

  /** Content that never changes is shared, where the store allows it, so a copy of a generated file needs no disk. */
  async copyFrom(content: Content, origin: Origin, signal?: AbortSignal): Promise<StoreObject> {
    if (content.locate || this.plan.parent.storage.settings.mode === 'write') {
      return this.receive(content.read(0, content.size), origin, signal);
    }
    return this.#create(() => ({ content }), origin);
  }

  /** Releases the reserved space. The handle stays reserved (§D.2.12). */
  abandon(): void {
    this.#room.release();
  }

  #create(onMedium: (creation: Creation) => Backing, origin: Origin): StoreObject {
    const { tree, clock } = this.#stores;
    const { parent, name, original, modified = clock.now() } = this.plan;
    return tree.catalog.exclusively([parent.storage], () => {
      this.#requirePlace();
      return this.#enter(onMedium({ parent, name, modified, original }), modified, origin);
    });
  }

  /** Another connection or the host may have changed things since the plan was accepted. */
  #requirePlace(): void {
    const { parent, name } = this.plan;
    this.#stores.refresh(parent);
    this.#stores.requirePresent(parent.storage);
    if (!this.#stores.tree.has(parent)) throw new MtpError(Response.InvalidParentObject);
    this.#stores.requireFreeName(parent, name, Response.AccessDenied);
  }

  #enter(backing: Backing, modified: number, origin: Origin): StoreObject {
    const { tree } = this.#stores;
    const { parent, name, format, properties = [] } = this.plan;
    this.#room.release();
    const object = tree.add(parent, name, { ...backing, handle: this.handle, modified });
    const override = format === undefined || 'children' in object ? [] : tree.formatOverride(object, format);
    tree.setProperties(object, new Map([...properties, ...override]), SILENT);
    tree.emitObjectAdded(object, origin);
    if (object.size > 0 && parent.storage.space.measure().free === 0) {
      tree.emit({ kind: 'storeFull', storage: parent.storage }, origin);
    }
    return object;
  }
}
