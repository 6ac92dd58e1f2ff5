/// <reference types="w3c-web-usb" preserve="true" />
/** MTP over anything with WebUSB's interface: a simulated device, or a real one through the `usb` package. */
import { setTimeout } from 'node:timers/promises';
import { messageOf } from '../common/errors.ts';
import { asBuffer, NO_BYTES } from '../protocol/bytes.ts';
import { decode } from '../protocol/codec.ts';
import { Event, Response } from '../protocol/codes.ts';
import { SIZE_OVERFLOW } from '../protocol/constants.ts';
import { MalformedError } from '../protocol/errors.ts';
import { type Message, toStream } from '../protocol/messages.ts';
import {
  ClassRequest,
  CONTAINER_HEADER_SIZE,
  ContainerHeader,
  ContainerType,
  encodeDataHeader,
  encodeMessage,
  MessageContainer,
} from '../protocol/usb.ts';
import { type Carrier, type CarrierListener, type Exchange, LinkError } from './carrier.ts';

/** A multiple of every packet size. */
const BLOCK_SIZE = 256 * 1024;
const STATUS_POLLS = 500;
const STATUS_POLL_MILLISECONDS = 10;

/** As much of WebUSB's device as MTP needs. */
export interface UsbHandle
  extends Pick<
    USBDevice,
    | 'configurations'
    | 'open'
    | 'close'
    | 'selectConfiguration'
    | 'claimInterface'
    | 'clearHalt'
    | 'transferIn'
    | 'controlTransferIn'
  > {
  readonly configuration?: USBConfiguration | null | undefined;
  readonly manufacturerName?: string | null | undefined;
  readonly productName?: string | null | undefined;
  transferOut(endpoint: number, data: Uint8Array<ArrayBuffer>): Promise<USBOutTransferResult>;
  controlTransferOut(setup: USBControlTransferParameters, data: Uint8Array<ArrayBuffer>): Promise<USBOutTransferResult>;
}

interface Pipes {
  readonly interfaceNumber: number;
  readonly interfaceName: string;
  /** Whether its class or name says that it is MTP. */
  readonly isLikely: boolean;
  readonly bulkIn: USBEndpoint;
  readonly bulkOut: USBEndpoint;
  readonly interrupt: USBEndpoint;
}

/** The device halted a pipe, or the caller cancelled. */
class Interruption extends Error {}

/** Many devices do not use the still-image class, so an interface is known by its three endpoints. */
export function findPipes(device: UsbHandle): Pipes | undefined {
  const candidates = (device.configuration ?? device.configurations[0])?.interfaces.flatMap(
    ({ interfaceNumber, alternates: [setting] }) => {
      const find = (type: string, direction: string): USBEndpoint | undefined =>
        setting?.endpoints.find((each) => each.type === type && each.direction === direction);
      const [bulkIn, bulkOut, interrupt] = [find('bulk', 'in'), find('bulk', 'out'), find('interrupt', 'in')];
      const interfaceName = setting?.interfaceName ?? '';
      const isLikely = setting?.interfaceClass === 6 || /MTP|PTP/i.test(interfaceName);
      const isPossible = isLikely || setting?.interfaceClass === 0 || setting?.interfaceClass === 0xff;
      return bulkIn && bulkOut && interrupt && isPossible
        ? [{ interfaceNumber, interfaceName, bulkIn, bulkOut, interrupt, isLikely }]
        : [];
    },
  );
  return candidates?.find(({ isLikely }) => isLikely) ?? candidates?.[0];
}

export async function connectUsb(device: UsbHandle): Promise<Carrier> {
  try {
    await device.open();
    if (!device.configuration) await device.selectConfiguration(device.configurations[0]?.configurationValue ?? 1);
    const pipes = findPipes(device);
    if (!pipes) throw new Error('it has no MTP interface');
    await device.claimInterface(pipes.interfaceNumber);
    return new UsbCarrier(device, pipes);
  } catch (error) {
    await device.close().catch(() => {});
    throw new LinkError(`cannot open the USB device: ${messageOf(error)}`);
  }
}

const bytesOf = ({ data }: USBInTransferResult): Uint8Array =>
  data ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : NO_BYTES;

function messageIn(bytes: Uint8Array): Message {
  const { code, transactionId, params } = decode(
    MessageContainer,
    bytes.subarray(0, bytes.length - (bytes.length % 4)),
    { lenient: true },
  );
  return { code, transactionId, params };
}

/** On a real bus, a read that a cancel left waiting may begin with whole packets of the cancelled data. */
function skipStale(bytes: Uint8Array, request: Message, packetSize: number): Uint8Array {
  for (let at = 0; at + CONTAINER_HEADER_SIZE <= bytes.length; at += packetSize) {
    const { type, code, transactionId } = decode(ContainerHeader, bytes.subarray(at, at + CONTAINER_HEADER_SIZE));
    const isAnswer = type === ContainerType.Response || (type === ContainerType.Data && code === request.code);
    if (isAnswer && transactionId === request.transactionId) return bytes.subarray(at);
  }
  return NO_BYTES;
}

class UsbCarrier implements Carrier {
  listener: CarrierListener | undefined;
  readonly #device: UsbHandle;
  readonly #pipes: Pipes;
  /** WebUSB cannot take a transfer back, so one that a cancel left waiting serves the next read. */
  #reading: Promise<USBInTransferResult> | undefined;
  /** §H.4: a device that sends its header alone wants it so too. */
  #splitsHeader = false;
  #closing: Promise<void> | undefined;

  constructor(device: UsbHandle, pipes: Pipes) {
    this.#device = device;
    this.#pipes = pipes;
    void this.#readEvents();
  }

  async exchange(exchange: Exchange): Promise<Message> {
    const { request, signal } = exchange;
    const interrupted = new AbortController();
    const interruption = new Promise<never>((_, reject) => {
      signal?.addEventListener('abort', () => reject(new Interruption()), { signal: interrupted.signal });
    });
    const guard = <Result>(step: Promise<Result>): Promise<Result> =>
      signal ? Promise.race([interruption, step]) : step;
    interruption.catch(() => {});
    try {
      await this.#write(encodeMessage(ContainerType.Command, request));
      if (exchange.data) await this.#sendData(exchange, guard);
      return await this.#receive(exchange, guard);
    } catch (error) {
      const code = this.#closing ? undefined : await this.#recover(request).catch(() => undefined);
      if (code === undefined) await this.close();
      if (code === undefined || error instanceof MalformedError) throw new LinkError(messageOf(error));
      if (error instanceof Interruption) return { code, transactionId: request.transactionId, params: [] };
      throw error;
    } finally {
      interrupted.abort();
    }
  }

  /** Every caller waits for the end, and so may connect again at once. */
  close(): Promise<void> {
    this.#closing ??= this.#device
      .close()
      .catch(() => {})
      .then(() => this.listener?.closed());
    return this.#closing;
  }

  async #write(bytes: Uint8Array): Promise<void> {
    const { status } = await this.#device.transferOut(
      this.#pipes.bulkOut.endpointNumber,
      bytes as Uint8Array<ArrayBuffer>,
    );
    if (status !== 'ok') throw new Interruption();
  }

  async #read(guard: Guard): Promise<Uint8Array> {
    this.#reading ??= this.#device.transferIn(this.#pipes.bulkIn.endpointNumber, BLOCK_SIZE);
    this.#reading.catch(() => {});
    const result = await guard(this.#reading);
    this.#reading = undefined;
    if (result.status !== 'ok') throw new Interruption();
    return bytesOf(result);
  }

  /** Only the last transfer may end in a short packet, so what does not fill one waits for the next chunk. */
  async #sendData({ request, data = NO_BYTES }: Exchange, guard: Guard): Promise<void> {
    const { size, chunks } = toStream(data);
    const { packetSize } = this.#pipes.bulkOut;
    let held: Uint8Array = encodeDataHeader(request.code, request.transactionId, size);
    if (this.#splitsHeader) {
      await guard(this.#write(held));
      if (size === 0) return;
      held = NO_BYTES;
    }
    for await (const chunk of chunks) {
      const bytes = Buffer.concat([held, chunk]);
      const whole = bytes.length - (bytes.length % packetSize);
      for (let at = 0; at < whole; at += BLOCK_SIZE)
        await guard(this.#write(bytes.subarray(at, Math.min(whole, at + BLOCK_SIZE))));
      held = bytes.subarray(whole);
    }
    await guard(this.#write(held));
  }

  async #receive({ request, sink }: Exchange, guard: Guard): Promise<Message> {
    for (let bytes: Uint8Array = NO_BYTES; ; ) {
      let isFull = false;
      while (bytes.length < CONTAINER_HEADER_SIZE) {
        const wasLeftWaiting = this.#reading !== undefined;
        bytes = await this.#read(guard);
        isFull = bytes.length === BLOCK_SIZE;
        if (wasLeftWaiting) bytes = skipStale(bytes, request, this.#pipes.bulkIn.packetSize);
      }
      const { length, type, transactionId } = decode(ContainerHeader, bytes, { lenient: true });
      if (type === ContainerType.Response && transactionId === request.transactionId)
        return messageIn(bytes.subarray(0, length));
      if (type !== ContainerType.Data)
        throw new MalformedError(`the device sent a container of type ${type} for transaction ${transactionId}`);

      const size = length === SIZE_OVERFLOW ? undefined : length - CONTAINER_HEADER_SIZE;
      const isAlone = bytes.length === CONTAINER_HEADER_SIZE && size !== 0;
      this.#splitsHeader ||= isAlone;
      sink.start?.(size);
      let remaining = size ?? Number.POSITIVE_INFINITY;
      let isShort = !isAlone && !isFull;
      for (bytes = bytes.subarray(CONTAINER_HEADER_SIZE); ; ) {
        const payload = bytes.subarray(0, Math.min(bytes.length, remaining));
        remaining -= payload.length;
        bytes = bytes.subarray(payload.length);
        if (payload.length > 0) await sink.write(payload);
        if (remaining === 0 || isShort) break;
        bytes = await this.#read(guard);
        isShort = bytes.length < BLOCK_SIZE;
      }
    }
  }

  /** Cancels, clears the pipes and waits for the device to be idle. Returns the response that this stands for. */
  async #recover({ transactionId }: Message): Promise<number> {
    const { interfaceNumber: index, bulkIn, bulkOut } = this.#pipes;
    const setup = (request: number): USBControlTransferParameters => ({
      requestType: 'class',
      recipient: 'interface',
      request,
      value: 0,
      index,
    });
    const cancellation = Buffer.alloc(6);
    cancellation.writeUInt16LE(Event.CancelTransaction);
    cancellation.writeUInt32LE(transactionId, 2);
    await this.#device.controlTransferOut(setup(ClassRequest.Cancel), cancellation);
    for (let poll = 0; poll < STATUS_POLLS; poll++) {
      const status = asBuffer(bytesOf(await this.#device.controlTransferIn(setup(ClassRequest.GetDeviceStatus), 32)));
      if (status.length < 4 || status.readUInt16LE(2) === Response.OK) break;
      if (status.length > 4)
        for (const { direction, endpointNumber } of [bulkIn, bulkOut])
          await this.#device.clearHalt(direction, endpointNumber);
      else await setTimeout(STATUS_POLL_MILLISECONDS);
    }
    // A read that has ended by now holds the cancelled transaction's last bytes.
    const isStale = await Promise.race([this.#reading?.then(() => true) ?? true, Promise.resolve().then(() => false)]);
    if (isStale) this.#reading = undefined;
    return Response.TransactionCancelled;
  }

  async #readEvents(): Promise<void> {
    const { endpointNumber, packetSize } = this.#pipes.interrupt;
    try {
      for (;;) {
        const result = await this.#device.transferIn(endpointNumber, Math.ceil(24 / packetSize) * packetSize);
        if (result.status === 'stall') await this.#device.clearHalt('in', endpointNumber);
        if (bytesOf(result).length >= CONTAINER_HEADER_SIZE) this.listener?.event(messageIn(bytesOf(result)));
      }
    } catch {
      await this.close();
    }
  }
}

type Guard = <Result>(step: Promise<Result>) => Promise<Result>;
