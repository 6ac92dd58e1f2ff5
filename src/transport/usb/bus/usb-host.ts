import type { Responder } from '../../../responder/responder.ts';
import type { UsbOptions } from '../model/descriptors.ts';
import { UsbDevice } from '../model/usb-device.ts';

/** Address 1 is the root hub's. */
const FIRST_ADDRESS = 2;
const LAST_ADDRESS = 127;

/** One carrier's view of a bus. Each carrier is a host of its own, so it has its own addresses and sessions. */
export class UsbHost {
  /** Called each time a device arrives or leaves. */
  readonly listeners = new Set<(device: UsbDevice, isPlugged: boolean) => void>();
  readonly #transport: string;
  readonly #byPort = new Map<number, UsbDevice>();
  #lastAddress = LAST_ADDRESS;

  constructor(transport: string) {
    this.#transport = transport;
  }

  /** The devices that are plugged in, in port order. */
  get devices(): UsbDevice[] {
    return [...this.#byPort.values()]
      .filter(({ isPlugged }) => isPlugged)
      .sort((left, right) => left.port - right.port);
  }

  /** Adds a device, unplugged. */
  add(port: number, responder: Responder, options: UsbOptions): UsbDevice {
    const socket = { transport: this.#transport, port, nextAddress: () => this.#nextAddress() };
    const device = new UsbDevice(responder, socket, options);
    device.listeners.add((isPlugged) => {
      for (const listener of [...this.listeners]) listener(device, isPlugged);
    });
    this.#byPort.set(port, device);
    return device;
  }

  at(port: number): UsbDevice | undefined {
    return this.#byPort.get(port);
  }

  remove(port: number): void {
    this.#byPort.get(port)?.unplug();
    this.#byPort.delete(port);
  }

  /**
   * Addresses are given out round-robin, as in Linux, so a device that returns is not mistaken for the one that left.
   */
  #nextAddress(): number {
    const taken = this.devices.map(({ address }) => address);
    do this.#lastAddress = this.#lastAddress === LAST_ADDRESS ? FIRST_ADDRESS : this.#lastAddress + 1;
    while (taken.includes(this.#lastAddress));
    return this.#lastAddress;
  }
}
