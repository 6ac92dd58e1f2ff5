import { NO_BYTES } from '../../../protocol/bytes.ts';
import type { UsbResult, UsbTransfer } from '../../../protocol/usb.ts';

/** A host's transfer, from its submission to its one result. */
export class PendingTransfer {
  readonly request: UsbTransfer;
  /** The bytes moved so far. */
  moved = 0;
  isDone = false;
  /** Called when the host cancels the transfer, before its result is made. */
  onCancel: (() => void) | undefined;
  readonly #done: (result: UsbResult) => void;
  #pieces: Uint8Array[] = [];

  constructor(request: UsbTransfer, done: (result: UsbResult) => void) {
    this.request = request;
    this.#done = done;
  }

  get room(): number {
    return (this.request.length ?? 0) - this.moved;
  }

  /** Copies, since the device reuses its buffers. */
  give(bytes: Uint8Array): void {
    if (bytes.length > 0) this.#pieces.push(Buffer.from(bytes));
    this.moved += bytes.length;
  }

  /** Removes the last bytes that it was given, and returns them. */
  giveUp(count: number): Uint8Array {
    const data = this.#data;
    this.moved -= count;
    this.#pieces = [data.subarray(0, this.moved)];
    return data.subarray(this.moved);
  }

  finish(status: UsbResult['status']): void {
    if (this.isDone) return;
    if (status === 'cancelled') this.onCancel?.();
    this.settle({ status, data: this.#data, length: this.moved });
  }

  settle(result: UsbResult): void {
    if (this.isDone) return;
    this.isDone = true;
    this.#done(result);
  }

  get #data(): Uint8Array {
    return this.#pieces.length > 1 ? Buffer.concat(this.#pieces) : (this.#pieces[0] ?? NO_BYTES);
  }
}

/** The transfers that wait at one endpoint, and its halt (USB 2.0 §9.4.5). */
export class EndpointQueue {
  #waiting: PendingTransfer[] = [];
  #isHalted = false;

  get isHalted(): boolean {
    return this.#isHalted;
  }

  set isHalted(isHalted: boolean) {
    this.#isHalted = isHalted;
    if (isHalted) for (const transfer of this.#waiting.splice(0)) transfer.finish('stall');
  }

  /** The oldest transfer that the host has not cancelled. */
  get first(): PendingTransfer | undefined {
    while (this.#waiting[0]?.isDone) this.#waiting.shift();
    return this.#waiting[0];
  }

  add(transfer: PendingTransfer): void {
    if (this.#isHalted) transfer.finish('stall');
    else this.#waiting = [...this.#waiting.filter(({ isDone }) => !isDone), transfer];
  }
}
