/**
 * The packet rules towards the host (USB 2.0 §5.8.3). A host's transfer ends when it is full, or at a short packet. So
 * data that fills its last packet exactly needs a zero-length packet after it. A packet larger than the room left in
 * the transfer is babble, and the rest of that packet is lost.
 */
import { NO_BYTES } from '../../../protocol/bytes.ts';
import { EndpointQueue, type PendingTransfer } from './pending-transfer.ts';

/** `open`: more follows. `end`: ends with a short or zero-length packet. `no-zlp`: the same, but never zero-length. */
export type Ending = 'open' | 'end' | 'no-zlp';

interface Piece {
  bytes: Uint8Array;
  readonly ending: Ending;
}

/** Bytes that the host has not taken yet, and that its next full transfers would get. */
export interface Preview {
  readonly bytes: Uint8Array;
  /** Consumes `count` of the bytes. Does nothing if the device has discarded them meanwhile. */
  take(count: number): void;
}

export class InEndpoint {
  readonly queue = new EndpointQueue();
  readonly #packetSize: number;
  readonly #isRelayed: boolean;
  #pieces: Piece[] = [];
  /** The bytes still to discard of a packet that babbled. */
  #lost = 0;
  #emptied: (() => void)[] = [];

  /**
   * `isRelayed`: the transfers come from a carrier that puts their packets on a real bus. Whole packets are then handed
   * over without waiting for more, and a zero-length packet is a transfer of its own.
   */
  constructor(packetSize: number, isRelayed = false) {
    this.#packetSize = packetSize;
    this.#isRelayed = isRelayed;
  }

  /** Whether the host is waiting, and the device has nothing for it. */
  get isStarved(): boolean {
    return this.#pieces.length === 0 && this.queue.first !== undefined;
  }

  get hasUnread(): boolean {
    return this.#pieces.length > 0;
  }

  submit(transfer: PendingTransfer): void {
    transfer.onCancel = () => this.#keepUnfinishedPacket(transfer);
    this.queue.add(transfer);
    this.#pump();
  }

  write(bytes: Uint8Array, ending: Ending): void {
    this.#pieces.push({ bytes, ending });
    this.#pump();
  }

  /** Settles when the host has read all that was written. Returns undefined if it already has. */
  taken(): Promise<void> | undefined {
    return this.#pieces.length === 0 ? undefined : new Promise((resolve) => this.#emptied.push(resolve));
  }

  /**
   * Previews up to `maxTransfers` transfers of this length. A piece's last byte is never included, so the device still
   * waits for the host as it would without a preview.
   */
  preview(length: number, maxTransfers: number): Preview | undefined {
    const [piece] = this.#pieces;
    if (!piece || this.#lost > 0 || this.queue.isHalted || this.queue.first) return undefined;
    const { bytes } = piece;
    const count = Math.min(maxTransfers, Math.floor((bytes.length - 1) / length));
    if (count < 1 || length === 0 || length % this.#packetSize !== 0) return undefined;
    return {
      bytes: bytes.subarray(0, count * length),
      take(taken) {
        if (piece.bytes === bytes) piece.bytes = bytes.subarray(Math.min(taken, count * length));
      },
    };
  }

  /** Discards what the host has not read. A partly filled transfer ends with the bytes that it has. */
  flush(): void {
    this.#pieces = [];
    this.#lost = 0;
    if (this.queue.first?.moved) this.queue.first.finish('ok');
    this.#pump();
  }

  /** A packet that is not yet full has not left the device, so a host that stops waiting gets it with its next read. */
  #keepUnfinishedPacket(transfer: PendingTransfer): void {
    const count = transfer.moved % this.#packetSize;
    if (count > 0) this.#pieces.unshift({ bytes: transfer.giveUp(count), ending: 'open' });
  }

  #pump(): void {
    for (let [piece] = this.#pieces; piece; [piece] = this.#pieces) {
      if (this.#lost > 0) {
        this.#lose(piece);
        continue;
      }
      const transfer = this.queue.first;
      if (!transfer) return;
      this.#move(piece, transfer);
    }
    for (const resolve of this.#emptied.splice(0)) resolve();
  }

  #move(piece: Piece, transfer: PendingTransfer): void {
    let count = Math.min(transfer.room, piece.bytes.length);
    const total = transfer.moved + count;
    if (this.#isRelayed && piece.ending === 'open' && total > this.#packetSize) count -= total % this.#packetSize;
    transfer.give(piece.bytes.subarray(0, count));
    piece.bytes = piece.bytes.subarray(count);
    const intoPacket = transfer.moved % this.#packetSize;
    const isFull = (transfer.room === 0 || this.#isRelayed) && transfer.moved > 0 && intoPacket === 0;

    if (piece.bytes.length > 0) {
      if (!isFull) this.#lost = this.#packetSize - intoPacket;
      transfer.finish(isFull ? 'ok' : 'babble');
    } else if (isFull && piece.ending === 'end') {
      piece.bytes = NO_BYTES;
      transfer.finish('ok');
    } else {
      this.#pieces.shift();
      if (isFull || piece.ending === 'end' || (piece.ending === 'no-zlp' && intoPacket > 0)) transfer.finish('ok');
    }
  }

  #lose(piece: Piece): void {
    const count = Math.min(this.#lost, piece.bytes.length);
    piece.bytes = piece.bytes.subarray(count);
    this.#lost -= count;
    if (this.#lost === 0 && (piece.bytes.length > 0 || piece.ending === 'end')) return;
    this.#pieces.shift();
    if (piece.ending !== 'open') this.#lost = 0;
  }
}
