/**
 * Linux AIO (linux/aio_abi.h). A plain read or write on an endpoint blocks a thread until the host takes part, and
 * cannot be cancelled. An AIO request can be, and its completion arrives on the event loop through an eventfd.
 */
import { readSync } from 'node:fs';
import { check } from '../../libc.ts';
import { POINTER_SIZE, type Poller, type System } from './system.ts';

const Opcode = { read: 0, write: 1 } as const;
const IOCB_SIZE = 64;
const IOCB_FLAG_RESFD = 1;
const EVENT_SIZE = 32;
const MAX_REQUESTS = 128;

export interface AioRequest {
  /** The bytes moved, or a negative errno. */
  readonly result: Promise<number>;
  cancel(): void;
}

interface InFlight {
  readonly iocb: Buffer;
  readonly bytes: Uint8Array;
  readonly settle: (result: number) => void;
}

export class Aio {
  readonly #system: System;
  readonly #context: bigint;
  readonly #signal: number;
  readonly #poller: Poller;
  readonly #inFlight = new Map<number, InFlight>();
  readonly #events = Buffer.alloc(EVENT_SIZE * MAX_REQUESTS);
  readonly #word = Buffer.alloc(8);
  #lastId = 0;

  constructor(system: System) {
    this.#system = system;
    check(system.aio('setup', MAX_REQUESTS, this.#word), 'io_setup');
    this.#context = this.#word.readBigUInt64LE();
    this.#signal = check(system.eventfd(), 'eventfd');
    this.#poller = system.poll(this.#signal, () => this.#wake());
  }

  /**
   * A quiet request does not wake the event loop: its result is collected at the next `reap`, or with another
   * request's.
   */
  start(direction: keyof typeof Opcode, descriptor: number, bytes: Uint8Array, isQuiet: boolean): AioRequest {
    const system = this.#system;
    const id = (this.#lastId % 0xffff_ffff) + 1;
    this.#lastId = id;
    const iocb = Buffer.allocUnsafe(IOCB_SIZE).fill(0);
    iocb.writeUInt32LE(id, 0);
    iocb.writeUInt16LE(Opcode[direction], 16);
    iocb.writeUInt32LE(descriptor, 20);
    iocb.writeBigUInt64LE(system.address(bytes.length > 0 ? bytes : iocb), 24);
    iocb.writeUInt32LE(bytes.length, 32);
    iocb.writeUInt32LE(isQuiet ? 0 : IOCB_FLAG_RESFD, 56);
    iocb.writeUInt32LE(this.#signal, 60);

    // Little-endian, so a 32-bit kernel finds its pointer in the first half.
    this.#word.writeBigUInt64LE(system.address(iocb));
    const submitted = system.aio('submit', this.#context, 1, this.#word.subarray(0, POINTER_SIZE));
    if (submitted < 0) return { result: Promise.resolve(submitted), cancel() {} };
    return {
      result: new Promise((settle) => this.#inFlight.set(id, { iocb, bytes, settle })),
      // io_cancel returns EINPROGRESS, and the request then completes like any other.
      cancel: () => void (this.#inFlight.has(id) && system.aio('cancel', this.#context, iocb, this.#events)),
    };
  }

  /** The caller must first cancel every request and wait for it. */
  close(): void {
    this.#poller.close();
    this.#system.aio('destroy', this.#context);
    this.#system.close(this.#signal);
  }

  reap(): void {
    const count = this.#system.aio('getevents', this.#context, 0, MAX_REQUESTS, this.#events);
    for (let index = 0; index < count; index++) {
      const id = this.#events.readUInt32LE(index * EVENT_SIZE);
      this.#inFlight.get(id)?.settle(this.#events.readInt32LE(index * EVENT_SIZE + 16));
      this.#inFlight.delete(id);
    }
  }

  #wake(): void {
    try {
      readSync(this.#signal, this.#word);
    } catch {
      // The previous call has already collected these events.
    }
    this.reap();
  }
}
