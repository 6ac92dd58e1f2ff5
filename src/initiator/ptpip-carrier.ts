import { NO_BYTES } from '../protocol/bytes.ts';
import { MalformedError } from '../protocol/errors.ts';
import { type Message, toStream } from '../protocol/messages.ts';
import { DataPhase, encodeDataHeader, type Packet, UNKNOWN_SIZE, UPLOAD_WINDOW } from '../protocol/ptpip.ts';
import type { Channel } from '../transport/ptpip/channel.ts';
import { type Carrier, type CarrierListener, type DataSink, type Exchange, LinkError } from './carrier.ts';

interface Pending extends Exchange {
  resolve(response: Message): void;
  reject(error: unknown): void;
}

export class PtpIpCarrier implements Carrier {
  listener: CarrierListener | undefined;
  /** For a carrier that takes one link at a time: settles when the next can be opened. */
  released: Promise<unknown> = Promise.resolve();
  readonly #commands: Channel;
  readonly #events: Channel;
  readonly #maxPayloadSize: number;
  /** Ends the wait for the answer to a probe. */
  #goOn: (() => void) | undefined;
  #pending: Pending | undefined;
  #isSinkBusy = false;
  #failure: LinkError | undefined;

  /** On a single stream, the two channels are one. */
  constructor(commands: Channel, events: Channel, maxPayloadSize = UPLOAD_WINDOW) {
    this.#maxPayloadSize = maxPayloadSize;
    this.#commands = commands;
    this.#events = events;
    for (const channel of new Set([commands, events])) {
      channel.receiver = {
        receive: (packet) => this.#receive(packet, channel),
        isBlocked: () => channel === commands && this.#isSinkBusy,
        // The two connections close at the same moment, and the last response may be read second.
        closed: (error) => (error || channel === commands) && this.#fail(error?.message ?? 'the connection was closed'),
      };
      setImmediate(() => channel.resume());
    }
  }

  async exchange(exchange: Exchange): Promise<Message> {
    if (this.#failure) return this.released.then(() => Promise.reject(this.#failure));
    const { request, data, signal } = exchange;
    // First, since a request that cannot be encoded must leave nothing pending.
    this.#commands.send({
      type: 'OperationRequest',
      dataPhase: data ? DataPhase.ToResponder : DataPhase.NoneOrToInitiator,
      ...request,
    });
    const response = new Promise<Message>((resolve, reject) => {
      this.#pending = { ...exchange, resolve, reject };
    });
    const cancel = (): void => {
      for (const channel of new Set([this.#events, this.#commands]))
        channel.send({ type: 'Cancel', transactionId: request.transactionId });
      this.#goOn?.();
    };
    signal?.addEventListener('abort', cancel);
    try {
      const sent = this.#sendData(exchange).catch(async (error: unknown) => {
        cancel();
        await response;
        throw error;
      });
      return (await Promise.all([response, sent]))[0];
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  }

  async close(): Promise<void> {
    this.#commands.close();
    await this.released;
  }

  async #sendData({ request: { transactionId }, data, signal }: Exchange): Promise<void> {
    if (!data) return;
    const { size, chunks } = toStream(data);
    this.#commands.send({ type: 'StartData', transactionId, size: size === undefined ? UNKNOWN_SIZE : BigInt(size) });
    let unanswered = 0;
    for await (const chunk of chunks) {
      for (let offset = 0; offset < chunk.length; offset += this.#maxPayloadSize) {
        const piece = chunk.subarray(offset, offset + this.#maxPayloadSize);
        if (unanswered + piece.length > UPLOAD_WINDOW && this.#commands === this.#events && this.#isSending(signal)) {
          await this.#probe();
          unanswered = 0;
        }
        if (!this.#isSending(signal)) return;
        unanswered += piece.length;
        await this.#commands.write([encodeDataHeader('Data', transactionId, piece.length), piece]);
      }
    }
    if (!signal?.aborted) this.#commands.send({ type: 'EndData', transactionId, payload: NO_BYTES });
  }

  #isSending(signal: AbortSignal | undefined): boolean {
    return !signal?.aborted && this.#pending !== undefined;
  }

  #probe(): Promise<void> {
    this.#commands.send({ type: 'ProbeRequest' });
    return new Promise((resolve) => {
      this.#goOn = resolve;
    });
  }

  #receive(packet: Packet, channel: Channel): void {
    const pending = this.#pending;
    if (packet.type === 'Event') {
      this.listener?.event({ code: packet.code, transactionId: packet.transactionId, params: packet.params });
    } else if (packet.type === 'ProbeRequest') {
      channel.send({ type: 'ProbeResponse' });
    } else if (packet.type === 'ProbeResponse') {
      this.#goOn?.();
    } else if (packet.type === 'InitFail') {
      this.#fail('the connection was closed');
    } else if (!pending || !('transactionId' in packet) || packet.transactionId !== pending.request.transactionId) {
      throw new MalformedError(`the device sent a packet of type ${packet.type} that belongs to no transaction`);
    } else if (packet.type === 'StartData') {
      this.#feed(pending, (sink) => sink.start?.(packet.size === UNKNOWN_SIZE ? undefined : Number(packet.size)));
    } else if (packet.type === 'Data' || packet.type === 'EndData') {
      if (packet.payload.length > 0) this.#feed(pending, (sink) => sink.write(packet.payload));
    } else if (packet.type === 'OperationResponse') {
      this.#pending = undefined;
      this.#goOn?.();
      pending.resolve({ code: packet.code, transactionId: packet.transactionId, params: packet.params });
    }
  }

  #feed({ sink, reject }: Pending, step: (sink: DataSink) => unknown): void {
    const giveUp = (error: unknown): void => {
      reject(error);
      this.#commands.close();
    };
    try {
      const writing = step(sink);
      if (!(writing instanceof Promise)) return;
      this.#isSinkBusy = true;
      writing.then(() => {
        this.#isSinkBusy = false;
        this.#commands.resume();
      }, giveUp);
    } catch (error) {
      giveUp(error);
    }
  }

  #fail(cause: string): void {
    if (this.#failure) return;
    const [failure, pending] = [new LinkError(cause), this.#pending];
    this.#failure = failure;
    this.#pending = undefined;
    this.#goOn?.();
    this.#commands.close();
    this.#events.close();
    // Whoever learns of the end may connect again at once.
    void this.released.then(() => {
      pending?.reject(failure);
      this.listener?.closed();
    });
  }
}
