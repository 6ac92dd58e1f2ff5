import type { Duplex } from 'node:stream';
import { MalformedError } from '../../protocol/errors.ts';
import { encodePackets, type Packet, PacketDecoder } from '../../protocol/ptpip.ts';
import { hangUp } from '../hang-up.ts';

export interface PacketReceiver {
  /** Throws a MalformedError for a packet that is not allowed on this channel now. */
  receive(packet: Packet): void;
  /** While true, nothing more is read. Call `resume` when it may have changed. */
  isBlocked?(): boolean;
  closed(error?: MalformedError): void;
}

/** PTP/IP packets over one byte stream, with back-pressure both ways. */
export class Channel {
  receiver: PacketReceiver;
  readonly #stream: Duplex;
  readonly #decoder = new PacketDecoder();
  #isClosed = false;
  #isDelivering = false;

  constructor(stream: Duplex, receiver: PacketReceiver) {
    this.#stream = stream;
    this.receiver = receiver;
    stream.on('data', (chunk: Buffer) => {
      if (this.#isClosed) return;
      this.#decoder.push(chunk);
      this.resume();
    });
    stream.on('close', () => this.close());
  }

  /** Whether the peer has yet to read much of what was sent. */
  get isCongested(): boolean {
    return this.#stream.writableNeedDrain;
  }

  onDrain(listener: () => void): void {
    this.#stream.on('drain', listener);
  }

  send(...packets: readonly Packet[]): void {
    if (this.#stream.writable) this.#stream.write(encodePackets(...packets));
  }

  /** Sends the pieces in one system call. Returns a promise only if they could not all be written at once. */
  write(pieces: readonly Uint8Array[]): Promise<void> | undefined {
    const stream = this.#stream;
    const last = pieces.at(-1);
    if (!stream.writable || !last) return undefined;
    let written: (() => void) | undefined;
    if (pieces.length > 1) stream.cork();
    for (const piece of pieces.slice(0, -1)) stream.write(piece);
    stream.write(last, () => written?.());
    stream.uncork();
    if (stream.writableLength === 0) return undefined;
    return new Promise((resolve) => {
      written = resolve;
    });
  }

  resume(): void {
    if (this.#isDelivering) return;
    this.#isDelivering = true;
    try {
      this.#deliver();
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
      this.close(error);
    } finally {
      this.#isDelivering = false;
    }
  }

  /** What was sent before is still delivered. */
  close(error?: MalformedError): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    hangUp(this.#stream);
    this.receiver.closed(error);
  }

  #deliver(): void {
    while (!this.#isClosed) {
      if (this.receiver.isBlocked?.()) {
        this.#stream.pause();
        return;
      }
      const packet = this.#decoder.next();
      if (!packet) break;
      this.receiver.receive(packet);
    }
    if (this.#stream.isPaused()) this.#stream.resume();
  }
}
