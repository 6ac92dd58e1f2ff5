import { ObjectProperty } from '../../protocol/codes.ts';
import { Key, KNOWLEDGE_FORMATS } from '../../protocol/known-services.ts';
import { hasKey, ItemState } from '../../protocol/service-datasets.ts';
import type { Change, Origin } from '../../store/tree/changes.ts';
import { SILENT } from '../../store/tree/object-tree.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';
import { isTransient } from './methods.ts';
import type { Service } from './service.ts';

const SECOND = 1000;
const versionOf = ({ modified }: StoreObject): number => Math.floor(modified / SECOND);

/** The objects that a sync covers. Each change gives its item a new version, and is reported. */
export class SyncedItems {
  readonly #service: Service;
  readonly #report: (id: bigint, state: number) => void;
  /** By persistent ID. */
  readonly #versions = new Map<bigint, number>();
  #isStamping = false;

  constructor(service: Service, report: (id: bigint, state: number) => void) {
    this.#service = service;
    this.#report = report;
    for (const [id, item] of this.list()) this.#versions.set(id, versionOf(item));
  }

  list(): Map<bigint, StoreObject> {
    const { catalog } = this.#service.responder.stores.tree;
    return new Map(
      this.#service
        .objects()
        .filter((each) => this.#isItem(each))
        .map((item) => [catalog.idOf(item), item]),
    );
  }

  follow(change: Change, origin: Origin): void {
    if (!('object' in change) || this.#isStamping) return;
    const { object } = change;
    const isHere = object.storage === this.#service.storage;
    // An item that has been moved to another storage keeps its ID.
    const id = isHere ? this.#service.responder.stores.tree.catalog.idOf(object) : object.annotation?.id;
    if (id === undefined) return;
    const version = this.#versions.get(id);
    if (change.kind === 'removed' || !isHere || !this.#isItem(object)) {
      if (this.#versions.delete(id)) this.#report(id, ItemState.Deleted);
      return;
    }
    if (version !== undefined) this.#stamp(change, version, origin);
    this.#versions.set(id, versionOf(object));
    this.#report(id, version === undefined ? ItemState.Created : ItemState.Updated);
  }

  /** DateModified is the version, and counts whole seconds. A change on the device has no proxy for its author. */
  #stamp(change: Extract<Change, { object: StoreObject }>, version: number, origin: Origin): void {
    const { object } = change;
    const { stores, clock, formats } = this.#service.responder;
    const changed = change.kind === 'changed' ? change.properties : [];
    const author = [...formats.propertiesOf(object.format).values()].find((each) =>
      hasKey(each, Key.LastAuthorProxyID),
    );
    if (author && !origin && !changed.includes(author.code))
      stores.tree.setProperties(object, new Map([[author.code, undefined]]), SILENT);
    const isStated = changed.includes(ObjectProperty.DateModified) && !changed.includes(ObjectProperty.ObjectSize);
    if (versionOf(object) > version || (isStated && versionOf(object) < version)) return;
    this.#isStamping = true;
    try {
      stores.touch(object, Math.max(clock.now(), (version + 1) * SECOND), origin);
    } finally {
      this.#isStamping = false;
    }
  }

  #isItem(object: StoreObject): boolean {
    const service = this.#service;
    return (
      !isTransient(service, object) && !KNOWLEDGE_FORMATS.some((guid) => service.formatCode(guid) === object.format)
    );
  }
}
