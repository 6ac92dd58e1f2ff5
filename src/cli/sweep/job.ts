/** One run of the user's command, on a device of its own. */

import type { FaultEntry } from '../../../plugins/fault/index.ts';
import type { DeviceOptions } from '../../config/device-options.ts';
import type { Check } from '../../control/checks.ts';
import { prepareLaunch } from '../../device/launch.ts';
import { resolveSettings, type Settings } from '../../device/settings.ts';
import { Simulator } from '../../device/simulator.ts';
import type { TransactionRecord } from '../../responder/hooks/records.ts';
import { RUN_DEFAULTS, startPrivately } from '../run.ts';
import { type Ending, execute } from './execute.ts';

/** Changes nothing, but marks each transaction that gets past the rules before it. */
const PROBE = '* delay=0';

export interface JobSettings {
  readonly options: DeviceOptions;
  readonly command: readonly string[];
  /** A shell command. */
  readonly verify: string | undefined;
  readonly usbfs: boolean | undefined;
  readonly timeout: number;
  /** Ends the job at once. */
  readonly interrupted: AbortSignal;
}

export interface JobResult {
  readonly command: Ending;
  /** As they stood when the command ended. */
  readonly checks: readonly Check[];
  /** Undefined if there is no such command, or the main one did not exit 0. */
  readonly verify: Ending | undefined;
}

/** Sets the device up for a job. What it returns is called when the command has ended, and before it is verified. */
type Preparation<Seen> = (simulator: Simulator) => Promise<() => Promise<Seen>>;

const rulesOf = async ({ commands }: Simulator): Promise<FaultEntry[]> =>
  (await commands.run('faults')) as FaultEntry[];

async function runJob<Seen>(
  { options, command: words, verify: line, usbfs, timeout, interrupted }: JobSettings,
  slot: number,
  prepare: Preparation<Seen>,
): Promise<JobResult & Seen> {
  const settings = resolveSettings(options, RUN_DEFAULTS);
  const simulator = await startPrivately(settings);
  try {
    const look = await prepare(simulator);
    const launch = await prepareLaunch(simulator.bus, simulator, usbfs);
    const environment = { ...launch.environment, MTPSIM_JOB: String(slot) };
    const surroundings = { ...launch, environment, clock: settings.clock, timeout, interrupted };
    const command = await execute(words, surroundings);
    const [seen, checks] = [await look(), await simulator.report()];
    const verify = command.status === 0 && line !== undefined ? await execute(line, surroundings) : undefined;
    return { command, checks, verify, ...seen };
  } finally {
    await simulator.stop();
  }
}

/** Gives every transaction that one more rule would count, however many there are. */
export const runCleanly = (settings: JobSettings): Promise<JobResult & { transactions: TransactionRecord[] }> =>
  runJob(settings, 0, async (simulator) => {
    const hasRules = (await rulesOf(simulator)).length > 0;
    const probe = hasRules ? ((await simulator.commands.call('fault', [PROBE])) as FaultEntry) : undefined;
    const transactions: TransactionRecord[] = [];
    const stopListening = simulator.responder.hooks.on('transaction', (record) => {
      if (!probe || record.injected.includes(probe.rule)) transactions.push(record);
    });
    return async () => {
      stopListening();
      return { transactions };
    };
  });

/** `slot` tells apart the jobs that run at the same time. */
export function runWithFault(
  settings: JobSettings,
  rule: string,
  slot: number,
): Promise<JobResult & { hasFired: boolean }> {
  // Warnings are those of the clean run, or the fault's doing. Traces would overwrite each other.
  const options = { ...settings.options, trace: false, traceFile: undefined, onWarning() {} };
  return runJob({ ...settings, options }, slot, async (simulator) => {
    const { id } = (await simulator.commands.call('fault', [rule])) as FaultEntry;
    return async () => {
      const own = (await rulesOf(simulator)).find((entry) => entry.id === id);
      // A rule that has not fired must not strike the check instead.
      if (own) await simulator.commands.call('clear', [id]);
      return { hasFired: (own?.hits ?? 0) > 0 };
    };
  });
}

/** Warnings would come once for each device, with nothing to say which. The line that reproduces a run shows them. */
export const runOnProfile = (
  settings: JobSettings,
  profile: string,
  slot: number,
): Promise<JobResult & { hasSpoken: boolean }> =>
  runJob({ ...settings, options: { ...settings.options, profile, onWarning() {} } }, slot, async ({ responder }) => {
    let hasSpoken = false;
    responder.hooks.on('transaction', () => (hasSpoken = true));
    return async () => ({ hasSpoken });
  });

/** Only a device knows the effects that its plug-ins add, so one is started, with no store and no transport. */
export async function checkFaults(
  faults: readonly string[],
  settings: Settings,
  { plugins }: DeviceOptions,
): Promise<void> {
  const noOutput = { ui: false, trace: false, traceFile: undefined, control: false, strict: false };
  const noContent = { stores: [], stateFolder: undefined };
  await (await Simulator.start({ ...settings, ...noOutput, ...noContent, plugins, faults, transports: [] })).stop();
}
