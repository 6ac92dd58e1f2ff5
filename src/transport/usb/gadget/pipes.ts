import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { BULK_PACKET_SIZES, USB_SPEEDS } from '../../../profile/profile.ts';
import { Endpoint } from '../../../protocol/usb.ts';
import type { UsbDevice } from '../model/usb-device.ts';
import { Aio } from './aio.ts';
import { EndpointFile } from './endpoint-file.ts';
import { InPump, OutPump } from './pumps.ts';
import type { System } from './system.ts';

/** How long the host gets to read what was sent before a halt or an unplug. */
const DRAIN_MILLISECONDS = 1000;

/** A controller may report a short write as done while it is still in its FIFO. */
const FIFO_MILLISECONDS = 50;

/**
 * The function's three endpoints. The controller answers CLEAR_FEATURE without telling the function, so the model's
 * halt is cleared when the host reads the device status or sends again.
 */
export class Pipes {
  readonly #device: UsbDevice;
  readonly #aio: Aio;
  readonly #bulkIn: EndpointFile;
  readonly #bulkOut: EndpointFile;
  readonly #interrupt: EndpointFile;
  readonly #inTurn: (step: () => Promise<void>) => void;
  #in: InPump | undefined;
  #out: OutPump | undefined;
  #events: InPump | undefined;
  #isHalted = false;

  /** The files are numbered in the order of the descriptors. `inTurn` runs a step between control requests. */
  constructor(system: System, folder: string, device: UsbDevice, inTurn: (step: () => Promise<void>) => void) {
    this.#device = device;
    this.#inTurn = inTurn;
    this.#aio = new Aio(system);
    this.#bulkIn = new EndpointFile(system, this.#aio, join(folder, 'ep1'), 'write');
    this.#bulkOut = new EndpointFile(system, this.#aio, join(folder, 'ep2'), 'read');
    this.#interrupt = new EndpointFile(system, this.#aio, join(folder, 'ep3'), 'write');
  }

  /** The host has configured the device, which starts it afresh. */
  async enable(): Promise<void> {
    await this.disable();
    const [bulkIn, bulkOut] = [this.#bulkIn.properties, this.#bulkOut.properties];
    const speed = USB_SPEEDS.find((each) => BULK_PACKET_SIZES[each] === bulkIn?.packetSize);
    if (!bulkIn || !bulkOut || !speed || !this.#device.isPlugged) return;
    const addresses = new Map<number, number>()
      .set(Endpoint.BulkIn, bulkIn.address)
      .set(Endpoint.BulkOut, bulkOut.address);
    this.#device.runAt(speed, addresses);
    this.#events = new InPump(this.#device, this.#interrupt, Endpoint.Interrupt, () => {});
    this.#startIn();
    this.#startOut();
  }

  /** Stops all traffic between the host and the model. Requests that the kernel holds stay queued. */
  stop(): void {
    for (const pump of [this.#in, this.#out, this.#events]) pump?.stop();
    this.#in = this.#out = this.#events = undefined;
    this.#isHalted = false;
  }

  async disable(): Promise<void> {
    this.stop();
    await Promise.all([this.#stopBulk(), this.#interrupt.cancel()]);
  }

  /**
   * Runs a control request that may end the transaction. If it does, the transaction's bytes that are still in the
   * kernel are dropped. Reads are cancelled first, since the host may send its next command as soon as the request
   * completes.
   */
  async interrupting(request: () => Promise<boolean>, clearsHalts: boolean): Promise<void> {
    this.#in?.pause();
    await this.#out?.pause();
    if (!(await request())) {
      this.#in?.resume();
      this.#out?.resume();
      return;
    }
    await this.#stopBulk();
    if (!this.#events) return;
    if (clearsHalts) for (const file of [this.#bulkIn, this.#bulkOut]) file.clearHalt();
    this.#isHalted &&= !clearsHalts;
    if (!this.#isHalted) this.#startIn();
    this.#startOut();
  }

  /** Clears the model's halt, once the host has read the status or sent again. */
  endHalt(): void {
    if (!this.#isHalted) return;
    this.#isHalted = false;
    this.#device.mtp?.clearHalts();
    this.#startIn();
  }

  /** Lets the host read what was sent, and then stops serving it. */
  async leave(): Promise<void> {
    await this.#drain();
    await setTimeout(FIFO_MILLISECONDS);
    await this.disable();
  }

  async close(): Promise<void> {
    await this.disable();
    await Promise.all([this.#bulkIn, this.#bulkOut, this.#interrupt].map((file) => file.close()));
    this.#aio.close();
  }

  async #drain(): Promise<void> {
    const drained = new AbortController();
    await Promise.race([this.#bulkIn.idle(), setTimeout(DRAIN_MILLISECONDS, undefined, { signal: drained.signal })]);
    drained.abort();
  }

  #startIn(): void {
    this.#in = new InPump(this.#device, this.#bulkIn, Endpoint.BulkIn, () => this.#halt());
  }

  #startOut(): void {
    this.#out = new OutPump(this.#device, this.#bulkOut, { heard: () => this.endHalt(), halted: () => this.#halt() });
  }

  async #stopBulk(): Promise<void> {
    this.#in?.stop();
    this.#out?.stop();
    await Promise.all([this.#bulkIn.cancel(), this.#bulkOut.cancel()]);
  }

  /** A controller refuses to halt an endpoint that has requests queued. */
  #halt(): void {
    const pump = this.#out;
    pump?.stop();
    this.#inTurn(async () => {
      if (pump !== this.#out) return;
      await this.#drain();
      await this.#stopBulk();
      for (let waited = 0; !this.#bulkIn.halt() && waited < DRAIN_MILLISECONDS; waited += FIFO_MILLISECONDS)
        await setTimeout(FIFO_MILLISECONDS);
      if (pump !== this.#out) return;
      this.#isHalted = true;
      if (this.#device.mtp?.queueOf(Endpoint.BulkOut)?.isHalted) this.#bulkOut.halt();
      this.#startOut();
    });
  }
}
