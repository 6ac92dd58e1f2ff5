/**
 * Content that is computed, not stored. The eight bytes at each multiple of eight are that offset, little-endian, XOR
 * the first eight bytes of the SHA-256 of the file's path. So every file differs, and a misplaced block shows.
 */
import { hash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { CHUNK_SIZE, type Content } from './content.ts';

const WORD = 8;
const keyOf = (path: string): Buffer => hash('sha256', path, 'buffer');

/** `buffer` needs room for a word more on each side. */
function fill(buffer: ArrayBuffer, key: Buffer, offset: number, length: number): Uint8Array {
  const view = new DataView(buffer);
  const [keyLow, keyHigh] = [key.readInt32LE(0), key.readInt32LE(4)];
  const skipped = offset % WORD;
  let low = (offset - skipped) | 0;
  let high = Math.floor(offset / 2 ** 32);
  for (let at = 0; at < skipped + length; at += WORD) {
    view.setInt32(at, low ^ keyLow, true);
    view.setInt32(at + 4, high ^ keyHigh, true);
    low = (low + WORD) | 0;
    if (low === 0) high++;
  }
  return new Uint8Array(buffer, skipped, length);
}

/** A part of the generated file that the store started with at `path`, such as `DCIM/IMG_0001.JPG`. */
export const generatedBytes = (path: string, offset: number, length: number): Uint8Array =>
  fill(new ArrayBuffer(length + 2 * WORD), keyOf(path), offset, length);

export class GeneratedContent implements Content {
  readonly size: number;
  // Stored separately from the name, because a million files share a few folder paths.
  readonly #folder: string;
  readonly #name: string;

  constructor(folder: string, name: string, size: number) {
    this.#folder = folder;
    this.#name = name;
    this.size = size;
  }

  async *read(offset: number, length: number): AsyncGenerator<Uint8Array> {
    const key = keyOf(this.#folder + this.#name);
    const buffer = new ArrayBuffer(Math.min(length, CHUNK_SIZE) + 2 * WORD);
    for (let done = 0; done < length; done += CHUNK_SIZE) {
      // Yield: with no I/O to wait for, a long read would keep a cancel from being received.
      if (done > 0) await setImmediate();
      yield fill(buffer, key, offset + done, Math.min(CHUNK_SIZE, length - done));
    }
  }
}
