/** Puts a device together, and takes it apart again. */

import { setMaxListeners } from 'node:events';
import { delimiter } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { EnvironmentError } from '../common/errors.ts';
import { instanceSocket, type LocalListener, privateName, socketPath } from '../common/local-socket.ts';
import type { Check } from '../control/checks.ts';
import { CommandTable } from '../control/command-table.ts';
import { engineCommands } from '../control/commands.ts';
import { openControlPipe } from '../control/control-pipe.ts';
import type { Controlled, Endpoints } from '../control/controlled.ts';
import { History } from '../control/history.ts';
import { startExtensions } from '../extensions/index.ts';
import { PluginHost } from '../plugin-api/plugin-host.ts';
import { Responder } from '../responder/responder.ts';
import { SavedState } from '../store/persistence/saved-state.ts';
import type { TransportName } from '../transport/registry.ts';
import { type Address, formatAddress } from '../transport/transport.ts';
import { UsbDevice } from '../transport/usb/usb-device.ts';
import { listenForLibusb, usbTransport } from '../transport/usb/usbip-server.ts';
import { createWebUsb } from '../transport/usb/webusb.ts';

import { choosePlugins, hasUserPlugins, loadPlugin } from './plugins.ts';
import { checkPluginQuirks } from './quirks.ts';

import type { Settings } from './settings.ts';
import { Transports } from './transports.ts';

export class Simulator implements Controlled {
  readonly serial: string;
  readonly responder: Responder;
  readonly commands = new CommandTable();
  readonly history: History;
  hasTestInterface = false;
  readonly #settings: Settings;
  readonly #transports: Transports;
  readonly #plugins: PluginHost;
  readonly #stopping = new AbortController();
  #pipe: Promise<LocalListener> | undefined;
  #pipePath: string | undefined;
  /** Settles when the last pipe has let go of its path. */
  #pipeClosed: Promise<void> = Promise.resolve();
  #webUsb: USB | undefined;
  #libusb: Promise<Record<string, string>> | undefined;
  #spinning: NodeJS.Immediate | undefined;
  #stopped: Promise<void> | undefined;
  #lastReport: Promise<Check[]> | undefined;

  private constructor(settings: Settings) {
    const { serial, profile, stores, config, stateFolder, savesState, clock, warn } = settings;
    const state = new SavedState(stateFolder, savesState, warn);
    this.serial = serial;
    this.responder = new Responder({
      profile,
      stores,
      describeObject: settings.describeObject,
      formatsByExtension: config.formatsByExtension,
      state,
      watch: settings.watch,
      clock,
      warn,
    });
    this.history = new History(this.responder.hooks);
    this.#settings = settings;
    this.#transports = new Transports(this.responder, settings);
    this.#plugins = new PluginHost(this, settings.seed);
    setMaxListeners(0, this.stopping);
    for (const command of engineCommands(this)) this.commands.add(command);
  }

  /** Everything is in place before anything listens, so the first transaction meets its faults. */
  static async start(settings: Settings): Promise<Simulator> {
    const { plugins, commands: listed } = choosePlugins(settings);
    // Shipped profiles are shared among devices. Only a user's plug-in might change one, and a copy costs time.
    const simulator = new Simulator(
      hasUserPlugins(settings, settings.config)
        ? { ...settings, profile: structuredClone(settings.profile) }
        : settings,
    );
    const { commands } = simulator;
    try {
      await startExtensions(simulator, {
        stateFolder: settings.stateFolder,
        isReadOnly: settings.readOnly,
      });
      for (const each of plugins) await simulator.#plugins.install('isOn' in each ? await loadPlugin(each) : each);
      checkPluginQuirks(settings, simulator.#plugins.registries.quirks.items);
      for (const line of listed) await commands.run(line);
      for (const rule of settings.faults ?? []) await commands.call('fault', [rule]);
      if (settings.trace) await commands.run('trace on');
      if (settings.traceFile !== undefined) await commands.call('trace', ['file', settings.traceFile]);
      if (settings.control ?? settings.controlPath !== undefined) await simulator.setTestInterface(true);
      await simulator.useTransports(settings.transports);
      simulator.isPolling = settings.poll;
    } catch (error) {
      // Rules that never had a chance to fire are not worth a warning.
      simulator.responder.hooks.emit('reset');
      await simulator.stop();
      throw error;
    }
    return simulator;
  }

  get stopping(): AbortSignal {
    return this.#stopping.signal;
  }

  get isPlugged(): boolean {
    return this.#transports.isPlugged;
  }

  get transportNames(): readonly TransportName[] {
    return this.#transports.names;
  }

  get endpoints(): Endpoints {
    return {
      ...this.#transports.endpoints,
      ...(this.#pipePath && { control: this.#pipePath }),
      ...this.#plugins.published,
    };
  }

  get isPolling(): boolean {
    return this.#spinning !== undefined;
  }

  /** While an immediate is pending, the event loop looks for I/O and never waits for it. */
  set isPolling(isOn: boolean) {
    const spin = (): void => {
      this.#spinning = setImmediate(spin);
    };
    clearImmediate(this.#spinning);
    this.#spinning = undefined;
    if (isOn && !this.stopping.aborted) spin();
  }

  plug(): Promise<void> {
    return this.#transports.plug();
  }

  unplug(): Promise<void> {
    return this.#transports.unplug();
  }

  useTransports(names: readonly TransportName[]): Promise<void> {
    return this.#transports.use(names);
  }

  async setTestInterface(isOn: boolean): Promise<void> {
    if (isOn) await this.#openPipe();
    else void this.#closePipe();
    if (isOn === this.hasTestInterface) return;
    this.hasTestInterface = isOn;
    this.responder.hooks.emit('testInterface', isOn);
  }

  /** Once it has stopped: as things stood when the last connection had gone. */
  report(): Promise<Check[]> {
    return this.#lastReport ?? this.#plugins.report();
  }

  webUsb(): USB {
    if (!this.#webUsb) {
      const device = new UsbDevice(this.responder, 'webusb', this.#settings.usb);
      this.#transports.addPrivate(usbTransport(device, undefined));
      this.#webUsb = createWebUsb(device);
    }
    return this.#webUsb;
  }

  /** Opens the control pipe, but adds no vendor operation: the device stays exactly what its profile says. */
  async environment(): Promise<Record<string, string>> {
    const ptpip = this.endpoints.ptpip as Address | undefined;
    this.#libusb ??= process.platform === 'linux' ? this.#offerLibusb() : Promise.resolve({});
    return {
      ...(await this.#libusb),
      ...(ptpip && { MTPSIM_PTPIP: formatAddress(ptpip) }),
      ...(typeof this.endpoints.pipe === 'string' && { MTPSIM_PIPE: this.endpoints.pipe }),
      MTPSIM_CONTROL: await this.#openPipe(),
    };
  }

  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  async #stop(): Promise<void> {
    // Listeners of the signal may call `stop`, and must find it begun.
    await undefined;
    this.#stopping.abort();
    this.isPolling = false;
    this.responder.stores.media.close();
    await this.#transports.close();
    await this.responder.dropConnections();
    this.#lastReport = this.#plugins.report();
    await this.#lastReport;
    await this.responder.close();
    await this.#plugins.stop();
    await this.#closePipe();
  }

  async #openPipe(): Promise<string> {
    const { controlPath } = this.#settings;
    this.history.record();
    const path =
      controlPath === undefined ? instanceSocket(this.#settings.socketName, 'control') : socketPath(controlPath);
    this.#pipe ??= this.#pipeClosed.then(() => openControlPipe(path, this.commands));
    try {
      this.#pipePath = (await this.#pipe).path;
      return this.#pipePath;
    } catch (error) {
      this.#pipe = undefined;
      throw error;
    }
  }

  /** Waits a turn first, so that a client who asked for this over the pipe still gets its answer. */
  #closePipe(): Promise<void> {
    const pipe = this.#pipe;
    this.#pipe = this.#pipePath = undefined;
    if (pipe)
      this.#pipeClosed = pipe.then(
        (listener) => nextTurn().then(() => listener.close()),
        () => {},
      );
    return this.#pipeClosed;
  }

  async #offerLibusb(): Promise<Record<string, string>> {
    const { usb, warn } = this.#settings;
    try {
      const folder = await (await import('../transport/usb/libusb-build.ts')).buildLibusb();
      const path = instanceSocket(privateName(), 'usbip');
      this.#transports.addPrivate(await listenForLibusb(new UsbDevice(this.responder, 'libusb', usb), path, warn));
      return {
        MTPSIM_USBIP: path,
        LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
      };
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      warn(`USB programs will not find the device: ${error.message}`);
      return {};
    }
  }
}
