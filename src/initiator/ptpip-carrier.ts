import { connect } from 'node:net';
import { causeOf, errnoOf } from '../common/errors.ts';
import { NO_BYTES } from '../protocol/bytes.ts';
import { MalformedError } from '../protocol/errors.ts';
import { type Message, toStream } from '../protocol/messages.ts';
import {
  DataPhase,
  encodeDataHeader,
  InitFailReason,
  type Packet,
  PROTOCOL_VERSION,
  UNKNOWN_SIZE,
} from '../protocol/ptpip.ts';
import { Channel } from '../transport/ptpip/channel.ts';
import { type Address, formatAddress } from '../transport/transport.ts';
import { type Carrier, type CarrierListener, type DataSink, type Exchange, LinkError } from './carrier.ts';

/** Who the initiator says it is. */
export interface Identity {
  /** 16 bytes. */
  readonly guid: Uint8Array;
  readonly name: string;
}

const HANDSHAKE_MILLISECONDS = 10_000;

const REFUSALS: Readonly<Record<number, string>> = {
  [InitFailReason.Rejected]: 'it does not admit this initiator',
  [InitFailReason.Busy]: 'it is busy',
};

/** Opens a connection, and returns it with the device's answer to the first packet. It then reads no further. */
function open(address: Address, request: Packet): Promise<{ channel: Channel; answer: Packet }> {
  return new Promise((resolve, reject) => {
    const fail = (cause: string): void =>
      reject(new LinkError(`cannot connect to ${formatAddress(address)}: ${cause}`));
    const socket = connect({ ...address, noDelay: true, timeout: HANDSHAKE_MILLISECONDS });
    socket.on('error', (error) => fail(errnoOf(error) === 'ECONNREFUSED' ? 'nothing listens there' : causeOf(error)));
    socket.on('timeout', () => socket.destroy(new Error('it does not answer')));
    let isAnswered = false;
    const channel = new Channel(socket, {
      receive(answer) {
        isAnswered = true;
        socket.setTimeout(0);
        if (answer.type === 'InitCommandAck' || answer.type === 'InitEventAck') {
          resolve({ channel, answer });
          return;
        }
        fail((answer.type === 'InitFail' && REFUSALS[answer.reason]) || `it answered with ${answer.type}`);
        channel.close();
      },
      isBlocked: () => isAnswered,
      closed: (fault) => fail(fault ? `it does not speak PTP/IP (${fault.message})` : 'it closed the connection'),
    });
    channel.send(request);
  });
}

export async function connectPtpIp(address: Address, identity: Identity): Promise<Carrier> {
  const { channel, answer } = await open(address, {
    type: 'InitCommandRequest',
    ...identity,
    version: PROTOCOL_VERSION,
  });
  try {
    const connectionNumber = answer.type === 'InitCommandAck' ? answer.connectionNumber : 0;
    return new PtpIpCarrier(channel, (await open(address, { type: 'InitEventRequest', connectionNumber })).channel);
  } catch (error) {
    channel.close();
    throw error;
  }
}

interface Pending extends Exchange {
  resolve(response: Message): void;
  reject(error: unknown): void;
}

export class PtpIpCarrier implements Carrier {
  listener: CarrierListener | undefined;
  readonly #commands: Channel;
  readonly #events: Channel;
  #pending: Pending | undefined;
  #isSinkBusy = false;
  #failure: LinkError | undefined;

  constructor(commands: Channel, events: Channel) {
    this.#commands = commands;
    this.#events = events;
    for (const channel of new Set([commands, events])) {
      channel.receiver = {
        receive: (packet) => this.#receive(packet, channel),
        isBlocked: () => channel === commands && this.#isSinkBusy,
        // The two connections close at the same moment, and the last response may be read second.
        closed: (fault) => (fault || channel === commands) && this.#fail(fault?.message ?? 'the connection was closed'),
      };
      setImmediate(() => channel.resume());
    }
  }

  async exchange(exchange: Exchange): Promise<Message> {
    if (this.#failure) throw this.#failure;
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
  }

  async #sendData({ request: { transactionId }, data, signal }: Exchange): Promise<void> {
    if (!data) return;
    const { size, chunks } = toStream(data);
    this.#commands.send({ type: 'StartData', transactionId, size: size === undefined ? UNKNOWN_SIZE : BigInt(size) });
    for await (const chunk of chunks) {
      if (signal?.aborted || !this.#pending) return;
      await this.#commands.write([encodeDataHeader('Data', transactionId, chunk.length), chunk]);
    }
    if (!signal?.aborted) this.#commands.send({ type: 'EndData', transactionId, payload: NO_BYTES });
  }

  #receive(packet: Packet, channel: Channel): void {
    const pending = this.#pending;
    if (packet.type === 'Event') {
      this.listener?.event({ code: packet.code, transactionId: packet.transactionId, params: packet.params });
    } else if (packet.type === 'ProbeRequest') {
      channel.send({ type: 'ProbeResponse' });
    } else if (!pending || !('transactionId' in packet) || packet.transactionId !== pending.request.transactionId) {
      throw new MalformedError(`the device sent a packet of type ${packet.type} that belongs to no transaction`);
    } else if (packet.type === 'StartData') {
      this.#feed(pending, (sink) => sink.start?.(packet.size === UNKNOWN_SIZE ? undefined : Number(packet.size)));
    } else if (packet.type === 'Data' || packet.type === 'EndData') {
      if (packet.payload.length > 0) this.#feed(pending, (sink) => sink.write(packet.payload));
    } else if (packet.type === 'OperationResponse') {
      this.#pending = undefined;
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
    this.#failure = new LinkError(cause);
    this.#pending?.reject(this.#failure);
    this.#pending = undefined;
    this.#commands.close();
    this.#events.close();
    this.listener?.closed();
  }
}
