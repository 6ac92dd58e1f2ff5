/** What a command needs in order to find a bus's devices. */
import { InputError } from '../common/errors.ts';
import type { DeviceBus } from './device-bus.ts';
import type { Simulator } from './simulator.ts';

export interface Launch {
  /** They go before the command's own words. */
  readonly prefix: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
}

/** The variables for PTP/IP and the control pipe are those of `device`. Under usbfs, libusb is the machine's own. */
export async function prepareLaunch(
  bus: DeviceBus<Simulator>,
  device: Simulator | undefined,
  usbfs: boolean | undefined,
): Promise<Launch> {
  bus.requireOpen();
  const { words: prefix, environment } = usbfs
    ? await bus.programs.supervision()
    : { words: [], environment: await bus.programs.standInEnvironment() };
  if (device?.stopping.aborted) throw new InputError('the device was stopped before the command could start');
  bus.requireOpen();
  return { prefix, environment: { ...environment, ...(await device?.ownEnvironment()) } };
}
