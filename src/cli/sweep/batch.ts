/** What `sweep` and `matrix` share: many runs of one command, in parallel, with one report. */
import { setMaxListeners } from 'node:events';
import { Command, Option } from 'commander';
import { parseDuration } from '../../common/duration.ts';
import { at, InputError } from '../../common/errors.ts';
import { parseInteger } from '../../common/parse.ts';
import { shellCommand } from '../../common/shell-command.ts';
import { quote } from '../../common/text.ts';
import type { Check } from '../../control/checks.ts';
import { holdSignals } from '../child.ts';
import { addDeviceFlags, type DeviceFlags } from '../device-flags.ts';
import { showProgress } from '../progress.ts';
import { conclude, writeJunit } from '../report.ts';
import type { JobResult, JobSettings } from './job.ts';

type Shard = readonly [index: number, count: number];

export interface BatchFlags {
  readonly verify?: string;
  readonly timeout: number;
  readonly jobs?: number;
  readonly shard: Shard;
}

export const shareOf = <Trial>(trials: readonly Trial[], [index, count]: Shard): Trial[] =>
  trials.filter((_, position) => position % count === index - 1);

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(text) ? text.split('/').map(Number) : [];
  if (index < 1 || index > count)
    throw new InputError(`--shard ${quote(text)} is not a share; write it like 2/4, counting from 1`);
  return [index, count];
}

/** The device's flags as they were given, to repeat them for `run`. */
function deviceWords(flags: DeviceFlags): string[] {
  return addDeviceFlags(new Command('run')).options.flatMap((option) => {
    const value: unknown = flags[option.attributeName() as keyof DeviceFlags];
    const { long = '', required, negate } = option;
    if (required) return value === undefined ? [] : [value].flat().flatMap((each) => [long, String(each)]);
    return value === !negate ? [long] : [];
  });
}

/** The `run` line for one job. Where it is --verify that failed, the line runs that too, against the same device. */
export function reproduction(
  flags: DeviceFlags,
  extra: readonly string[],
  { command, verify }: JobSettings,
  result?: JobResult,
): string {
  const isVerified = result?.verify && result.verify.status !== 0;
  const words = isVerified ? ['sh', '-c', `"$@" || exit; ${verify}`, 'sh', ...command] : command;
  return shellCommand(['mtpsim', 'run', ...deviceWords(flags), ...extra, '--', ...words]);
}

/** In the order of the trials. One that was interrupted has no check. */
export async function attemptAll<Trial>(
  label: string,
  trials: readonly Trial[],
  jobs: number,
  interruption: AbortController,
  attemptOne: (trial: Trial, slot: number) => Promise<Check>,
): Promise<Check[]> {
  const checks = new Map<Trial, Check>();
  const waiting = trials.values();
  let failed = 0;
  async function work(slot: number): Promise<void> {
    for (const trial of waiting) {
      const check = await attemptOne(trial, slot);
      if (interruption.signal.aborted) return;
      checks.set(trial, check);
      failed += Number(check.status === 'failed');
      showProgress(`${label}: ${checks.size} of ${trials.length} runs, ${failed} failed`, checks.size, trials.length);
    }
  }
  const workers = Array.from({ length: Math.min(jobs, trials.length) }, (_, slot) => work(slot));
  await Promise.all(workers).catch(async (error: unknown) => {
    // The others' commands are in groups of their own, and would outlive this process.
    interruption.abort();
    await Promise.allSettled(workers);
    throw error;
  });
  return trials.flatMap((trial) => checks.get(trial) ?? []);
}

/** Reports the checks that `work` gives, and sets the exit status. `completeness` fails if a signal cuts the work short. */
export async function runBatch(
  completeness: Pick<Check, 'group' | 'name'>,
  junit: string | undefined,
  work: (interruption: AbortController) => Promise<Check[]>,
): Promise<void> {
  writeJunit(junit, []);
  const interruption = new AbortController();
  setMaxListeners(0, interruption.signal);
  const signalStatus = holdSignals(() => interruption.abort());
  const checks = await work(interruption);
  // A report of what was done so far must not look like one that passed.
  if (interruption.signal.aborted)
    checks.push({ ...completeness, status: 'failed', message: `the ${completeness.group} was interrupted` });
  const status = conclude(checks, junit);
  process.exitCode = signalStatus() ?? status;
}

export const reading =
  <Value>(flag: string, parse: (text: string) => Value) =>
  (text: string): Value =>
    at(undefined, flag, () => parse(text));

export const addBatchFlags = (command: Command): Command =>
  command
    .usage('[options] -- COMMAND…')
    .argument('<command...>', 'as for run; it also gets MTPSIM_JOB, which tells parallel jobs apart')
    .option('--verify <command>', 'a shell command that must succeed whenever COMMAND exits 0')
    .addOption(
      new Option('--timeout <time>', 'a run that takes longer has hung; in ms unless it has a unit')
        .argParser(reading('--timeout', parseDuration))
        .default(90_000, '90s'),
    )
    .option(
      '--jobs <number>',
      'runs at a time (default: one for each processor, or 1 with --verify)',
      reading('--jobs', (text) => parseInteger(text, 1, 256)),
    )
    .addOption(
      new Option('--shard <i/n>', 'do only the ith of n equal shares').argParser(parseShard).default([1, 1], '1/1'),
    )
    .passThroughOptions();
