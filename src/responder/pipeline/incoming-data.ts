import { NO_BYTES } from '../../protocol/bytes.ts';
import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { ByteStream } from '../../protocol/messages.ts';
import type { Pace } from '../timing/pace.ts';

/** How many bytes may be queued before the transport must stop reading. */
const HIGH_WATER = 1024 * 1024;

/** A waiting chunk takes about this much memory, however short it is. */
const MIN_CHUNK_COST = 128;

const costOf = (chunk: Uint8Array): number => Math.max(chunk.length, MIN_CHUNK_COST);

/** A data phase as it arrives. The transport pushes, the operation pulls, and the memory between them is bounded. */
export class IncomingData implements ByteStream {
  readonly size: number | undefined;
  /** Sees each chunk as it arrives, whether or not anyone reads it. */
  tap: ((chunk: Uint8Array) => void) | undefined;
  readonly #onRoom: () => void;
  #queue: Uint8Array[] = [];
  #queued = 0;
  #received = 0;
  #ended = false;
  #failure: { readonly error: unknown } | undefined;
  #wake: (() => void) | undefined;
  #joined = NO_BYTES;
  #pace: Pace | undefined;
  /** Chunks that the transport has pushed, and that by the pace have not arrived yet. */
  #inTransit: Uint8Array[] = [];
  #inTransitCost = 0;

  /** `onRoom` is called when a full queue has room again. */
  constructor(size: number | undefined, onRoom: () => void) {
    this.size = size;
    this.#onRoom = onRoom;
  }

  get received(): number {
    return this.#received;
  }

  /** The bytes queued beyond the limit, for a transport that must keep reading to find a cancel. */
  get excess(): number {
    return this.#queued + this.#inTransitCost - HIGH_WATER;
  }

  get isFull(): boolean {
    return this.#queued >= HIGH_WATER || this.#inTransitCost > 0;
  }

  /** Whether the transport has nothing more to push. */
  get isOver(): boolean {
    return this.#ended || this.#failure !== undefined;
  }

  get chunks(): AsyncIterable<Uint8Array> {
    return this.#read();
  }

  /** Makes the data arrive no faster than the pace allows. Call before the first `push`. */
  follow(pace: Pace): void {
    this.#pace = pace;
  }

  /** The chunk must not change afterwards. */
  push(chunk: Uint8Array): void {
    if (this.isOver || chunk.length === 0) return;
    if (!this.#pace) {
      this.#enqueue(chunk);
      return;
    }
    this.#inTransitCost += costOf(chunk);
    if (this.#inTransit.push(chunk) === 1) void this.#deliver(this.#pace);
  }

  end(): void {
    this.#ended = true;
    this.#wake?.();
  }

  abort(error: unknown): void {
    this.#failure ??= { error };
    this.#takeAll();
    this.#inTransit = [];
    this.#inTransitCost = 0;
    this.#wake?.();
  }

  /** MTP 1.1 §4.6: a data phase is read to its end even when the operation has already failed. */
  async drain(): Promise<void> {
    for (this.#takeAll(); !this.#hasAllArrived; this.#takeAll()) await this.#arrival();
  }

  get #hasAllArrived(): boolean {
    return this.isOver && this.#inTransit.length === 0;
  }

  #enqueue(chunk: Uint8Array): void {
    this.tap?.(chunk);
    this.#received += chunk.length;
    this.#queued += costOf(chunk);
    this.#queue.push(chunk);
    this.#wake?.();
  }

  async #deliver(pace: Pace): Promise<void> {
    for (let [chunk] = this.#inTransit; chunk; [chunk] = this.#inTransit) {
      for await (const slice of pace.receive(chunk)) if (!this.#failure) this.#enqueue(slice);
      if (this.#failure) return;
      this.#inTransit.shift();
      this.#inTransitCost -= costOf(chunk);
      this.#wake?.();
      queueMicrotask(this.#onRoom);
    }
  }

  async *#read(): AsyncGenerator<Uint8Array> {
    for (;;) {
      if (this.#failure) throw this.#failure.error;
      const overran = this.size !== undefined && this.#received > this.size;
      if (overran) throw new MtpError(Response.IncompleteTransfer);
      const chunks = this.#takeAll();
      if (chunks.length > 1) yield this.#join(chunks);
      else if (chunks[0]) yield chunks[0];
      else if (this.#hasAllArrived) break;
      else await this.#arrival();
    }
    if (this.#received < (this.size ?? 0)) throw new MtpError(Response.IncompleteTransfer);
  }

  /** Joins the chunks in one reused buffer, since allocating costs more than the copy does. */
  #join(chunks: readonly Uint8Array[]): Uint8Array {
    const size = chunks.reduce((total, { length }) => total + length, 0);
    if (size > this.#joined.length) this.#joined = Buffer.allocUnsafe(2 * size);
    let offset = 0;
    for (const chunk of chunks) {
      this.#joined.set(chunk, offset);
      offset += chunk.length;
    }
    return this.#joined.subarray(0, size);
  }

  #takeAll(): Uint8Array[] {
    const [chunks, wasFull] = [this.#queue, this.isFull];
    this.#queue = [];
    this.#queued = 0;
    if (wasFull) queueMicrotask(this.#onRoom);
    return chunks;
  }

  #arrival(): Promise<void> {
    return new Promise((resolve) => {
      const earlier = this.#wake;
      this.#wake = () => {
        this.#wake = undefined;
        earlier?.();
        resolve();
      };
    });
  }
}
