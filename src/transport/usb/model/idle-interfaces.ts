/**
 * The interfaces beside MTP. Each behaves as Android's adbd (daemon/usb.cpp) does before a host has greeted it: it takes
 * whatever is written, sends nothing, and acknowledges every class or vendor request with no data.
 */
import type { UsbInterface } from '../../../profile/usb-layout.ts';
import { IN } from '../../../protocol/usb.ts';
import { EndpointQueue, type PendingTransfer } from './pending-transfer.ts';

/** An instance lasts from one bus reset or configuration to the next. */
export class IdleInterfaces {
  readonly #interfaces: readonly UsbInterface[];
  readonly #queues: ReadonlyMap<number, EndpointQueue>;

  constructor(interfaces: readonly UsbInterface[]) {
    this.#interfaces = interfaces;
    const addresses = interfaces.flatMap(({ endpoints }) => endpoints.map(({ address }) => address));
    this.#queues = new Map(addresses.map((address) => [address, new EndpointQueue()]));
  }

  queueOf(endpoint: number): EndpointQueue | undefined {
    return this.#queues.get(endpoint);
  }

  has(interfaceNumber: number): boolean {
    return this.#interfaces.some(({ number }) => number === interfaceNumber);
  }

  clearHalts(interfaceNumber: number): void {
    for (const { address } of this.#interfaces.find(({ number }) => number === interfaceNumber)?.endpoints ?? []) {
      const queue = this.queueOf(address);
      if (queue) queue.isHalted = false;
    }
  }

  submit(transfer: PendingTransfer): void {
    const { endpoint, data } = transfer.request;
    const queue = this.queueOf(endpoint);
    if (!queue || queue.isHalted) {
      transfer.finish('stall');
    } else if (endpoint & IN) {
      queue.add(transfer);
    } else {
      transfer.moved = data?.length ?? 0;
      transfer.finish('ok');
    }
  }
}
