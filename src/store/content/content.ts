import { closeSync, openSync, read, rmSync } from 'node:fs';
import { promisify } from 'node:util';
import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';

/** Large enough that the cost of a system call disappears, small enough to stay in the processor's cache. */
export const CHUNK_SIZE = 512 * 1024;

/** The bytes of a file object. */
export interface Content {
  readonly size: number;
  /** Opens nothing until the first chunk is asked for. Each chunk is valid until the next. */
  read(offset: number, length: number): AsyncIterable<Uint8Array>;
  /** The file that holds these bytes now, for libraries that want a path. Content without one never changes. */
  locate?(): string;
  /** Called when no object has this content any more. */
  release?(): void;
}

export class MemoryContent implements Content {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get size(): number {
    return this.bytes.length;
  }

  async *read(offset: number, length: number): AsyncGenerator<Uint8Array> {
    for (let done = 0; done < length; done += CHUNK_SIZE) {
      yield this.bytes.subarray(offset + done, offset + Math.min(length, done + CHUNK_SIZE));
    }
  }
}

const readAt = promisify(read);

/** The next chunk is read while the last is on its way, so two buffers take turns. */
export async function* readFileRange(open: () => number, offset: number, length: number): AsyncGenerator<Uint8Array> {
  const descriptor = open();
  const buffers: Buffer[] = [];
  let done = 0;
  function readAhead(turn: number): Promise<Uint8Array> | undefined {
    if (done >= length) return undefined;
    const size = Math.min(length - done, CHUNK_SIZE);
    buffers[turn % 2] ??= Buffer.allocUnsafe(size);
    const reading = readAt(descriptor, buffers[turn % 2] as Buffer, 0, size, offset + done);
    const chunk = reading.then(({ buffer, bytesRead }) => buffer.subarray(0, bytesRead));
    // A read error is reported only when its chunk is asked for.
    chunk.catch(() => {});
    return chunk;
  }

  let next: Promise<Uint8Array> | undefined;
  try {
    next = readAhead(0);
    for (let turn = 1; next; turn++) {
      const chunk = await next;
      if (chunk.length === 0) throw new MtpError(Response.IncompleteTransfer);
      done += chunk.length;
      next = readAhead(turn);
      yield chunk;
    }
  } finally {
    await next?.catch(() => {});
    closeSync(descriptor);
  }
}

/** What was written to a store that does not write through. */
export class ScratchContent implements Content {
  readonly size: number;
  readonly #path: string;

  constructor(path: string, size: number) {
    this.#path = path;
    this.size = size;
  }

  read(offset: number, length: number): AsyncIterable<Uint8Array> {
    return readFileRange(() => openSync(this.#path, 'r'), offset, length);
  }

  locate(): string {
    return this.#path;
  }

  release(): void {
    rmSync(this.#path, { force: true });
  }
}
