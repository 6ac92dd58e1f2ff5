import { InputError } from '../common/errors.ts';
import { type ConnectOptions, withSession } from '../initiator/connect.ts';
import { connectDirectly } from '../initiator/direct-carrier.ts';
import { Initiator } from '../initiator/initiator.ts';
import { Responder } from '../responder/responder.ts';
import { SavedState } from '../store/saved-state.ts';
import { listenPtpIp } from '../transport/ptpip/tcp-server.ts';
import type { TcpListener } from '../transport/tcp-listener.ts';
import type { Address } from '../transport/transport.ts';
import type { DeviceOptions } from './options.ts';
import { LIBRARY_DEFAULTS, resolveSettings, type Settings } from './settings.ts';

/** A running device. */
export class Device {
  /** The name of this instance. */
  readonly serial: string;
  readonly #responder: Responder;
  #ptpip: TcpListener | undefined;
  #stopped: Promise<void> | undefined;

  private constructor({ serial, profile, stores, config, stateFolder, savesState, clock, warn }: Settings) {
    this.serial = serial;
    const state = new SavedState(stateFolder, savesState, warn);
    this.#responder = new Responder({
      profile,
      stores,
      formatsByExtension: config.formatsByExtension,
      state,
      clock,
      warn,
    });
  }

  /** @internal */
  static async start(settings: Settings): Promise<Device> {
    const { config, host, port, transports } = settings;
    const device = new Device(settings);
    try {
      const admitted = config.authenticateInitiator ? config.associatedInitiators : undefined;
      if (transports.includes('ptpip')) device.#ptpip = await listenPtpIp(device.#responder, { host, port, admitted });
    } catch (error) {
      await device.stop();
      throw error;
    }
    return device;
  }

  /** Where PTP/IP listens, if it does. */
  get ptpip(): Address | undefined {
    return this.#ptpip?.address;
  }

  /** An initiator in this process. It needs no transport. */
  async connect(options: Pick<ConnectOptions, 'openSession'> = {}): Promise<Initiator> {
    if (this.#stopped) throw new InputError('this device has been stopped; start another');
    return withSession(new Initiator(connectDirectly(this.#responder)), options);
  }

  /** Ends every connection, saves the state and removes the scratch files. Calling it again does no harm. */
  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  async #stop(): Promise<void> {
    await this.#ptpip?.close();
    await this.#responder.close();
  }
}

export const startDevice = async (options: DeviceOptions = {}): Promise<Device> =>
  Device.start(resolveSettings(options, LIBRARY_DEFAULTS));
