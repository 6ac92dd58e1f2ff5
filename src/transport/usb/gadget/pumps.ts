/**
 * Towards the device model a pump plays the host, and towards the real host it plays the endpoint. Each keeps several
 * requests in flight, so that the bus never waits for a round trip through the event loop.
 */
import { NO_BYTES } from '../../../protocol/bytes.ts';
import { SIZE_OVERFLOW } from '../../../protocol/constants.ts';
import { CONTAINER_HEADER_SIZE, ContainerType, Endpoint, type UsbResult } from '../../../protocol/usb.ts';
import type { UsbDevice } from '../usb-device.ts';
import type { EndpointFile } from './endpoint-file.ts';

/** A multiple of every packet size. The kernel needs a buffer of this size for each request. */
const BLOCK_SIZE = 128 * 1024;
const DEPTH = 4;

/** Moves what the model sends on one IN endpoint to the host. It lasts until it is stopped, or the endpoint halts. */
export class InPump {
  readonly #device: UsbDevice;
  readonly #file: EndpointFile;
  readonly #endpoint: number;
  readonly #onHalt: () => void;
  #takeBack: (() => void) | undefined;
  #isAsking = false;
  #isStopped = false;

  constructor(device: UsbDevice, file: EndpointFile, endpoint: number, onHalt: () => void) {
    this.#device = device;
    this.#file = file;
    this.#endpoint = endpoint;
    this.#onHalt = onHalt;
    this.#ask();
  }

  stop(): void {
    this.#isStopped = true;
    this.#takeBack?.();
  }

  #ask(): void {
    // Events wait in the model's queue, which is bounded, and not in the kernel's.
    const depth = this.#endpoint === Endpoint.Interrupt ? 1 : DEPTH;
    if (this.#isStopped || this.#isAsking || this.#file.inFlight >= depth) return;
    this.#isAsking = true;
    this.#takeBack = this.#device.submit({ endpoint: this.#endpoint, length: BLOCK_SIZE }, (result) => {
      this.#isAsking = false;
      if (!this.#isStopped) this.#pass(result);
    });
  }

  #pass({ status, data }: UsbResult): void {
    const unfilled = data.length % this.#device.packetSize;
    if (status !== 'ok') {
      // A short packet would tell the host that the data ended there.
      if (data.length > unfilled) this.#write(data.subarray(0, data.length - unfilled));
      this.#isStopped = true;
      if (status === 'stall') this.#onHalt();
      return;
    }
    this.#write(data);
    // A block that is not full was ended by a short packet, and FunctionFS adds no empty one by itself.
    if (unfilled === 0 && data.length > 0 && data.length < BLOCK_SIZE) this.#write(NO_BYTES);
    queueMicrotask(() => this.#ask());
  }

  #write(bytes: Uint8Array): void {
    void this.#file.transfer(bytes).then((result) => result >= 0 && this.#ask());
  }
}

/**
 * Moves what the host sends to the model. A read ends only when it is full or at a short packet, so reads are sized by
 * the container's declared length: a host that leaves out its zero-length packet is then heard all the same.
 */
export class OutPump {
  readonly #device: UsbDevice;
  readonly #file: EndpointFile;
  readonly #hooks: { heard(): void; halted(): void };
  /** Of the open data container: the bytes to come, and how many of them reads are waiting for. */
  #remaining = 0;
  #requested = 0;
  /** Blocks that are being read, or that the model has yet to take. */
  #busy = 0;
  #order: Promise<void> = Promise.resolve();
  #isStopped = false;

  constructor(device: UsbDevice, file: EndpointFile, hooks: { heard(): void; halted(): void }) {
    this.#device = device;
    this.#file = file;
    this.#hooks = hooks;
    this.#fill();
  }

  stop(): void {
    this.#isStopped = true;
  }

  #fill(): void {
    const { packetSize } = this.#device;
    while (!this.#isStopped && this.#busy < DEPTH && (this.#requested === 0 || this.#requested < this.#remaining)) {
      const wanted = Math.max(1, Math.ceil((this.#remaining - this.#requested) / packetSize)) * packetSize;
      const block = Buffer.allocUnsafe(Math.min(BLOCK_SIZE, wanted));
      const result = this.#file.transfer(block);
      this.#busy++;
      this.#requested += block.length;
      this.#order = this.#order.then(async () => this.#pass(block, await result));
    }
  }

  #pass(block: Buffer, count: number): void {
    // After a failure the host has disabled the endpoint, and a new pump starts when it is enabled again.
    if (count < 0) this.#isStopped = true;
    if (this.#isStopped) return;
    const data = block.subarray(0, count);
    const isShort = count < block.length;
    this.#requested -= block.length;
    this.#follow(data, isShort);
    if (count > 0) this.#hooks.heard();
    this.#device.submit({ endpoint: Endpoint.BulkOut, data, zeroPacket: isShort }, ({ status }) => {
      this.#busy--;
      if (status === 'stall' && !this.#isStopped) this.#hooks.halted();
      else queueMicrotask(() => this.#fill());
    });
    this.#fill();
  }

  #follow(data: Buffer, isShort: boolean): void {
    if (this.#remaining > 0) {
      this.#remaining =
        isShort && this.#remaining === Number.POSITIVE_INFINITY ? 0 : Math.max(0, this.#remaining - data.length);
    } else if (data.length >= CONTAINER_HEADER_SIZE && data.readUInt16LE(4) === ContainerType.Data) {
      const length = data.readUInt32LE(0);
      this.#remaining = length === SIZE_OVERFLOW ? Number.POSITIVE_INFINITY : Math.max(0, length - data.length);
    }
  }
}
