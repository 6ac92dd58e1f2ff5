/** How other programs on this machine reach a bus: through the libusb stand-in, or under the usbfs supervisor. */
import { delimiter } from 'node:path';
import { EnvironmentError, type Warn } from '../../../common/errors.ts';
import { instanceSocket, type LocalListener, privateName } from '../../../common/local-socket.ts';
import type { UsbBus } from '../bus/usb-bus.ts';
import type { UsbHost } from '../bus/usb-host.ts';
import { listenForPrograms } from '../usbip/usbip-server.ts';
import type { UsbfsServer } from './usbfs-server.ts';

export interface Supervision {
  /** They go before a command's own words. */
  readonly words: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
}

/** Both routes are one host with one USB/IP socket, so their programs contend for interfaces as on one machine. */
export class ProgramAccess {
  /** Whether any program has asked about the bus's devices. */
  hasBeenUsed = false;
  readonly #bus: UsbBus;
  readonly #warn: Warn;
  #host: UsbHost | undefined;
  #listener: Promise<LocalListener> | undefined;
  #usbfs: Promise<UsbfsServer> | undefined;
  #standIn: Promise<Record<string, string>> | undefined;
  #supervision: Promise<Supervision> | undefined;

  constructor(bus: UsbBus, warn: Warn) {
    this.#bus = bus;
    this.#warn = warn;
  }

  /** The variables with which a program finds the devices through libusb. Without a compiler there are none. */
  standInEnvironment(): Promise<Record<string, string>> {
    this.#standIn ??= process.platform === 'linux' ? this.#offerStandIn() : Promise.resolve({});
    return this.#standIn;
  }

  supervision(): Promise<Supervision> {
    this.#supervision ??= this.#offerUsbfs();
    return this.#supervision;
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#standIn, this.#supervision]);
    for (const server of await Promise.allSettled([this.#listener, this.#usbfs]))
      if (server.status === 'fulfilled') await server.value?.close();
  }

  get #sharedHost(): UsbHost {
    this.#host ??= this.#bus.addHost('libusb');
    return this.#host;
  }

  async #usbipPath(): Promise<string> {
    const noteUse = (): void => {
      this.hasBeenUsed = true;
    };
    this.#listener ??= listenForPrograms(this.#sharedHost, instanceSocket(privateName(), 'usbip'), this.#warn, noteUse);
    return (await this.#listener).path;
  }

  async #offerStandIn(): Promise<Record<string, string>> {
    try {
      const folder = await (await import('./libusb-build.ts')).buildLibusb();
      return {
        MTPSIM_USBIP: await this.#usbipPath(),
        LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
      };
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      this.#warn(`USB programs will not find the device: ${error.message}`);
      return {};
    }
  }

  async #offerUsbfs(): Promise<Supervision> {
    const program = await (await import('./usbfs-build.ts')).workingSupervisor();
    const usbip = await this.#usbipPath();
    this.#usbfs = (await import('./usbfs-server.ts')).serveUsbfs(this.#sharedHost);
    const { tree, uevents } = await this.#usbfs;
    return { words: [program, tree, usbip, uevents], environment: { MTPSIM_USBIP: usbip } };
  }
}
