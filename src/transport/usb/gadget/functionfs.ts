/** One FunctionFS mount. The kernel answers the standard requests, and the rest of endpoint 0 goes to the model. */
import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, type Warn } from '../../../common/errors.ts';
import { decode } from '../../../protocol/codec.ts';
import { ClassRequest, IN, RequestType, Setup, type UsbResult, type UsbTransfer } from '../../../protocol/usb.ts';
import type { UsbDevice } from '../model/usb-device.ts';
import { descriptorBlob, stringBlob } from './function-descriptors.ts';
import { Pipes } from './pipes.ts';
import type { Poller, System } from './system.ts';

const FunctionEvent = { Unbind: 1, Enable: 2, Disable: 3, Setup: 4 } as const;
const EVENT_SIZE = 12;

/** A host gives up on a control request after 5 s, and a plug-in may never answer one. */
const CONTROL_MILLISECONDS = 5000;

export class FunctionFs {
  readonly #system: System;
  readonly #device: UsbDevice;
  readonly #warn: Warn;
  readonly #ep0: number;
  readonly #pipes: Pipes;
  #poller: Poller | undefined;
  #turn: Promise<void> = Promise.resolve();
  #isClosed = false;

  constructor(system: System, folder: string, device: UsbDevice, warn: Warn) {
    this.#system = system;
    this.#device = device;
    this.#warn = warn;
    this.#ep0 = openSync(join(folder, 'ep0'), constants.O_RDWR | constants.O_NONBLOCK);
    try {
      writeSync(this.#ep0, descriptorBlob(device.description));
      writeSync(this.#ep0, stringBlob(device.description));
      this.#pipes = new Pipes(system, folder, device, (step) => void this.inTurn(step));
    } catch (error) {
      closeSync(this.#ep0);
      throw error;
    }
    this.#listen();
  }

  /** Queues a step behind the earlier ones. A failure becomes a warning. */
  inTurn(step: () => Promise<void>): Promise<void> {
    this.#turn = this.#turn
      .then(() => (this.#isClosed ? undefined : step()))
      .catch((error: unknown) => this.#warn(`the USB gadget failed: ${messageOf(error)}`));
    return this.#turn;
  }

  /**
   * The model may be plugged in again before this finishes, and must not then receive anything that the host sent
   * earlier.
   */
  leave(disconnect: () => Promise<void>): Promise<void> {
    this.#pipes.stop();
    return this.inTurn(() => this.#pipes.leave().then(disconnect));
  }

  /** Serves the host again, if it still has the function enabled. Call it through `inTurn`. */
  rejoin(): Promise<void> {
    return this.#pipes.enable();
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      this.#isClosed = true;
      this.#poller?.close();
      await this.#pipes.close();
      closeSync(this.#ep0);
    });
  }

  /** While a request waits for its data stage ep0 is always readable, so it is not polled then. */
  #listen(): void {
    this.#poller = this.#system.poll(this.#ep0, () => {
      this.#poller?.close();
      this.#poller = undefined;
      void this.inTurn(() => this.#serveEvent().finally(() => this.#listen()));
    });
  }

  async #serveEvent(): Promise<void> {
    const event = Buffer.alloc(EVENT_SIZE);
    try {
      readSync(this.#ep0, event);
    } catch {
      // The host has cancelled its request.
      return;
    }
    const type = event[8];
    if (type === FunctionEvent.Setup) await this.#serveRequest(decode(Setup, event.subarray(0, 8)));
    if (type === FunctionEvent.Enable) await this.#pipes.enable();
    if (type === FunctionEvent.Disable || type === FunctionEvent.Unbind) {
      await this.#pipes.disable();
      this.#device.reset();
    }
  }

  async #serveRequest(setup: Setup): Promise<void> {
    const isClass = (request: number): boolean =>
      (setup.requestType & RequestType.Mask) === RequestType.Class && setup.request === request;
    if (setup.requestType & IN) {
      const { status, data } = await this.#ask({ endpoint: 0, setup, length: setup.length });
      if (isClass(ClassRequest.GetDeviceStatus)) this.#pipes.endHalt();
      await this.#conclude('write', status === 'ok' ? data : undefined);
      return;
    }

    // Reading the data completes the request, so a request with OUT data cannot be stalled.
    const data = Buffer.alloc(setup.length);
    let isAccepted = false;
    const perform = async (): Promise<boolean> => {
      if (data.length > 0 && !(await this.#conclude('read', data))) return false;
      isAccepted = (await this.#ask({ endpoint: 0, setup, data })).status === 'ok';
      return isAccepted;
    };
    const isReset = isClass(ClassRequest.DeviceReset);
    await (isReset || isClass(ClassRequest.Cancel) ? this.#pipes.interrupting(perform, isReset) : perform());
    if (data.length === 0) await this.#conclude('read', isAccepted ? data : undefined);
  }

  /**
   * Runs the data stage. With no bytes, or if the host has given up, stalls the request by using ep0 in the wrong
   * direction.
   */
  async #conclude(call: 'read' | 'write', bytes: Uint8Array | undefined): Promise<boolean> {
    if (bytes && (await this.#system.transfer(call, this.#ep0, bytes, CONTROL_MILLISECONDS))) return true;
    await this.#system.transfer(call === 'read' ? 'write' : 'read', this.#ep0, Buffer.alloc(0), CONTROL_MILLISECONDS);
    return false;
  }

  #ask(transfer: UsbTransfer): Promise<UsbResult> {
    let timer: NodeJS.Timeout | undefined;
    return new Promise<UsbResult>((resolve) => {
      timer = setTimeout(this.#device.submit(transfer, resolve), CONTROL_MILLISECONDS);
    }).finally(() => clearTimeout(timer));
  }
}
