import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Content } from '../content/content.ts';
import { BEING_EDITED, Refusal } from '../refusal.ts';
import type { Reservation } from '../space.ts';
import type { Stores } from '../stores.ts';
import type { Origin } from '../tree/changes.ts';
import type { FileObject } from '../tree/store-object.ts';
import type { Draft } from './draft.ts';

/**
 * Call when an initiator says that it will rewrite a file. The result throws Access_Denied if the file has changed
 * since, as replacing it would then lose someone else's work.
 */
export function guardAgainstChange(stores: Stores, file: FileObject): () => void {
  stores.confirmIdentity(file);
  const { revision } = file;
  const requireReplaceable = file.storage.medium.prepareReplacement(file);
  return () => {
    stores.refreshExisting(file);
    if (file.revision !== revision) throw new Refusal(Response.AccessDenied, 'it has changed meanwhile');
    requireReplaceable();
  };
}

/** Changes to a file's bytes. They are made on a copy, which takes the file's place whole or not at all. */
export class Edit {
  readonly file: FileObject;
  readonly #stores: Stores;
  readonly #room: Reservation;
  readonly #requireUnchanged: () => void;
  #draft: Draft | undefined;

  constructor(stores: Stores, file: FileObject, requireUnchanged = guardAgainstChange(stores, file)) {
    if (stores.editing.has(file)) throw new Refusal(Response.DeviceBusy, BEING_EDITED);
    this.#stores = stores;
    this.file = file;
    this.#requireUnchanged = requireUnchanged;
    this.#room = file.storage.space.reserve(0, file.size);
    stores.editing.add(file);
  }

  /** The file as its editor sees it. */
  get content(): Content {
    return this.#draft ?? this.file.content;
  }

  /** Returns the bytes written. */
  async write(
    offset: number,
    length: number,
    chunks: AsyncIterable<Uint8Array>,
    signal?: AbortSignal,
    responseIfLonger: number = Response.InvalidParameter,
  ): Promise<number> {
    this.#room.growTo(offset + length);
    const draft = await this.#workingCopy(Number.POSITIVE_INFINITY, signal);
    return draft.write(offset, chunks, (end) => {
      if (end > offset + length) throw new MtpError(responseIfLonger);
    });
  }

  async resize(size: number, signal?: AbortSignal): Promise<void> {
    this.#room.growTo(size);
    (await this.#workingCopy(size, signal)).resize(size);
  }

  /** Commits if `change` succeeds, and abandons the edit if it throws. */
  async perform(origin: Origin, change: (edit: Edit) => Promise<unknown>): Promise<void> {
    try {
      await change(this);
      this.commit(origin);
    } finally {
      this.abandon();
    }
  }

  commit(origin: Origin): void {
    const { file } = this;
    const { tree, clock } = this.#stores;
    try {
      tree.catalog.exclusively([file.storage], () => {
        this.#stores.refreshExisting(file);
        if (!this.#draft) return;
        this.#requireUnchanged();
        const now = clock.now();
        const { host, content = host } = file.storage.medium.replace(file, this.#draft, now);
        if (content) tree.setContent(file, content, host?.modified ?? now, origin);
      });
    } finally {
      this.abandon();
    }
  }

  abandon(): void {
    this.#draft?.discard();
    this.#room.release();
    this.#stores.editing.delete(this.file);
  }

  /** Made at the first change, so that emptying a large file copies nothing. */
  async #workingCopy(maxSize: number, signal: AbortSignal | undefined): Promise<Draft> {
    if (this.#draft) return this.#draft;
    this.#stores.refreshExisting(this.file);
    const { parent, storage, content, size } = this.file;
    const draft = storage.medium.draft(parent ?? storage.root, true);
    try {
      await draft.write(0, content.read(0, Math.min(maxSize, size)), () => signal?.throwIfAborted());
    } catch (error) {
      draft.discard();
      throw error;
    }
    this.#draft = draft;
    return draft;
  }
}
