import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { errnoOf } from '../../../common/errors.ts';
import type { Aio, AioRequest } from './aio.ts';
import type { System } from './system.ts';

/** From linux/usb/functionfs.h. */
const Ioctl = { FifoFlush: 0x6702, ClearHalt: 0x6703, EndpointDescriptor: 0x8009_6782 } as const;

/** How often to look for the end of quiet requests, while something waits for it. */
const REAP_MILLISECONDS = 5;

/** One of a function's ep1, ep2 and ep3. It never blocks: while the host has it disabled, requests fail. */
export class EndpointFile {
  readonly #system: System;
  readonly #aio: Aio;
  readonly #descriptor: number;
  readonly #direction: 'read' | 'write';
  readonly #requests = new Set<AioRequest>();

  constructor(system: System, aio: Aio, path: string, direction: 'read' | 'write') {
    this.#system = system;
    this.#aio = aio;
    this.#descriptor = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
    this.#direction = direction;
  }

  get inFlight(): number {
    return this.#requests.size;
  }

  /** The values that the controller and the host agreed on. Undefined while the endpoint is disabled. */
  get properties(): { address: number; packetSize: number } | undefined {
    const descriptor = Buffer.alloc(16);
    return this.#system.ioctl(this.#descriptor, Ioctl.EndpointDescriptor, descriptor) < 0
      ? undefined
      : { address: descriptor.readUInt8(2), packetSize: descriptor.readUInt16LE(4) };
  }

  /** Resolves with the bytes moved, or a negative errno. */
  async transfer(bytes: Uint8Array, isQuiet = false): Promise<number> {
    const request = this.#aio.start(this.#direction, this.#descriptor, bytes, isQuiet);
    this.#requests.add(request);
    const result = await request.result;
    this.#requests.delete(request);
    return result;
  }

  async idle(): Promise<void> {
    const timer = setInterval(() => this.#aio.reap(), REAP_MILLISECONDS);
    await Promise.all([...this.#requests].map(({ result }) => result));
    clearInterval(timer);
  }

  /**
   * Cancels the newest request first. Otherwise the controller would start each request as the one before it is
   * cancelled.
   */
  async cancel(): Promise<void> {
    if (this.#requests.size === 0) return;
    for (const request of [...this.#requests].reverse()) request.cancel();
    await this.idle();
    this.#system.ioctl(this.#descriptor, Ioctl.FifoFlush);
  }

  /**
   * FunctionFS halts an endpoint that is used in the wrong direction, and reports EBADMSG. False if the controller
   * refuses, as it does while its FIFO holds bytes that the host has not read.
   */
  halt(): boolean {
    try {
      if (this.#direction === 'write') readSync(this.#descriptor, Buffer.alloc(1));
      else writeSync(this.#descriptor, Buffer.alloc(1));
    } catch (error) {
      if (errnoOf(error) === 'EAGAIN') return this.properties === undefined;
    }
    return true;
  }

  clearHalt(): void {
    this.#system.ioctl(this.#descriptor, Ioctl.ClearHalt);
  }

  async close(): Promise<void> {
    await this.cancel();
    closeSync(this.#descriptor);
  }
}
