import { appendFileSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { makeScratchFolder } from '../../common/scratch.ts';
import { Writer } from '../../protocol/bytes.ts';
import type { ByteStream } from '../../protocol/messages.ts';
import { CHUNK_SIZE, readFileRange } from '../../store/content/content.ts';

/** The property list of about 50,000 objects. */
export const MAX_BYTES_IN_MEMORY = 16 * 1024 * 1024;

/**
 * A dataset that must be complete before it is sent, since its size comes first and the store may change meanwhile.
 * What exceeds the memory limit goes to a scratch file.
 */
export class HeldData {
  readonly writer = new Writer();
  readonly #pieces: Uint8Array[] = [];
  #size = 0;
  #scratch: string | undefined;
  #spilled = 0;

  get isPieceFull(): boolean {
    return this.writer.length >= CHUNK_SIZE * 0.9;
  }

  /** Empties `writer`, and lets other work have a turn. */
  async startPiece(): Promise<void> {
    const piece = this.writer.finish();
    this.#size += piece.length;
    if (this.#size <= MAX_BYTES_IN_MEMORY) {
      this.#pieces.push(Buffer.from(piece));
    } else {
      appendFileSync(this.#file, piece);
      this.#spilled += piece.length;
    }
    this.writer.rewind();
    await setImmediate();
  }

  /** Streams `head`, which could not be known at the start, and then all that was written. */
  after(head: Uint8Array): ByteStream {
    const tail = this.writer.finish();
    return { size: head.length + this.#size + tail.length, chunks: this.#chunks(head, tail) };
  }

  /** Call in every case, whether or not it was sent. */
  discard(): void {
    if (this.#scratch) rmSync(this.#scratch, { recursive: true, force: true });
  }

  get #file(): string {
    this.#scratch ??= makeScratchFolder();
    return join(this.#scratch, 'dataset');
  }

  async *#chunks(head: Uint8Array, tail: Uint8Array): AsyncGenerator<Uint8Array> {
    yield head;
    yield* this.#pieces;
    if (this.#spilled > 0) yield* readFileRange(() => openSync(this.#file, 'r'), 0, this.#spilled);
    yield tail;
  }
}
