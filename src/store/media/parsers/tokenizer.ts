import { AbstractRandomAccessTokenizer, EndOfStreamError, type INormalizedReadChunkOptions } from 'strtok3';
import type { Source } from './source.ts';

const WINDOW_SIZE = 16 * 1024;

/** Feeds music-metadata. Its own reader of files makes a system call for every field, however small. */
export class SourceTokenizer extends AbstractRandomAccessTokenizer {
  readonly fileInfo: { readonly path: string; readonly size: number };
  readonly #source: Source;
  #window: Uint8Array = new Uint8Array();
  #windowStart = 0;

  constructor(source: Source, name: string) {
    super();
    this.#source = source;
    this.fileInfo = { path: name, size: source.size };
  }

  protected async readAt(target: Uint8Array, { position, length, mayBeLess }: INormalizedReadChunkOptions) {
    if (position < this.#windowStart || position + length > this.#windowStart + this.#window.length) {
      this.#window = this.#source.read(position, Math.max(length, WINDOW_SIZE));
      this.#windowStart = position;
    }
    const start = position - this.#windowStart;
    const bytes = this.#window.subarray(start, start + length);
    if (bytes.length < length && !mayBeLess) throw new EndOfStreamError();
    target.set(bytes);
    return bytes.length;
  }
}
