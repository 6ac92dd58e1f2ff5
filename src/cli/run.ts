import type { Command } from 'commander';
import { type Defaults, resolveSettings } from '../device/settings.ts';
import { Simulator } from '../device/simulator.ts';
import { holdSignals, runChild } from './child.ts';
import { addDeviceFlags, COMMAND_DEFAULTS, type DeviceFlags, deviceOptions } from './device-flags.ts';

/** Free ports and private sockets, so that any number can run at once. */
export const RUN_DEFAULTS: Defaults = {
  ...COMMAND_DEFAULTS,
  transports: ['ptpip'],
  port: 0,
  usbipPort: 0,
  isNamed: false,
};

async function run(words: readonly string[], flags: DeviceFlags): Promise<void> {
  const settings = resolveSettings(deviceOptions(flags), RUN_DEFAULTS);
  // Until there is a command to pass it to, a signal ends the run, once what has been started is cleaned up.
  const earlyStatus = holdSignals();
  const simulator = await Simulator.start({
    ...settings,
    transports: [...new Set([...settings.transports, 'ptpip' as const])],
  });
  try {
    const environment = await simulator.environment();
    process.exitCode = earlyStatus() ?? (await runChild(words, environment));
  } finally {
    await simulator.stop();
  }
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('start a private device, run a command against it over libusb or PTP/IP, and exit with its status')
    .usage('[options] -- COMMAND…')
    .argument('<command...>', 'it gets MTPSIM_PTPIP, MTPSIM_CONTROL and, on Linux, the libusb stand-in')
    .passThroughOptions();
  addDeviceFlags(command).action(run);
}
