import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import type { Origin } from './changes.ts';
import type { Content } from './content.ts';
import type { Draft } from './draft.ts';
import type { Reservation } from './space.ts';
import type { FileObject } from './store-object.ts';
import type { Stores } from './stores.ts';

/** Changes to a file's bytes. They are made on a copy, which takes the file's place whole or not at all. */
export class Edit {
  readonly file: FileObject;
  readonly #stores: Stores;
  readonly #room: Reservation;
  #draft: Draft | undefined;
  /** The file's, when the draft was copied from it. */
  #revision = 0;
  /** The bytes that writes which were cut short have left. */
  #torn: { readonly start: number; readonly end: number }[] = [];

  constructor(stores: Stores, file: FileObject) {
    if (stores.editing.has(file)) throw new MtpError(Response.DeviceBusy);
    this.#stores = stores;
    this.file = file;
    this.#room = file.storage.space.reserve(0, file.size);
    stores.editing.add(file);
  }

  /** The file as its editor sees it. */
  get content(): Content {
    return this.#draft ?? this.file.content;
  }

  /** Whether it holds part of a write that failed. */
  get isTorn(): boolean {
    return this.#torn.length > 0;
  }

  async write(
    offset: number,
    length: number,
    chunks: AsyncIterable<Uint8Array>,
    signal?: AbortSignal,
    responseIfLonger: number = Response.InvalidParameter,
  ): Promise<number> {
    this.#room.growTo(offset + length);
    const draft = await this.#copy(Number.POSITIVE_INFINITY, signal);
    let reached = offset;
    let written: number | undefined;
    try {
      written = await draft.write(offset, chunks, (end) => {
        if (end > offset + length) throw new MtpError(responseIfLonger);
        reached = end;
      });
      return written;
    } finally {
      if (written === length) this.#mend(offset, reached);
      else if (reached > offset) this.#torn.push({ start: offset, end: reached });
    }
  }

  async resize(size: number, signal?: AbortSignal): Promise<void> {
    this.#room.growTo(size);
    (await this.#copy(size, signal)).resize(size);
    this.#mend(size, Number.POSITIVE_INFINITY);
  }

  commit(origin: Origin): void {
    const { file } = this;
    const { tree, clock } = this.#stores;
    try {
      this.#stores.refresh(file);
      if (!tree.has(file)) throw new MtpError(Response.InvalidObjectHandle);
      if (!this.#draft) return;
      // What the host has written meanwhile would be lost.
      if (file.revision !== this.#revision) throw new MtpError(Response.AccessDenied);
      const now = clock.now();
      const { host, content = host } = file.storage.medium.replace(file, this.#draft, now);
      if (content) tree.setContent(file, content, host?.modified ?? now, origin);
    } finally {
      this.abandon();
    }
  }

  abandon(): void {
    this.#draft?.discard();
    this.#room.release();
    this.#stores.editing.delete(this.file);
  }

  #mend(from: number, to: number): void {
    this.#torn = this.#torn
      .flatMap(({ start, end }) => [
        { start, end: Math.min(end, from) },
        { start: Math.max(start, to), end },
      ])
      .filter(({ start, end }) => start < end);
  }

  /** Made at the first change, so that emptying a large file copies nothing. */
  async #copy(most: number, signal: AbortSignal | undefined): Promise<Draft> {
    if (this.#draft) return this.#draft;
    this.#stores.refresh(this.file);
    const { parent, storage, content, size, revision } = this.file;
    this.#revision = revision;
    const draft = storage.medium.draft(parent ?? storage.root);
    try {
      await draft.write(0, content.read(0, Math.min(most, size)), () => signal?.throwIfAborted());
    } catch (error) {
      draft.discard();
      throw error;
    }
    this.#draft = draft;
    return draft;
  }
}
