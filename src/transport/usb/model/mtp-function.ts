/** The MTP interface of a USB device: its three pipes, and the class requests of the Still Image definition §5.2. */
import { DEFAULT_LAYOUT, type MtpInterface } from '../../../profile/usb-layout.ts';
import { Operation, Response } from '../../../protocol/codes.ts';
import type { Message } from '../../../protocol/messages.ts';
import {
  type ContainerHeader,
  ContainerType,
  Endpoint,
  encodeDataHeader,
  encodeDeviceStatus,
  encodeExtendedEvent,
  encodeMessage,
} from '../../../protocol/usb.ts';
import type { Frame } from '../../../responder/hooks/frames.ts';
import type { Irregularity, UsbPort } from '../../../responder/hooks/plugin-types.ts';
import type { DeclaredUpload } from '../../../responder/pending-upload.ts';
import type { Connection } from '../../../responder/pipeline/connection.ts';
import { IncomingData } from '../../../responder/pipeline/incoming-data.ts';
import type { Link } from '../../../responder/pipeline/link.ts';
import type { Responder } from '../../../responder/responder.ts';
import { sliceSize } from '../../../responder/timing/pace.ts';
import { EventQueue } from '../../event-queue.ts';
import { Sequencer } from '../../sequencer.ts';
import { BulkReceiver, readCommand } from './bulk-receiver.ts';
import { INTERRUPT_PACKET_SIZE } from './descriptors.ts';
import { InEndpoint, type Preview } from './in-endpoint.ts';
import { isWrappedLength, longSizeOf } from './long-uploads.ts';
import { EndpointQueue, type PendingTransfer } from './pending-transfer.ts';
import { translateAddress } from './routing.ts';

export interface FunctionOptions {
  readonly port: UsbPort;
  readonly keepsUnreadData: boolean;
  /** The addresses in the descriptors, which Get Device Status reports. */
  readonly addresses: MtpInterface;
  /**
   * On a real bus, the bulk endpoints' addresses. Reads then come from the carrier, and do not show that the host is
   * reading.
   */
  readonly busAddresses: ReadonlyMap<number, number> | undefined;
  /** Takes the device off the bus and puts it back. */
  readonly replug: () => void;
}

/** How long a host that may be reading already gets to start the data of an unknown operation. */
const DATA_WAIT_MILLISECONDS = 100;

/** Longer than any command, which must be taken whole. */
const MIN_OUT_STEP = 64;

/** Recognises a host's first command. It may come from a new program, after another died in mid-transfer. */
const isFreshStart = ({ code, transactionId }: Message): boolean =>
  transactionId === 0 && (code === Operation.OpenSession || code === Operation.GetDeviceInfo);

/** An instance lasts from one bus reset or configuration to the next. */
export class MtpFunction implements Link {
  readonly transport: string;
  readonly packetSize: number;
  readonly port: UsbPort;
  readonly peer = 'the USB host';
  readonly #responder: Responder;
  readonly #options: FunctionOptions;
  readonly #bulkIn: InEndpoint;
  readonly #bulkOut = new EndpointQueue();
  /** How much of a host's write is taken at once. With timing, a long write stays pending while its packets move. */
  readonly #maxOutStep: number;
  readonly #interrupt = new InEndpoint(INTERRUPT_PACKET_SIZE);
  readonly #events = new EventQueue();
  readonly #receiver = new BulkReceiver({
    command: (request) => this.#receiveCommand(request),
    isWrapped: (length) =>
      isWrappedLength(this.#uploadOf(this.#transactions.isDataDue ? this.#transactions.waiting : undefined), length),
    dataStart: (header, size) => this.#startData(header, size),
    data: (bytes) => this.#transactions.incoming?.push(bytes),
    dataEnd: () => this.#transactions.endData(),
    malformed: (cause) => this.#refuse(cause),
    tolerated: (kind, cause) => this.#notice(kind, cause),
  });
  /** Made at the host's first command, so that reading descriptors is not a connection. */
  #connection: Connection | undefined;
  readonly #transactions = new Sequencer<Message>({
    accept: (request) => this.#accept(request),
    transact: (request, incoming) => this.#transact(request, incoming),
    withdrawn: (request) => this.#withdrawn(request),
    resume: () => this.#pumpOut(),
  });
  /** Ends the wait for the data that an unknown operation may have. */
  #dataWait: AbortController | undefined;
  #lastRequest: Message | undefined;
  #lastEvent: Message | undefined;
  #isPumping = false;
  #isHeaderAll = false;

  constructor(responder: Responder, options: FunctionOptions) {
    this.port = options.port;
    this.transport = options.port.transport;
    this.packetSize = options.port.packetSize;
    this.#responder = responder;
    this.#options = options;
    this.#bulkIn = new InEndpoint(this.packetSize, options.busAddresses !== undefined);
    const step = responder.timing
      ? Math.max(sliceSize(responder.timing.upload), MIN_OUT_STEP)
      : Number.POSITIVE_INFINITY;
    this.#maxOutStep = Math.ceil(step / this.packetSize) * this.packetSize;
  }

  /** What the host has yet to send of the open data container. Infinity if only a short packet will end it. */
  get awaitedBytes(): number {
    return this.#receiver.remaining;
  }

  queueOf(endpoint: number): EndpointQueue | undefined {
    if (endpoint === Endpoint.BulkOut) return this.#bulkOut;
    if (endpoint === Endpoint.BulkIn) return this.#bulkIn.queue;
    return endpoint === Endpoint.Interrupt ? this.#interrupt.queue : undefined;
  }

  submit(transfer: PendingTransfer): void {
    const { endpoint } = transfer.request;
    if (endpoint === Endpoint.BulkIn) {
      this.#bulkIn.submit(transfer);
      if (!this.#options.busAddresses) this.#transactions.feed('expectNoData');
    } else if (endpoint === Endpoint.BulkOut) {
      this.#bulkOut.add(transfer);
      this.#pumpOut();
    } else {
      this.#interrupt.submit(transfer);
      this.#pumpEvents();
    }
  }

  preview(length: number, maxTransfers: number): Preview | undefined {
    return this.#bulkIn.preview(length, maxTransfers);
  }

  send(frames: readonly Frame[]): Promise<void> | undefined {
    for (const frame of frames) this.#write(frame);
    return this.#bulkIn.taken();
  }

  sendEvent(event: Message): void {
    this.#events.push(event);
    this.#pumpEvents();
  }

  /** Bulk-out halts too if the host is still writing, or the host would never notice the stall. */
  stall(): void {
    if (this.#transactions.isDataDue) this.#bulkOut.isHalted = true;
    this.#bulkIn.queue.isHalted = true;
    this.#abandon();
  }

  drop(): void {
    this.#options.replug();
  }

  /** No response follows: the host polls the status instead. As on real devices, the ID in the request is not checked. */
  cancel(): void {
    this.#connection?.cancel();
    this.#abandon();
  }

  resetDevice(): void {
    this.#abandon();
    this.#connection?.endSession();
    this.#events.clear();
    this.clearHalts();
  }

  clearHalts(): void {
    for (const queue of [this.#bulkIn.queue, this.#bulkOut, this.#interrupt.queue]) queue.isHalted = false;
  }

  deviceStatus(): Uint8Array {
    const { busAddresses, addresses } = this.#options;
    const halted = [Endpoint.BulkIn, Endpoint.BulkOut]
      .filter((endpoint) => this.queueOf(endpoint)?.isHalted)
      .map(
        (endpoint) =>
          busAddresses?.get(endpoint) ?? translateAddress(endpoint, DEFAULT_LAYOUT.mtp, addresses) ?? endpoint,
      );
    if (halted.length > 0) return encodeDeviceStatus(Response.TransactionCancelled, halted);
    return encodeDeviceStatus(this.#transactions.phase === 'idle' ? Response.OK : Response.DeviceBusy, []);
  }

  /** The last event again. Undefined if there has been none. */
  extendedEventData(): Uint8Array | undefined {
    return this.#lastEvent && encodeExtendedEvent(this.#lastEvent);
  }

  close(): void {
    this.#abandon();
    void this.#connection?.close();
  }

  #write(frame: Frame): void {
    if (frame.kind === 'start') {
      this.#bulkIn.write(encodeDataHeader(frame.code, frame.transactionId, frame.size), frame.alone ? 'end' : 'open');
    } else if (frame.kind !== 'data') {
      this.#bulkIn.write(frame.kind === 'raw' ? frame.bytes : encodeMessage(ContainerType.Response, frame), 'end');
    } else if (frame.bytes.length > 0 || !this.#isHeaderAll) {
      this.#bulkIn.write(frame.bytes, frame.last ? (frame.ending ?? 'end') : 'open');
    }
    // §H.4: no zero-length packet follows a lone header that declares no data.
    this.#isHeaderAll = frame.kind === 'start' && frame.alone === true && frame.size === 0;
  }

  #abandon(): void {
    this.#transactions.feed('withdraw');
    this.#transactions.feed('cancel');
    this.#connection?.abandon();
    this.#receiver.skipToCommand();
    this.#bulkIn.flush();
    this.#pumpOut();
  }

  #notice(kind: Irregularity['kind'], cause: string, request?: Message): void {
    this.#responder.hooks.emit('irregularity', { kind, cause, request }, this.#connection);
  }

  /** §7.2: a host that breaks the phases finds both pipes halted. */
  #refuse(cause: string, lacksData?: Message): void {
    this.#responder.warn(`stalled the USB host: ${cause}`);
    this.#notice(lacksData ? 'missingData' : 'malformed', cause, lacksData);
    this.#bulkOut.isHalted = true;
    this.stall();
  }

  #pumpEvents(): void {
    while (this.#interrupt.isStarved) {
      const event = this.#events.shift();
      if (!event) return;
      this.#lastEvent = event;
      this.#interrupt.write(encodeMessage(ContainerType.Event, event), 'end');
    }
  }

  #pumpOut(): void {
    if (this.#isPumping) return;
    this.#isPumping = true;
    for (let transfer = this.#bulkOut.first; transfer && this.#hasRoomFor(transfer); transfer = this.#bulkOut.first) {
      const { data = new Uint8Array(), zeroPacket } = transfer.request;
      const packets = data.subarray(transfer.moved, transfer.moved + this.#maxOutStep);
      transfer.moved += packets.length;
      const isLast = transfer.moved === data.length;
      if (isLast) transfer.finish('ok');
      this.#receiver.receive(
        packets,
        isLast && (zeroPacket || data.length === 0 || data.length % this.packetSize !== 0),
      );
    }
    this.#isPumping = false;
  }

  #hasRoomFor({ request: { data } }: PendingTransfer): boolean {
    if (this.#transactions.phase !== 'requestQueued') return !this.#transactions.incoming?.isFull;
    const command = data && readCommand(data);
    return command !== undefined && this.#startsAfresh(command);
  }

  #startsAfresh(request: Message): boolean {
    return isFreshStart(request) && !this.#options.keepsUnreadData;
  }

  #receiveCommand(request: Message): void {
    const transactions = this.#transactions;
    if (this.#startsAfresh(request) && transactions.phase !== 'idle') this.#abandon();
    transactions.feed('expectNoData');
    const outcome = transactions.request(request);
    const { waiting } = transactions;
    if (outcome === 'missingData' && waiting) {
      const name = this.#responder.names.operations.name(waiting.code);
      this.#refuse(`it sent a command where the data of ${name} was due`, waiting);
    } else if (outcome === 'queue' && !isFreshStart(request)) {
      const kind = this.#bulkIn.hasUnread ? 'unreadReply' : 'earlyRequest';
      this.#notice(kind, 'the next command came before this response was read');
    }
  }

  #accept(request: Message): void {
    this.#lastRequest = request;
    const signature = this.#responder.operations.signature(request.code);
    if (signature) this.#transactions.feed(signature.receives ? 'expectData' : 'expectNoData');
    else if (this.#options.busAddresses || this.#bulkIn.isStarved) this.#waitForData();
  }

  /**
   * A command does not say whether data follows. For an unknown operation, the host's next step shows it: a write or a
   * read. If the host is already reading, a timeout decides.
   */
  #waitForData(): void {
    this.#dataWait = new AbortController();
    const { signal } = this.#dataWait;
    this.#responder.clock.sleep(DATA_WAIT_MILLISECONDS, signal).then(
      () => signal.aborted || this.#transactions.feed('expectNoData'),
      () => {},
    );
  }

  #endDataWait(): void {
    this.#dataWait?.abort();
    this.#dataWait = undefined;
  }

  /** Data for an operation that takes none is read and dropped. */
  #startData({ transactionId }: ContainerHeader, declared: number | undefined): number | undefined {
    if (transactionId !== this.#lastRequest?.transactionId) {
      this.#refuse(`it sent data for transaction ${transactionId}, which has no command`);
      return undefined;
    }
    let size = declared;
    const outcome = this.#transactions.startData((request) => {
      size ??= longSizeOf(this.#uploadOf(request));
      return new IncomingData(size, () => this.#pumpOut());
    });
    if (outcome === 'strayData' && this.#responder.operations.signature(this.#lastRequest.code))
      this.#notice('unexpectedData', 'it sent a data container that the operation does not take');
    return size;
  }

  #uploadOf(request: Message | undefined): DeclaredUpload | undefined {
    return request?.code === Operation.SendObject ? this.#connection?.session?.pendingUpload.declared : undefined;
  }

  #withdrawn(request: Message): void {
    this.#endDataWait();
    this.#notice('withdrawnRequest', 'a command was dropped before it began');
    this.#connection?.withdraw(request);
  }

  #transact(request: Message, incoming: IncomingData | undefined): Promise<void> {
    this.#endDataWait();
    this.#connection ??= this.#responder.connect(this);
    const connection = this.#connection;
    const done = connection.transact(request, incoming);
    if (request.code !== Operation.CloseSession) return done;
    return done.then(() => {
      if (!connection.session) this.#events.clear();
    });
  }
}
