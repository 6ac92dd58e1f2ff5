/** Puts a device together, and takes it apart again. */

import { setMaxListeners } from 'node:events';
import type { Warn } from '../common/errors.ts';
import { instanceSocket, socketPath } from '../common/local-socket.ts';
import { seededRandom } from '../common/random.ts';
import type { Check } from '../control/checks.ts';
import { CommandTable } from '../control/command-table.ts';
import { engineCommands } from '../control/commands/index.ts';
import type { Controlled, Endpoints } from '../control/controlled.ts';
import { History } from '../control/history.ts';
import { startExtensions } from '../extensions/index.ts';
import { PluginHost } from '../plugin-api/plugin-host.ts';
import { timingOf } from '../profile/timing.ts';
import { Responder } from '../responder/responder.ts';
import { SavedState } from '../store/persistence/saved-state.ts';
import type { TransportName } from '../transport/registry.ts';
import { type Address, formatAddress } from '../transport/transport.ts';
import type { HostFailure } from '../transport/usb/bus/kernel-state.ts';
import { ControlListener } from './control-listener.ts';
import { DeviceBus } from './device-bus.ts';

import { choosePlugins, hasUserPlugins, loadPlugin, type PluginChoice } from './plugins.ts';
import { checkPluginQuirks } from './quirks.ts';

import type { PlacedSettings, Settings } from './settings.ts';
import { Transports } from './transports.ts';

export class Simulator implements Controlled {
  readonly serial: string;
  readonly port: number;
  readonly responder: Responder;
  readonly bus: DeviceBus<Simulator>;
  /** The devices that start and stop with this one. */
  readonly added: Simulator[] = [];
  readonly commands: CommandTable;
  readonly history: History;
  readonly plugins: PluginHost;
  hasTestInterface = false;
  readonly #settings: Settings;
  readonly #ownsBus: boolean;
  readonly #transports: Transports;
  readonly #controlPipe: ControlListener;
  readonly #stopping = new AbortController();
  #spinning: NodeJS.Immediate | undefined;
  #starting: Promise<void> | undefined;
  #stopped: Promise<void> | undefined;
  #lastReport: Promise<Check[]> | undefined;

  private constructor(settings: PlacedSettings, bus: DeviceBus<Simulator>, ownsBus: boolean) {
    const { serial, profile, stores, config, stateFolder, savesState, clock, warn } = settings;
    const state = new SavedState(stateFolder, savesState, warn);
    this.serial = serial;
    this.port = settings.busPort;
    this.bus = bus;
    this.#ownsBus = ownsBus;
    this.commands = new CommandTable({
      find: (name) => bus.find(name).commands,
      isShared: () => !ownsBus || settings.added.length > 0,
    });
    this.#controlPipe = new ControlListener(this.commands);
    this.responder = new Responder({
      profile,
      stores,
      describeObject: settings.describeObject,
      formatsByExtension: config.formatsByExtension,
      state,
      port: this.port,
      watch: settings.watch,
      timing: settings.timing
        ? { ...timingOf(profile, settings.usb.speed), random: seededRandom(settings.seed, 'timing') }
        : undefined,
      clock,
      warn,
    });
    this.history = new History(this.responder.hooks);
    this.#settings = settings;
    this.#transports = new Transports(this.responder, settings);
    this.hostFailure = settings.hostFailure;
    this.plugins = new PluginHost(this, settings.seed);
    setMaxListeners(0, this.stopping);
    for (const command of engineCommands(this)) this.commands.add(command);
  }

  /** A device that is given no bus gets one of its own. */
  static async start(settings: Settings, sharedBus?: DeviceBus<Simulator>): Promise<Simulator> {
    const choice = choosePlugins(settings);
    const bus = sharedBus ?? new DeviceBus<Simulator>(settings.warn);
    const simulator = bus.join((busPort, distinguish) => {
      // Shipped profiles are shared among devices. Only a user's plug-in might change one, and a copy costs time.
      const shared = settings.profile;
      const own = hasUserPlugins(settings, settings.config) ? structuredClone(shared) : shared;
      const profile = settings.hasOwnSerialNumber ? own : { ...own, serialNumber: distinguish(own.serialNumber) };
      const warn: Warn = busPort === 1 ? settings.warn : (message) => settings.warn(`device ${busPort}: ${message}`);
      return new Simulator({ ...settings, profile, warn, usbBus: bus.usb, busPort }, bus, !sharedBus);
    });
    try {
      simulator.#starting = simulator.#setUp(choice);
      await simulator.#starting;
      if (sharedBus) sharedBus.requireOpen();
    } catch (error) {
      // Rules that never had a chance to fire are not worth a warning.
      for (const each of [simulator, ...simulator.added]) each.responder.hooks.emit('reset');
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
      ...(this.#controlPipe.path && { control: this.#controlPipe.path }),
      ...this.plugins.published,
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

  get hostFailure(): HostFailure {
    return this.bus.usb.hostFailureAt(this.port);
  }

  set hostFailure(failure: HostFailure) {
    this.bus.usb.setHostFailure(this.port, failure);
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
    else void this.#controlPipe.close();
    if (isOn === this.hasTestInterface) return;
    this.hasTestInterface = isOn;
    this.responder.hooks.emit('testInterface', isOn);
  }

  /** After the device has stopped, gives the checks as they stood when the last connection had gone. */
  report(): Promise<Check[]> {
    return this.#lastReport ?? this.#collectChecks();
  }

  /** Opens the control pipe, but adds no vendor operation: the device stays exactly what its profile says. */
  async ownEnvironment(): Promise<Record<string, string>> {
    const ptpip = this.endpoints.ptpip as Address | undefined;
    return {
      ...(ptpip && { MTPSIM_PTPIP: formatAddress(ptpip) }),
      ...(typeof this.endpoints.pipe === 'string' && { MTPSIM_PIPE: this.endpoints.pipe }),
      MTPSIM_CONTROL: await this.#openPipe(),
    };
  }

  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  /** Everything is set up before any transport listens, so fault rules apply to the first transaction too. */
  async #setUp({ plugins, commands: listed }: PluginChoice): Promise<void> {
    const { commands } = this;
    const settings = this.#settings;
    await startExtensions(this, { stateFolder: settings.stateFolder, isReadOnly: settings.readOnly });
    // Added devices start before the plug-ins, since a scenario or a fault rule may name them.
    for (const each of settings.added) this.added.push(await Simulator.start(each, this.bus));
    for (const each of plugins) await this.plugins.install('isOn' in each ? await loadPlugin(each) : each);
    checkPluginQuirks(settings, this.plugins.registries.quirks.items);
    for (const line of listed) await commands.run(line);
    for (const rule of settings.faults ?? []) await commands.call('fault', [rule]);
    if (settings.trace) await commands.run('trace on');
    if (settings.traceFile !== undefined) await commands.call('trace', ['file', settings.traceFile]);
    if (settings.control ?? settings.controlPath !== undefined) await this.setTestInterface(true);
    await this.#transports.appear();
    await this.useTransports(settings.transports);
    this.isPolling = settings.poll;
  }

  async #collectChecks(): Promise<Check[]> {
    const checks = await this.plugins.report();
    for (const device of this.added)
      for (const check of await device.report())
        checks.push({ ...check, name: `device ${device.port}: ${check.name}` });
    return checks;
  }

  async #stop(): Promise<void> {
    // Listeners of the signal may call `stop`, and must find it begun.
    await undefined;
    this.#stopping.abort();
    // A start in progress may yet open listeners, which must be closed too.
    await this.#starting?.catch(() => {});
    this.isPolling = false;
    const devices = [this, ...this.added];
    for (const { responder } of devices) responder.stores.media.close();
    await Promise.all(devices.map((device) => device.#transports.close()));
    await Promise.all(devices.map(({ responder }) => responder.dropConnections()));
    // A scenario's expectations may read an added device's files, so those stop afterwards.
    this.#lastReport = this.#collectChecks();
    await this.#lastReport;
    await Promise.all(this.added.map((device) => device.stop()));
    await this.responder.close();
    await this.plugins.stop();
    this.bus.leave(this);
    if (this.#ownsBus) await this.bus.close();
    await this.#controlPipe.close();
  }

  #openPipe(): Promise<string> {
    const { controlPath, socketName } = this.#settings;
    for (const { history } of [this, ...this.added]) history.record();
    return this.#controlPipe.open(
      controlPath === undefined ? instanceSocket(socketName, 'control') : socketPath(controlPath),
    );
  }
}
