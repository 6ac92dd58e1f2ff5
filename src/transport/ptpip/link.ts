/**
 * One initiator, after its handshake. A transaction is a request, then perhaps Start Data, Data and End Data, then a
 * response. A cancel counts on either channel, and only once. Data that arrives for a transaction that has been
 * cancelled is discarded.
 */
import { Event, Response } from '../../protocol/codes.ts';
import { MalformedError } from '../../protocol/errors.ts';
import type { Message } from '../../protocol/messages.ts';
import { DataPhase, type Packet, UNKNOWN_SIZE, UPLOAD_WINDOW } from '../../protocol/ptpip.ts';
import type { Frame } from '../../responder/hooks/frames.ts';
import type { Irregularity } from '../../responder/hooks/plugin-types.ts';
import type { Connection } from '../../responder/pipeline/connection.ts';
import { IncomingData } from '../../responder/pipeline/incoming-data.ts';
import type { Link } from '../../responder/pipeline/link.ts';
import type { Responder } from '../../responder/responder.ts';
import { EventQueue } from '../event-queue.ts';
import { Sequencer } from '../sequencer.ts';
import type { Channel, PacketReceiver } from './channel.ts';
import { encodeFrames, piecesOf } from './frames.ts';

const unexpected = ({ type }: Packet, where: string): MalformedError =>
  new MalformedError(`it sent a packet of type ${type} ${where}`);

export interface LinkOptions {
  readonly transport: string;
  readonly peer: string;
  readonly maxPayloadSize?: number | undefined;
  onClosed(): void;
}

type Request = Packet<'OperationRequest'>;

export class PtpIpLink implements Link {
  readonly transport: string;
  readonly peer: string;
  readonly connection: Connection;
  readonly #responder: Responder;
  readonly #commands: Channel;
  readonly #queue = new EventQueue();
  readonly #onClosed: () => void;
  readonly #maxPayloadSize: number;
  #events: Channel | undefined;
  readonly #transactions = new Sequencer<Request>({
    accept: (request) => this.#accept(request),
    transact: (request, incoming) => this.connection.transact(request, incoming),
    withdrawn: (request) => this.connection.withdraw(request),
    resume: () => this.#commands.resume(),
  });
  /** The last request that was cancelled after it had begun. */
  #cancelled: Request | undefined;
  /** The last transaction with a data phase towards the device. */
  #lastUploadId: number | undefined;
  /** On a single stream: a probe that is answered once the upload has room again. */
  #owesProbe = false;
  #isClosed = false;

  constructor(responder: Responder, commands: Channel, { transport, peer, maxPayloadSize, onClosed }: LinkOptions) {
    this.transport = transport;
    this.peer = peer;
    this.#responder = responder;
    this.#commands = commands;
    this.#onClosed = onClosed;
    this.#maxPayloadSize = maxPayloadSize ?? Number.POSITIVE_INFINITY;
    commands.receiver = this.#receiver(
      (packet) => this.#receiveCommand(packet),
      () =>
        this.#transactions.phase === 'requestQueued' ||
        (this.#transactions.incoming?.excess ?? -1) >= (this.#isSingle ? 2 * UPLOAD_WINDOW : 0) ||
        (!this.#transactions.running && commands.isCongested),
    );
    commands.onDrain(() => this.#resume());
    this.connection = responder.connect(this);
  }

  get hasEventChannel(): boolean {
    return this.#events !== undefined;
  }

  /** On a single stream, `events` is the command channel itself. */
  attachEvents(events: Channel): void {
    this.#events = events;
    if (!this.#isSingle)
      events.receiver = this.#receiver(
        (packet) => this.#receiveSignal(packet, events),
        () => false,
      );
    events.onDrain(() => this.#flushEvents());
    this.#flushEvents();
  }

  send(frames: readonly Frame[]): Promise<void> | undefined {
    const isLarge = (frame: Frame): boolean => frame.kind === 'data' && frame.bytes.length > this.#maxPayloadSize;
    return frames.some(isLarge) ? this.#sendInPieces(frames) : this.#commands.write(encodeFrames(frames));
  }

  sendEvent(event: Message): void {
    this.#queue.push(event);
    this.#flushEvents();
  }

  drop(): void {
    this.#commands.close();
  }

  get #isSingle(): boolean {
    return this.#events === this.#commands;
  }

  /** Between the pieces, events can be sent and a cancel can be received. */
  async #sendInPieces(frames: readonly Frame[]): Promise<void> {
    let wasCut = false;
    for (const frame of frames.flatMap((each) => piecesOf(each, this.#maxPayloadSize))) {
      wasCut ||= frame.kind === 'data' && (this.#isClosed || this.#cancelled === this.#transactions.running);
      if (!wasCut) await this.#commands.write(encodeFrames([frame]));
      else if (frame.kind === 'response')
        await this.send([{ ...frame, code: Response.TransactionCancelled, params: [] }]);
    }
  }

  #receiver(receive: (packet: Packet) => void, isBlocked: () => boolean): PacketReceiver {
    return { receive, isBlocked, closed: (error) => this.#close(error) };
  }

  #close(error: MalformedError | undefined): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    if (error) {
      this.#responder.warn(`dropped the initiator at ${this.peer}: ${error.message}`);
      this.#notice('malformed', error.message);
    }
    this.#transactions.feed('withdraw');
    this.#commands.close();
    this.#events?.close();
    void this.connection.close();
    this.#onClosed();
  }

  #notice(kind: Irregularity['kind'], cause: string): void {
    this.#responder.hooks.emit('irregularity', { kind, cause }, this.connection);
  }

  #flushEvents(): void {
    while (this.#events && !this.#events.isCongested) {
      const event = this.#queue.shift();
      if (!event) return;
      this.#events.send({ type: 'Event', ...event });
    }
  }

  #receiveCommand(packet: Packet): void {
    switch (packet.type) {
      case 'OperationRequest':
        this.#receiveRequest(packet);
        break;
      case 'StartData':
        this.#startData(packet);
        break;
      case 'Data':
      case 'EndData':
        this.#receiveData(packet);
        break;
      default:
        this.#receiveSignal(packet, this.#commands);
    }
  }

  /** Handles the packets that may arrive at any time, on either channel. */
  #receiveSignal(packet: Packet, channel: Channel): void {
    switch (packet.type) {
      case 'Cancel':
        this.#cancel(packet.transactionId);
        break;
      case 'Event':
        if (packet.code === Event.CancelTransaction) this.#cancel(packet.transactionId);
        break;
      case 'ProbeRequest':
        if (this.#isSingle) this.#answerProbe(true);
        // A peer that does not read its answers gets no more of them.
        else if (!channel.isCongested) channel.send({ type: 'ProbeResponse' });
        break;
      case 'InitFail':
      case 'InitCommandRequest':
        if (!this.#isSingle) throw unexpected(packet, 'after the handshake');
        channel.close();
        break;
      case 'ProbeResponse':
        break;
      default:
        throw unexpected(packet, channel === this.#commands ? 'after the handshake' : 'on the event connection');
    }
  }

  #answerProbe(isOwed = this.#owesProbe): void {
    this.#owesProbe = isOwed && (this.#transactions.incoming?.isFull === true || this.#commands.isCongested);
    if (isOwed && !this.#owesProbe) this.#commands.send({ type: 'ProbeResponse' });
  }

  #resume(): void {
    this.#answerProbe();
    this.#commands.resume();
  }

  #receiveRequest(request: Request): void {
    const outcome = this.#transactions.request(request);
    if (outcome === 'queue') this.#notice('earlyRequest', 'the next request came before the response to this one');
    else if (outcome !== 'accept') throw unexpected(request, 'inside a data phase');
  }

  #accept({ dataPhase, code, transactionId }: Request): void {
    const hasData =
      dataPhase === DataPhase.Unknown
        ? this.#responder.operations.receivesData(code)
        : dataPhase === DataPhase.ToResponder;
    if (hasData) this.#lastUploadId = transactionId;
    this.#transactions.feed(hasData ? 'expectData' : 'expectNoData');
  }

  #startData(packet: Packet<'StartData'>): void {
    const size = packet.size === UNKNOWN_SIZE ? undefined : Number(packet.size);
    const open = (): IncomingData => new IncomingData(size, () => this.#resume());
    if (packet.transactionId !== this.#lastUploadId || this.#transactions.startData(open) === 'interruptedData')
      throw unexpected(packet, 'for a transaction that declared no data phase');
    // libgphoto2 sends no End Data after an empty upload.
    if (size === 0) this.#transactions.endData();
  }

  #receiveData(packet: Packet<'Data' | 'EndData'>): void {
    if (packet.transactionId !== this.#lastUploadId || this.#transactions.phase === 'awaitingData')
      throw unexpected(packet, 'outside a data phase');
    this.#transactions.incoming?.push(packet.payload);
    if (packet.type === 'EndData') this.#transactions.endData();
  }

  #cancel(transactionId: number): void {
    const { running, waiting, phase } = this.#transactions;
    if (running?.transactionId === transactionId) {
      this.#cancelled = running;
      this.#transactions.feed('cancel');
      this.connection.cancel();
    } else if (phase === 'awaitingData' && waiting?.transactionId === transactionId) {
      this.#transactions.feed('withdraw');
      this.#notice('withdrawnRequest', 'it cancelled a request before sending its data');
      this.#commands.send({
        type: 'OperationResponse',
        code: Response.TransactionCancelled,
        transactionId,
        params: [],
      });
    }
  }
}
