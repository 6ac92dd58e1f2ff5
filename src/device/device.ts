/// <reference types="w3c-web-usb" preserve="true" />

import type { DeviceOptions, RunOptions, RunResult } from '../config/device-options.ts';
import { LinkError } from '../initiator/carrier.ts';
import { type ConnectOptions, withSession } from '../initiator/connect.ts';
import { connectDirectly } from '../initiator/direct-carrier.ts';
import { Initiator } from '../initiator/initiator.ts';
import type { DecodedRecord, EventRecord, TransactionRecord } from '../responder/hooks/records.ts';
import type { BluetoothAddress } from '../transport/bluetooth/address.ts';
import type { Address } from '../transport/transport.ts';
import { devicesOn } from './bus.ts';
import { DeviceCommands } from './device-commands.ts';
import { prepareLaunch } from './launch.ts';
import { runCommand } from './run-command.ts';
import { LIBRARY_DEFAULTS, resolveSettings } from './settings.ts';
import { Simulator } from './simulator.ts';

/** A running device. */
export class Device extends DeviceCommands {
  readonly #simulator: Simulator;

  /** @internal */
  constructor(simulator: Simulator) {
    super(simulator.commands, simulator.stopping);
    this.#simulator = simulator;
    for (const { history } of [simulator, ...simulator.added]) history.record();
  }

  /** The name of this instance. */
  get serial(): string {
    return this.#simulator.serial;
  }

  /** Where PTP/IP listens, if it does. */
  get ptpip(): Address | undefined {
    return this.#simulator.endpoints.ptpip as Address | undefined;
  }

  /** The path of the pipe transport, if it is on. */
  get pipe(): string | undefined {
    return this.#simulator.endpoints.pipe as string | undefined;
  }

  /** Where Bluetooth listens, if it does. */
  get bluetooth(): BluetoothAddress | undefined {
    return this.#simulator.endpoints.bluetooth as BluetoothAddress | undefined;
  }

  /** Where USB/IP listens, if it does. */
  get usbip(): (Address & { readonly busid: string }) | undefined {
    return this.#simulator.endpoints.usbip as (Address & { readonly busid: string }) | undefined;
  }

  /** The control pipe's path, while it is open. */
  get control(): string | undefined {
    return this.#simulator.endpoints.control as string | undefined;
  }

  /** The web page's address, if it is served. */
  get ui(): string | undefined {
    return this.#simulator.endpoints.ui as string | undefined;
  }

  /** The latest 100,000 finished transactions, oldest first. */
  get transactions(): TransactionRecord[] {
    return this.#simulator.history.finished;
  }

  /** Calls the listener for each transaction and event. Returns a function that stops it. */
  subscribe(listener: (record: DecodedRecord | EventRecord) => void): () => void {
    const { hooks } = this.#simulator.responder;
    // Deliver outside the transaction, so that a listener that throws is the caller's error and not the device's.
    const deliver = (record: DecodedRecord | EventRecord): void => queueMicrotask(() => listener(record));
    const stops = [hooks.on('decoded', deliver), hooks.on('event', deliver)];
    return () => {
      for (const stop of stops) stop();
    };
  }

  /** Stands in for `navigator.usb`, or for the `usb` package's `webusb`, with every device on this one's bus. It needs no transport. */
  webusb(): USB {
    return this.#simulator.bus.webUsb();
  }

  /** The variables that `mtpsim run` gives its command. A child process that has them finds this device through libusb. */
  async environment(): Promise<Record<string, string>> {
    this.requireRunning();
    return { ...(await prepareLaunch(this.#simulator.bus, this.#simulator, false)).environment };
  }

  /** Runs a command that finds this device, and the others on its bus, as `mtpsim run` does. */
  async run(command: readonly string[], options: RunOptions = {}): Promise<RunResult> {
    this.requireRunning();
    return runCommand(this.#simulator.bus, this.#simulator, command, options);
  }

  /** An initiator in this process. It needs no transport. */
  async connect(options: Pick<ConnectOptions, 'openSession'> = {}): Promise<Initiator> {
    this.requireRunning();
    if (!this.#simulator.isPlugged) throw new LinkError('the device is unplugged');
    return withSession(new Initiator(connectDirectly(this.#simulator.responder)), options);
  }

  /** Ends every connection, saves the state and removes the scratch files. Calling it again does no harm. */
  stop(): Promise<void> {
    return this.#simulator.stop();
  }
}

export const startDevice = async (options: DeviceOptions = {}): Promise<Device> =>
  new Device(await Simulator.start(resolveSettings(options, LIBRARY_DEFAULTS), options.bus && devicesOn(options.bus)));
