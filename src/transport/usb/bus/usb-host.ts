import type { Responder } from '../../../responder/responder.ts';
import type { UsbOptions } from '../model/descriptors.ts';
import { UsbDevice } from '../model/usb-device.ts';
import { KernelState } from './kernel-state.ts';

/** Address 1 is the root hub's. */
const FIRST_ADDRESS = 2;
const LAST_ADDRESS = 127;

/** One carrier's view of a bus. Each carrier is a host of its own, so it has its own addresses and sessions. */
export class UsbHost {
  /** Called each time a device arrives or leaves. */
  readonly listeners = new Set<(device: UsbDevice, isPlugged: boolean) => void>();
  /** Called when a plugged device's permission, configuration or the binding of an interface changes. */
  readonly stateListeners = new Set<(device: UsbDevice) => void>();
  readonly #states = new WeakMap<UsbDevice, KernelState>();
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
    // A device is configured as it arrives, before the listeners know of it.
    let hasArrived = false;
    const state = new KernelState(device, () => {
      if (hasArrived && device.isPlugged) for (const listener of [...this.stateListeners]) listener(device);
    });
    this.#states.set(device, state);
    device.listeners.add((isPlugged) => {
      hasArrived = isPlugged;
      for (const listener of [...this.listeners]) listener(device, isPlugged);
    });
    this.#byPort.set(port, device);
    return device;
  }

  at(port: number): UsbDevice | undefined {
    return this.#byPort.get(port);
  }

  stateOf(device: UsbDevice): KernelState {
    const state = this.#states.get(device);
    if (!state) throw new Error('the device belongs to another host');
    return state;
  }

  /** `usbfs` for a program's claim, and undefined if nothing is bound. */
  driverOf(device: UsbDevice, interfaceNumber: number): string | undefined {
    return this.stateOf(device).driverOf(interfaceNumber);
  }

  /** Whether programs have permission to open the device. */
  isAccessible(device: UsbDevice): boolean {
    return this.stateOf(device).isAccessible;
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
