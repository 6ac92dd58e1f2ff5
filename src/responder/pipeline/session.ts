import type { OpenEdit } from '../../extensions/android/open-edit.ts';
import type { Origin } from '../../store/tree/changes.ts';
import type { ObjectPlan } from '../../store/write/upload.ts';

/** What SendObjectInfo or SendObjectPropList leaves for SendObject. An empty object exists already (§D.2.12). */
export type Announced = Expected | 'empty';

interface Expected {
  readonly plan: Pick<ObjectPlan, 'parent' | 'name' | 'size'>;
  receive(chunks: AsyncIterable<Uint8Array>, origin: Origin, signal?: AbortSignal): Promise<unknown>;
  abandon(): void;
}

/** Its size is undefined if it is 4 GiB or more and was announced in ObjectInfo. */
export type DueUpload = Pick<ObjectPlan, 'size'>;

/** What the device remembers of one initiator between its transactions (MTP 1.1 §4.4). */
export class Session {
  readonly id: number;
  /** By object handle. */
  readonly edits = new Map<number, OpenEdit>();
  /** The open captures that it has started, by transaction ID. */
  readonly openCaptures = new Map<number, AbortController>();
  /** What else must happen when it ends. */
  readonly endings = new Set<() => unknown>();
  pluginUpload: DueUpload | undefined;
  #announced: Announced | undefined;

  constructor(id: number) {
    this.id = id;
  }

  get announced(): Announced | undefined {
    return this.#announced;
  }

  set announced(next: Announced | undefined) {
    if (typeof this.#announced === 'object') this.#announced.abandon();
    this.#announced = next;
  }

  /** What SendObject is to bring, whoever accepted the announcement. */
  get dueUpload(): DueUpload | undefined {
    return typeof this.#announced === 'object' ? this.#announced.plan : this.pluginUpload;
  }

  /** Drops whatever is unfinished. */
  end(): void {
    this.announced = undefined;
    for (const edit of this.edits.values()) edit.abandon();
    for (const capture of this.openCaptures.values()) capture.abort();
    this.edits.clear();
    for (const ending of this.endings) ending();
    this.endings.clear();
  }
}
