import type { Responder } from '../responder/responder.ts';
import { endpointKeyOf, type TransportName, transportNamed } from '../transport/registry.ts';
import type { Transport } from '../transport/transport.ts';
import type { PlacedSettings } from './settings.ts';

/** The transports that a device is on. Changes are made one at a time, in the order asked for. */
export class Transports {
  isPlugged = true;
  readonly #responder: Responder;
  readonly #settings: PlacedSettings;
  readonly #named = new Map<TransportName, Transport>();
  /** Its cable on the USB bus, which `use` leaves as it is. */
  readonly #cable: Transport;
  #turn: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(responder: Responder, settings: PlacedSettings) {
    this.#responder = responder;
    this.#settings = settings;
    this.#cable = settings.usbBus.connect(settings.busPort, responder, settings.usb);
  }

  get names(): TransportName[] {
    return [...this.#named.keys()];
  }

  get endpoints(): Record<string, unknown> {
    return Object.fromEntries(
      [...this.#named].map(([name, { endpoint }]) => [endpointKeyOf(transportNamed(name)), endpoint]),
    );
  }

  /** Shows the device to the bus's hosts, unless it has been unplugged already. */
  appear(): Promise<void> {
    return this.#inTurn(async () => (this.isPlugged ? this.#cable.plug() : undefined));
  }

  /** The new ones start before the old ones stop, so a failure leaves the device on its old transports. */
  use(names: readonly TransportName[]): Promise<void> {
    return this.#inTurn(async () => {
      const started = new Map<TransportName, Transport>();
      try {
        for (const name of names)
          if (!this.#named.has(name))
            started.set(name, await transportNamed(name).start(this.#responder, this.#settings));
      } catch (error) {
        for (const transport of started.values()) await transport.close();
        throw error;
      }
      for (const [name, transport] of this.#named)
        if (!names.includes(name) && this.#named.delete(name)) await transport.close();
      for (const [name, transport] of started) this.#named.set(name, transport);
      if (!this.isPlugged) for (const transport of started.values()) await transport.unplug();
    });
  }

  plug(): Promise<void> {
    return this.#inTurn(async () => {
      try {
        for (const transport of this.#all) await transport.plug();
      } catch (error) {
        // A device that reports itself unplugged must not serve on any transport.
        if (!this.isPlugged) await Promise.all(this.#all.map((transport) => transport.unplug()));
        throw error;
      }
      this.isPlugged = true;
    });
  }

  unplug(): Promise<void> {
    return this.#inTurn(async () => {
      this.isPlugged = false;
      await Promise.all(this.#all.map((transport) => transport.unplug()));
      await this.#responder.dropConnections();
    });
  }

  close(): Promise<void> {
    return this.#inTurn(async () => {
      this.#isClosed = true;
      await Promise.all(this.#all.map((transport) => transport.close()));
    });
  }

  /** The cable comes first, since USB/IP waits for the kernel to follow it. */
  get #all(): Transport[] {
    return [this.#cable, ...this.#named.values()];
  }

  #inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(() => (this.#isClosed ? undefined : change()));
    this.#turn = done.catch(() => {});
    return done;
  }
}
