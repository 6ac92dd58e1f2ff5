import { InputError } from '../../../common/errors.ts';
import type { Responder } from '../../../responder/responder.ts';
import type { Transport } from '../../transport.ts';
import type { UsbOptions } from '../model/descriptors.ts';
import type { HostFailure } from './kernel-state.ts';
import { UsbHost } from './usb-host.ts';

/** The ports of one hub in Linux (USB_MAXCHILDREN). */
export const MAX_PORTS = 31;

interface Occupant {
  readonly responder: Responder;
  readonly options: UsbOptions;
  isPlugged: boolean;
  hostFailure: HostFailure;
}

/** The ports of one root hub, and the devices in them. Every host of the bus sees each device come and go. */
export class UsbBus {
  /** Undefined for a port whose device is still starting. */
  readonly #ports = new Map<number, Occupant | undefined>();
  readonly #hosts = new Set<UsbHost>();

  /** Reserves the lowest free port. Ports count from 1. */
  reservePort(): number {
    let port = 1;
    while (this.#ports.has(port)) port++;
    if (port > MAX_PORTS) throw new InputError(`a bus has ${MAX_PORTS} ports, and all are taken`);
    this.#ports.set(port, undefined);
    return port;
  }

  releasePort(port: number): void {
    this.#ports.delete(port);
    for (const host of this.#hosts) host.remove(port);
  }

  /** Puts a device into its reserved port, unplugged. Returns the means to plug and unplug it. */
  connect(port: number, responder: Responder, options: UsbOptions): Transport {
    const occupant: Occupant = { responder, options, isPlugged: false, hostFailure: 'none' };
    this.#ports.set(port, occupant);
    for (const host of this.#hosts) host.add(port, responder, options);
    const setPlugged = (isPlugged: boolean): void => {
      occupant.isPlugged = isPlugged;
      for (const host of this.#hosts) host.at(port)?.[isPlugged ? 'plug' : 'unplug']();
    };
    return {
      endpoint: undefined,
      plug: () => setPlugged(true),
      unplug: () => setPlugged(false),
      close: async () => setPlugged(false),
    };
  }

  hostFailureAt(port: number): HostFailure {
    return this.#ports.get(port)?.hostFailure ?? 'none';
  }

  setHostFailure(port: number, failure: HostFailure): void {
    const occupant = this.#ports.get(port);
    if (occupant) occupant.hostFailure = failure;
    for (const host of this.#hosts) {
      const device = host.at(port);
      if (device) host.stateOf(device).setFailure(failure);
    }
  }

  addHost(transport: string): UsbHost {
    const host = new UsbHost(transport);
    this.#hosts.add(host);
    for (const [port, occupant] of [...this.#ports].sort(([left], [right]) => left - right)) {
      if (!occupant) continue;
      const device = host.add(port, occupant.responder, occupant.options);
      host.stateOf(device).setFailure(occupant.hostFailure);
      if (occupant.isPlugged) device.plug();
    }
    return host;
  }

  removeHost(host: UsbHost): void {
    this.#hosts.delete(host);
    for (const port of this.#ports.keys()) host.remove(port);
  }
}
