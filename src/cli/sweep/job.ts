/** One run of the user's command, on a device of its own. */
import { spawn } from 'node:child_process';
import type { FaultEntry } from '../../../plugins/fault/index.ts';
import { causeOf, InputError } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';
import type { DeviceOptions } from '../../device/options.ts';
import { resolveSettings } from '../../device/settings.ts';
import type { TransactionRecord } from '../../responder/records.ts';
import { RUN_DEFAULTS, startPrivately } from '../run.ts';

const OUTPUT_KEPT = 2000;

export interface Ending {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly timedOut: boolean;
  /** The last of what it printed. */
  readonly output: string;
}

export interface JobSettings {
  readonly options: DeviceOptions;
  readonly command: readonly string[];
  /** A shell command. */
  readonly verify: string | undefined;
  readonly timeout: number;
  /** Ends the job at once. */
  readonly interrupted: AbortSignal;
}

export interface JobResult {
  readonly command: Ending;
  /** Undefined if there is no such command, or the main one did not exit 0. */
  readonly verify: Ending | undefined;
  readonly hasFired: boolean;
  readonly transactions: readonly TransactionRecord[];
}

/** In a process group of its own, so that whatever it started ends with it. */
function execute(
  [program = '', ...args]: readonly string[],
  shell: boolean,
  environment: object,
  { timeout, interrupted }: JobSettings,
): Promise<Ending> {
  const detached = process.platform !== 'win32';
  const child = spawn(program, args, {
    shell,
    detached,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, ...environment },
  });
  let output = '';
  let timedOut = false;
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-OUTPUT_KEPT)));
  const kill = (): void => {
    try {
      if (child.pid) process.kill(detached ? -child.pid : child.pid, 'SIGKILL');
    } catch {
      // Nothing of it is left.
    }
  };
  const timer = setTimeout(() => {
    timedOut = child.exitCode === null && child.signalCode === null;
    kill();
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
  }, timeout);
  interrupted.addEventListener('abort', kill);
  if (interrupted.aborted) kill();
  return new Promise<Ending>((resolve, reject) => {
    child.on('error', (error) => reject(new InputError(`cannot run ${quote(program)}: ${causeOf(error)}`)));
    child.on('exit', kill).on('close', (status, signal) => resolve({ status, signal, timedOut, output }));
  }).finally(() => {
    clearTimeout(timer);
    interrupted.removeEventListener('abort', kill);
  });
}

/** `slot` tells apart the jobs that run at the same time. */
export async function runJob(settings: JobSettings, rule: string | undefined, slot: number): Promise<JobResult> {
  const { options } = settings;
  const faults = [...(options.faults ?? []), ...(rule === undefined ? [] : [rule])];
  // Warnings are the same in every run, or are the fault's doing.
  const simulator = await startPrivately(
    resolveSettings({ ...options, faults, ...(rule !== undefined && { onWarning() {} }) }, RUN_DEFAULTS),
  );
  try {
    const environment = { ...(await simulator.environment()), MTPSIM_JOB: String(slot) };
    const command = await execute(settings.command, false, environment, settings);
    const transactions = simulator.history.finished;
    const entries = rule === undefined ? [] : ((await simulator.commands.run('faults')) as FaultEntry[]);
    const own = entries.findLast((entry) => entry.rule === rule) ?? entries.at(-1);
    // A rule that has not fired must not strike the check instead.
    if (own) await simulator.commands.call('clear', [own.id]);
    const verify =
      command.status === 0 && settings.verify !== undefined
        ? await execute([settings.verify], true, environment, settings)
        : undefined;
    return { command, verify, hasFired: (own?.hits ?? 0) > 0, transactions };
  } finally {
    await simulator.stop();
  }
}
