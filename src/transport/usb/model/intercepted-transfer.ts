import { NO_BYTES } from '../../../protocol/bytes.ts';
import type { UsbResult, UsbTransfer } from '../../../protocol/usb.ts';
import type { UsbInterceptor, UsbPort } from '../../../responder/hooks/plugin-types.ts';
import { PendingTransfer } from './pending-transfer.ts';

/**
 * A transfer on its way through plug-ins. The host can cancel it at any stage, even in a plug-in that never answers.
 */
export class InterceptedTransfer {
  readonly #outer: PendingTransfer;
  readonly #chain: readonly UsbInterceptor[];
  readonly #port: UsbPort;
  readonly #deliver: (transfer: PendingTransfer) => void;
  /** The transfer that has reached the endpoint, with the bytes that it has moved. */
  #inner: PendingTransfer | undefined;
  #moved: Omit<UsbResult, 'status'> = { data: NO_BYTES, length: 0 };

  constructor(
    outer: PendingTransfer,
    chain: readonly UsbInterceptor[],
    port: UsbPort,
    deliver: (transfer: PendingTransfer) => void,
  ) {
    this.#outer = outer;
    this.#chain = chain;
    this.#port = port;
    this.#deliver = deliver;
  }

  start(): void {
    void this.#pass(this.#outer.request, 0).then((result) => this.#outer.settle(result));
  }

  finish(status: UsbResult['status']): void {
    this.#inner?.finish(status);
    this.#outer.settle({ ...this.#moved, status });
  }

  async #pass(request: UsbTransfer, index: number): Promise<UsbResult> {
    const interceptor = this.#chain[index];
    if (interceptor) return interceptor(request, (altered = request) => this.#pass(altered, index + 1), this.#port);
    return new Promise((resolve) => {
      this.#inner = new PendingTransfer(request, (result) => {
        this.#moved = result;
        resolve(result);
      });
      if (this.#outer.isDone) this.#inner.finish('cancelled');
      else this.#deliver(this.#inner);
    });
  }
}
