import { setMaxListeners } from 'node:events';
import { Command, Option } from 'commander';
import { parseDuration } from '../common/duration.ts';
import { at, InputError } from '../common/errors.ts';
import { parseInteger } from '../common/parse.ts';
import { shellCommand } from '../common/shell-command.ts';
import { printError } from '../common/terminal.ts';
import { quote } from '../common/text.ts';
import type { DeviceOptions } from '../config/device-options.ts';
import type { Check } from '../control/checks.ts';
import { resolveSettings, type Settings } from '../device/settings.ts';
import { Simulator } from '../device/simulator.ts';
import { holdSignals } from './child.ts';
import { addDeviceFlags, type DeviceFlags, deviceOptions, repeatable } from './device-flags.ts';
import { conclude, writeJunit } from './report.ts';
import { RUN_DEFAULTS, USBFS_HINT } from './run.ts';
import { type JobResult, type JobSettings, runCleanly, runWithFault } from './sweep/job.ts';
import { DEFAULT_EFFECTS, planTrials, type Trial } from './sweep/plan.ts';
import { jobCount } from './sweep/sharing.ts';
import { lastWords, misconduct } from './sweep/verdict.ts';

interface SweepFlags extends DeviceFlags {
  readonly effect?: readonly string[];
  readonly verify?: string;
  readonly timeout: number;
  readonly jobs?: number;
  readonly sample: number;
  readonly shard: readonly [index: number, count: number];
}

const PROGRESS_LINES = 10;

function parseShard(text: string): SweepFlags['shard'] {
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

function showProgress(done: number, total: number, failed: number): void {
  const text = `sweep: ${done} of ${total} runs, ${failed} failed`;
  if (process.stderr.isTTY) process.stderr.write(`\r${text}${done === total ? '\n' : ''}`);
  else if (done === total || done % Math.ceil(total / PROGRESS_LINES) === 0) printError(text);
}

/** Where it is --verify that failed, the line runs that too, against the same device. */
function reproduction(rule: string, { command, verify }: JobSettings, result: JobResult, flags: DeviceFlags): string {
  const isVerified = result.verify && result.verify.status !== 0;
  const words = isVerified ? ['sh', '-c', `"$@" || exit; ${verify}`, 'sh', ...command] : command;
  return shellCommand(['mtpsim', 'run', ...deviceWords(flags), '--fault', rule, '--', ...words]);
}

const failure = (name: string, ...lines: string[]): Check => ({
  group: 'sweep',
  name,
  status: 'failed',
  message: lines.join('\n'),
});

async function attempt(
  { rule, target }: Trial,
  settings: JobSettings,
  slot: number,
  flags: DeviceFlags,
): Promise<Check> {
  const result = await runWithFault(settings, rule, slot);
  const problem = misconduct(result, settings.timeout);
  const name = `${rule} (${target})`;
  if (problem) return failure(name, problem, ...lastWords(result), reproduction(rule, settings, result, flags));
  const check = { group: 'sweep', name };
  return result.hasFired
    ? { ...check, status: 'passed' }
    : { ...check, status: 'advice', message: 'the fault never fired; does the command do the same each time?' };
}

/** Why a sweep would prove nothing, if it would. */
function flawOf(clean: Awaited<ReturnType<typeof runCleanly>>, { timeout, usbfs }: JobSettings): string[] | undefined {
  const { status } = clean.command;
  const unmet = clean.checks.find((check) => check.status === 'failed');
  const problem =
    misconduct(clean, timeout) ?? (status === 0 ? unmet && `${unmet.name}: ${unmet.message}` : `it exited ${status}`);
  const isUnheard = clean.transactions.length === 0 && !usbfs && process.platform === 'linux';
  const hint = isUnheard ? [USBFS_HINT] : [];
  if (problem) return [`the command fails even with no fault: ${problem}`, ...lastWords(clean), ...hint];
  if (clean.transactions.length > 0) return undefined;
  return isUnheard ? hint : ['the command never spoke to the device; it must use USB or MTPSIM_PTPIP'];
}

/** In the order of the trials. One that was interrupted has no check. */
async function attemptAll(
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
      showProgress(checks.size, trials.length, failed);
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

/** Only a device knows the effects that its plug-ins add, so one is started, with no store and no transport. */
async function checkEffects(effects: readonly string[], settings: Settings, { plugins }: DeviceOptions): Promise<void> {
  const faults = effects.map((effect) => `* ${effect}`);
  const noOutput = { ui: false, trace: false, traceFile: undefined, control: false, strict: false };
  const noContent = { stores: [], stateFolder: undefined };
  await (await Simulator.start({ ...settings, ...noOutput, ...noContent, plugins, faults, transports: [] })).stop();
}

async function sweep(command: readonly string[], given: SweepFlags): Promise<void> {
  const { effect: effects = DEFAULT_EFFECTS, verify, timeout, jobs: asked, sample, shard, junit, ...rest } = given;
  if (rest.ui) throw new InputError('a sweep has many devices and no page; add --ui to a line that it prints');
  const flags = { ...rest, ephemeral: !rest.readOnly };
  const options = deviceOptions(flags);
  const resolved = resolveSettings({ ...options, onWarning() {} }, RUN_DEFAULTS);
  const jobs = jobCount(asked, resolved, verify !== undefined);
  if (given.effect) await checkEffects(given.effect, resolved, options);
  writeJunit(junit, []);
  const interruption = new AbortController();
  setMaxListeners(0, interruption.signal);
  const signalStatus = holdSignals(() => interruption.abort());
  const settings: JobSettings = {
    options,
    command,
    verify,
    usbfs: flags.usbfs,
    timeout,
    interrupted: interruption.signal,
  };

  async function tryFaults(): Promise<Check[]> {
    const clean = await runCleanly(settings);
    if (interruption.signal.aborted) return [];
    const flaw = flawOf(clean, settings);
    if (flaw) return [failure('the clean run', ...flaw)];
    const { transactions } = clean;
    const trials = planTrials(transactions, effects, sample).filter((_, index) => index % shard[1] === shard[0] - 1);
    printError(`sweep: the clean run had ${transactions.length} transactions; trying ${trials.length} faults`);
    return attemptAll(trials, jobs, interruption, (trial, slot) => attempt(trial, settings, slot, flags));
  }
  const checks = await tryFaults();
  // A report of what was done so far must not look like a sweep that passed.
  if (interruption.signal.aborted) checks.push(failure('every fault is tried', 'the sweep was interrupted'));
  const status = conclude(checks, junit);
  process.exitCode = signalStatus() ?? status;
}

export function addSweep(program: Command): void {
  const reading =
    <Value>(flag: string, parse: (text: string) => Value) =>
    (text: string): Value =>
      at(undefined, flag, () => parse(text));
  const command = program
    .command('sweep')
    .description('rerun a command with a fault at each of its transactions in turn, and report crashes, hangs and lies')
    .usage('[options] -- COMMAND…')
    .argument('<command...>', 'as for run; it also gets MTPSIM_JOB, which tells parallel jobs apart')
    .option('--verify <command>', 'a shell command that must succeed whenever COMMAND exits 0')
    .option('--effect <effect>', `try this in place of ${DEFAULT_EFFECTS.join(', ')}; repeatable`, repeatable)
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
    .option(
      '--sample <number>',
      'how many transactions of each kind to try; 0 tries all',
      reading('--sample', parseInteger),
      5,
    )
    .addOption(
      new Option('--shard <i/n>', 'do only the ith of n equal shares').argParser(parseShard).default([1, 1], '1/1'),
    )
    .passThroughOptions();
  addDeviceFlags(command).action(sweep);
}
