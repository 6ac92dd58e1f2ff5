import type { ByteStream } from 'mtpsim/plugin';
import type { DataSink } from '../../src/internal.ts';

/** Hands a live device's data on, one chunk at a time: the device is not read again until the last has been sent. */
export class Relay implements DataSink {
  /** Resolves when a data phase begins. */
  readonly started: Promise<ByteStream>;
  readonly #onChunk: (chunk: Uint8Array) => void;
  #resolveStream: (stream: ByteStream) => void = () => {};
  #offer: { readonly chunk: Uint8Array; taken(): void } | undefined;
  #wake: (() => void) | undefined;
  #isOver = false;

  /** `onChunk` sees every chunk, even one that nobody waits for any more. */
  constructor(onChunk: (chunk: Uint8Array) => void) {
    this.#onChunk = onChunk;
    this.started = new Promise((resolve) => {
      this.#resolveStream = resolve;
    });
  }

  start(size: number | undefined): void {
    this.#resolveStream({ size, chunks: this.#chunks() });
  }

  write(chunk: Uint8Array): Promise<void> | undefined {
    this.#onChunk(chunk);
    if (this.#isOver) return undefined;
    return new Promise((taken) => {
      this.#offer = { chunk, taken };
      this.#wake?.();
    });
  }

  /** From either side: there is no more data, or no more use for it. */
  end(): void {
    this.#isOver = true;
    this.#offer?.taken();
    this.#wake?.();
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    while (!this.#isOver) {
      const offer = this.#offer;
      if (offer) yield offer.chunk;
      else await new Promise<void>((resolve) => (this.#wake = resolve));
      if (offer) this.#offer = undefined;
      offer?.taken();
    }
  }
}
