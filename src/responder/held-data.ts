import { setImmediate } from 'node:timers/promises';
import { Writer } from '../protocol/bytes.ts';
import type { ByteStream } from '../protocol/messages.ts';
import { CHUNK_SIZE } from '../store/content.ts';

/** The property list of about 100,000 objects. */
export const MOST_HELD_PLAIN = 32 * 1024 * 1024;

/**
 * A dataset that must be written to its end before it is sent, since its size comes first and the store may change
 * meanwhile. A very long one repeats itself, so the rest of it waits compressed.
 */
export class HeldData {
  writer = new Writer();
  readonly #plain: Uint8Array[] = [];
  readonly #packed: Uint8Array[] = [];
  #size = 0;

  get isPieceFull(): boolean {
    return this.writer.length >= CHUNK_SIZE * 0.9;
  }

  /** Replaces `writer`, and lets other work have a turn. */
  async startPiece(): Promise<void> {
    const piece = this.writer.finish();
    this.#size += piece.length;
    if (this.#size <= MOST_HELD_PLAIN) this.#plain.push(piece);
    else this.#packed.push((await import('node:zlib')).deflateRawSync(piece, { level: 1 }));
    this.writer = new Writer(CHUNK_SIZE);
    await setImmediate();
  }

  /** All that was written, behind a head that could not be known at the start. */
  after(head: Uint8Array): ByteStream {
    const tail = this.writer.finish();
    return { size: head.length + this.#size + tail.length, chunks: this.#chunks(head, tail) };
  }

  async *#chunks(head: Uint8Array, tail: Uint8Array): AsyncGenerator<Uint8Array> {
    yield head;
    yield* this.#plain;
    for (const piece of this.#packed)
      yield (await import('node:zlib')).inflateRawSync(piece, { chunkSize: CHUNK_SIZE });
    yield tail;
  }
}
