/**
 * Provides connections over a serial line, for either end. A link begins with the other end's handshake packet, and
 * ends with a goodbye, a malformed packet or the next handshake. Since a file may hold anything, bytes count as a
 * handshake only where they cannot be file content: at the start of a packet, or as the last thing before the line
 * falls silent.
 */
import { Duplex } from 'node:stream';
import { NO_BYTES } from '../../protocol/bytes.ts';
import { MalformedError } from '../../protocol/errors.ts';
import {
  encodePackets,
  InitFailReason,
  MAX_CONTROL_PACKET_SIZE,
  PacketDecoder,
  packetEnding,
  startsPacket,
} from '../../protocol/ptpip.ts';

/** Both ends wait for an answer to their handshake, so any silence will do. */
const SILENCE_MILLISECONDS = 20;
/** Bytes that the port has taken cannot be called back when a link ends. */
const MAX_WRITE_SIZE = 8192;
const GOODBYE = encodePackets({ type: 'InitFail', reason: InitFailReason.Unspecified });

type Handshake = 'InitCommandRequest' | 'InitCommandAck';

/** A link's stream, and a decoder that follows the packets pushed into it. */
interface Link {
  readonly stream: Duplex;
  readonly decoder: PacketDecoder;
}

export class Line {
  readonly #port: Duplex;
  readonly #handshake: Handshake;
  readonly #accept: (stream: Duplex) => void;
  readonly #silence: NodeJS.Timeout;
  #link: Link | undefined;
  /** The stream of a link that is ending. It must not write into the next link. */
  #last: Duplex | undefined;
  /** The last bytes received, as many as a handshake may have. */
  #tail: Uint8Array = NO_BYTES;
  #wasSilent = true;

  /** Each stream that `accept` gets begins with the handshake. */
  constructor(port: Duplex, handshake: Handshake, accept: (stream: Duplex) => void) {
    this.#port = port;
    this.#handshake = handshake;
    this.#accept = accept;
    this.#silence = setTimeout(() => this.#fallSilent(), SILENCE_MILLISECONDS).unref();
    port.on('data', (chunk: Buffer) => this.#receive(chunk));
    port.on('close', () => this.#abandon());
  }

  /** Ends the link with a goodbye after what was written, or without one if that takes too long. */
  async hangUp(milliseconds: number): Promise<void> {
    if (this.#link) this.#letGo(this.#link);
    const stream = this.#last;
    if (!stream || stream.destroyed) return;
    const timer = setTimeout(() => stream.destroy(), milliseconds);
    await new Promise((done) => stream.once('close', done));
    clearTimeout(timer);
  }

  #receive(chunk: Buffer): void {
    // Check this first, or the handshake's bytes would complete a half-received packet, which would then be obeyed.
    if (this.#wasSilent && startsPacket(chunk, this.#handshake)) this.#abandon();
    this.#wasSilent = false;
    this.#silence.refresh();
    this.#tail = Buffer.concat([this.#tail, chunk.subarray(-MAX_CONTROL_PACKET_SIZE)]).subarray(
      -MAX_CONTROL_PACKET_SIZE,
    );
    const link = this.#link;
    if (!link) return;
    const hasRoom = link.stream.push(chunk);
    if (!this.#goesOn(link.decoder, chunk)) this.#letGo(link);
    else if (!hasRoom) this.#port.pause();
  }

  /** The link's own reader may be held up, or closing, so the packets are followed here too. */
  #goesOn(decoder: PacketDecoder, chunk: Buffer): boolean {
    decoder.push(chunk);
    try {
      for (let packet = decoder.next(); packet; packet = decoder.next()) {
        if (packet.type === 'InitFail' || packet.type === this.#handshake) return false;
      }
      return true;
    } catch (error) {
      if (error instanceof MalformedError) return false;
      throw error;
    }
  }

  #fallSilent(): void {
    if (this.#port.isPaused()) return;
    this.#wasSilent = true;
    if (this.#link && !this.#link.decoder.isInsidePacket) return;
    const handshake = packetEnding(this.#tail, this.#handshake);
    if (!handshake) return;
    this.#abandon();
    this.#tail = NO_BYTES;
    const stream = this.#openStream();
    this.#link = { stream, decoder: new PacketDecoder() };
    stream.push(handshake);
    this.#accept(stream);
  }

  #openStream(): Duplex {
    const port = this.#port;
    // A port that nobody reads may never take the bytes.
    let giveUp: (() => void) | undefined;
    const write = (bytes: Uint8Array): Promise<void> =>
      new Promise((done) => {
        giveUp = done;
        port.write(bytes, () => done());
      });
    const stream: Duplex = new Duplex({
      allowHalfOpen: false,
      read: () => {
        if (!port.isPaused()) return;
        port.resume();
        this.#silence.refresh();
      },
      async writev(pieces, done) {
        const bytes = Buffer.concat(pieces.map(({ chunk }) => chunk));
        for (let sent = 0; sent < bytes.length && !stream.destroyed; sent += MAX_WRITE_SIZE)
          await write(bytes.subarray(sent, sent + MAX_WRITE_SIZE));
        done();
      },
      final: (done) => void write(GOODBYE).then(() => stream.destroy() && done()),
      destroy: (error, done) => {
        if (this.#link?.stream === stream) this.#link = undefined;
        port.resume();
        giveUp?.();
        done(error);
      },
    });
    return stream;
  }

  /** Ends the link's stream. Its reader still gets the bytes that have arrived, and so learns why the link ended. */
  #letGo({ stream }: Link): void {
    this.#link = undefined;
    this.#port.resume();
    stream.push(null);
    this.#last = stream;
  }

  #abandon(): void {
    for (const stream of [this.#link?.stream, this.#last]) stream?.destroy();
  }
}
