import type { Command } from 'commander';
import { Status } from '../common/child-process.ts';
import { shellCommand } from '../common/shell-command.ts';
import { printError } from '../common/terminal.ts';
import type { Check } from '../control/checks.ts';
import { prepareLaunch } from '../device/launch.ts';
import { type Defaults, resolveSettings, type Settings } from '../device/settings.ts';
import { Simulator } from '../device/simulator.ts';
import { isSample, type StoreSettings } from '../profile/store-settings.ts';
import { CAN_IDENTIFY_PEERS } from '../transport/owner-only.ts';
import { holdSignals, runChild } from './child.ts';
import { addDeviceFlags, COMMAND_DEFAULTS, type DeviceFlags, deviceOptions } from './device-flags.ts';
import { hasFailed, printReport, writeJunit } from './report.ts';

/** The packaged sample is no secret, as long as nobody can change it. */
const isUserFolder = ({ root, mode }: StoreSettings): boolean =>
  root !== undefined && (mode === 'write' || !isSample({ root }));

/** A device with no store answers from a recording or from a live device, whose files are the user's too. */
const servesUserFiles = (stores: readonly StoreSettings[]): boolean => stores.length === 0 || stores.some(isUserFolder);

/** Free ports and private sockets, so that any number can run at once. */
export const RUN_DEFAULTS: Defaults = {
  ...COMMAND_DEFAULTS,
  options: { ...COMMAND_DEFAULTS.options, transport: ['ptpip'], port: 0, usbipPort: 0 },
  isNamed: false,
  allowUsers: (stores) => (CAN_IDENTIFY_PEERS && servesUserFiles(stores) ? 'owner' : 'all'),
};

/** A command may always use PTP/IP, whatever else the device is on. */
export const startPrivately = (settings: Settings): Promise<Simulator> =>
  Simulator.start({ ...settings, transports: [...new Set([...settings.transports, 'ptpip' as const])] });

export const USBFS_HINT =
  'the command never spoke to the device; if it uses udev, sysfs or a libusb of its own, add --usbfs';

/** Gives a function that says whether anything has reached a device or its bus since. */
function watchForUse({ bus }: Simulator): () => boolean {
  let hasConnected = false;
  for (const { responder } of bus.members) responder.hooks.on('attach', () => (hasConnected = true));
  return () => hasConnected || bus.programs.hasBeenUsed;
}

/** The status is the command's, unless that is 0 and a check has failed. */
export async function runAgainst(
  settings: Settings,
  words: readonly string[],
  { junit, usbfs }: Pick<DeviceFlags, 'junit' | 'usbfs'>,
): Promise<void> {
  writeJunit(junit, []);
  // Until there is a command to pass it to, a signal ends the run, once what has been started is cleaned up.
  const earlyStatus = holdSignals();
  const simulator = await startPrivately(settings);
  let status: number;
  try {
    const launch = await prepareLaunch(simulator.bus, simulator, usbfs);
    // A line that a sweep printed may count on MTPSIM_JOB.
    const environment = { MTPSIM_JOB: process.env.MTPSIM_JOB ?? '0', ...launch.environment };
    if (simulator.endpoints.ui) printError(`mtpsim: the page is at ${simulator.endpoints.ui}`);
    const wasUsed = watchForUse(simulator);
    status = earlyStatus() ?? (await runChild([...launch.prefix, ...words], environment));
    const hasRunThrough = !earlyStatus() && status !== Status.NotFound && status !== Status.NotExecutable;
    if (hasRunThrough && !wasUsed() && !usbfs && process.platform === 'linux') printError(`mtpsim: ${USBFS_HINT}`);
  } finally {
    await simulator.stop();
  }
  const checks = await simulator.report();
  // A CI system that reads only the report must not see green where the command failed.
  const exit: Check = {
    group: 'run',
    name: shellCommand(words),
    ...(status === 0 ? { status: 'passed' } : { status: 'failed', message: `it exited ${status}` }),
  };
  printReport(checks);
  writeJunit(junit, [exit, ...checks]);
  process.exitCode = status || Number(hasFailed(checks));
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('start a private device, run a command against it over USB or PTP/IP, and exit with its status')
    .usage('[options] -- COMMAND…')
    .argument('<command...>', 'it gets MTPSIM_PTPIP, MTPSIM_CONTROL and, on Linux, the libusb stand-in or usbfs')
    .passThroughOptions();
  addDeviceFlags(command).action((words: string[], flags: DeviceFlags) =>
    runAgainst(resolveSettings(deviceOptions(flags), RUN_DEFAULTS), words, flags),
  );
}
