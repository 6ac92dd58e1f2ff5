/**
 * Towards the device model a pump plays the host, and towards the real host it plays the endpoint. Each keeps several
 * requests in flight, so that the bus never waits for a round trip through the event loop.
 */
import { setImmediate } from 'node:timers';
import { Endpoint, type UsbResult } from '../../../protocol/usb.ts';
import type { UsbDevice } from '../model/usb-device.ts';
import type { EndpointFile } from './endpoint-file.ts';

/** A multiple of every packet size. The kernel needs a buffer of this size for each request. */
const BLOCK_SIZE = 128 * 1024;
const DEPTH = 4;

/** Moves what the model sends on one IN endpoint to the host. It lasts until it is stopped, or the endpoint halts. */
export class InPump {
  readonly #device: UsbDevice;
  readonly #file: EndpointFile;
  readonly #endpoint: number;
  readonly #depth: number;
  readonly #onHalt: () => void;
  #takeBack: (() => void) | undefined;
  #isAsking = false;
  #isPaused = false;
  #held: UsbResult | undefined;
  #isStopped = false;

  constructor(device: UsbDevice, file: EndpointFile, endpoint: number, onHalt: () => void) {
    this.#device = device;
    this.#file = file;
    this.#endpoint = endpoint;
    // Events wait in the model's queue, which is bounded, and not in the kernel's.
    this.#depth = endpoint === Endpoint.Interrupt ? 1 : DEPTH;
    this.#onHalt = onHalt;
    this.#ask();
  }

  stop(): void {
    this.#isStopped = true;
    this.#takeBack?.();
  }

  /** Keeps what the model sends out of the kernel, where not all of it could be cancelled. */
  pause(): void {
    this.#isPaused = true;
  }

  resume(): void {
    const held = this.#held;
    this.#isPaused = false;
    this.#held = undefined;
    if (held) this.#pass(held);
  }

  #ask(): void {
    if (this.#isStopped || this.#isAsking || this.#file.inFlight >= this.#depth) return;
    this.#isAsking = true;
    this.#takeBack = this.#device.submit({ endpoint: this.#endpoint, length: BLOCK_SIZE }, (result) => {
      if (this.#isPaused) this.#held = result;
      else this.#pass(result);
    });
  }

  #pass({ status, data }: UsbResult): void {
    if (this.#isStopped) return;
    if (status !== 'ok') {
      this.#isStopped = true;
      if (status === 'stall') this.#onHalt();
      return;
    }
    this.#isAsking = false;
    // Only the write that fills the queue needs a prompt completion. So a small transaction wakes the event loop once,
    // for its command.
    const isQuiet = data.length < BLOCK_SIZE && this.#file.inFlight + 1 < this.#depth;
    // After a failure the host has disabled the endpoint, and a new pump starts when it is enabled again.
    void this.#file.transfer(data, isQuiet).then((result) => (result < 0 ? this.stop() : this.#ask()));
    queueMicrotask(() => this.#ask());
  }
}

/**
 * Moves what the host sends to the model. A read ends only when it is full or at a short packet, so reads are sized by
 * the bytes that the model still expects. They then complete even if the host omits its zero-length packet.
 */
export class OutPump {
  readonly #device: UsbDevice;
  readonly #file: EndpointFile;
  readonly #hooks: { heard(): void; halted(): void };
  /** The blocks that are being read, or that the model has yet to take: their number, and their sizes together. */
  #blocks = 0;
  #bytes = 0;
  #order: Promise<void> = Promise.resolve();
  #isPaused = false;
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

  /**
   * Cancels the reads, so that the host's next bytes wait on the bus. Reads that had completed still reach the model.
   */
  async pause(): Promise<void> {
    this.#isPaused = true;
    await this.#file.cancel();
    await this.#order;
  }

  resume(): void {
    this.#isPaused = false;
    this.#fill();
  }

  #fill(): void {
    const { packetSize, mtp } = this.#device;
    if (this.#isStopped || this.#isPaused || !mtp) return;
    const wanted = Math.ceil((mtp.awaitedBytes || 1) / packetSize) * packetSize;
    while (this.#blocks < DEPTH && this.#bytes < wanted) {
      const block = Buffer.allocUnsafe(Math.min(BLOCK_SIZE, wanted - this.#bytes));
      const result = this.#file.transfer(block);
      this.#blocks++;
      this.#bytes += block.length;
      this.#order = this.#order.then(async () => this.#pass(block, await result));
    }
  }

  #pass(block: Buffer, count: number): void {
    if (count < 0 && !this.#isPaused) this.stop();
    if (count < 0 || this.#isStopped) {
      this.#release(block);
      return;
    }
    if (count > 0) this.#hooks.heard();
    const transfer = { endpoint: Endpoint.BulkOut, data: block.subarray(0, count), zeroPacket: count < block.length };
    this.#device.submit(transfer, ({ status }) => {
      if (status === 'stall' && !this.#isStopped) this.#hooks.halted();
      // Release the block later: the model has yet to read it, and a reply that is ready should go out first.
      setImmediate(() => this.#release(block));
    });
  }

  #release(block: Buffer): void {
    this.#blocks--;
    this.#bytes -= block.length;
    this.#fill();
  }
}
