import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { Command, Option } from 'commander';
import { parseRule } from '../../plugins/fault/rule.ts';
import { parseDuration } from '../common/duration.ts';
import { at, InputError } from '../common/errors.ts';
import { parseInteger } from '../common/parse.ts';
import { printable, quote } from '../common/text.ts';
import { shellCommand, splitWords } from '../common/words.ts';
import type { Check } from '../control/checks.ts';
import { CommandFailure } from '../control/command.ts';
import { addDeviceFlags, type DeviceFlags, deviceOptions, repeatable } from './device-flags.ts';
import { conclude, writeJunit } from './report.ts';
import { type JobSettings, runJob } from './sweep/job.ts';
import { DEFAULT_EFFECTS, planTrials, type Trial } from './sweep/plan.ts';
import { lastWords, misconduct } from './sweep/verdict.ts';

interface SweepFlags extends DeviceFlags {
  readonly effect?: readonly string[];
  readonly verify?: string;
  readonly timeout: number;
  readonly jobs?: number;
  readonly sample: number;
  readonly shard: readonly [index: number, count: number];
}

const INTERRUPTED = 130;
const PROGRESS_LINES = 10;

function parseShard(text: string): SweepFlags['shard'] {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(text) ? text.split('/').map(Number) : [];
  if (index < 1 || index > count)
    throw new InputError(`--shard ${quote(text)} is not a share; write it like 2/4, counting from 1`);
  return [index, count];
}

/** The device's flags as they were given, to repeat them for `run`. */
function deviceWords(flags: DeviceFlags): string[] {
  return addDeviceFlags(new Command()).options.flatMap((option) => {
    const value: unknown = flags[option.attributeName() as keyof DeviceFlags];
    const { long = '', required, negate } = option;
    if (required) return value === undefined ? [] : [value].flat().flatMap((each) => [long, String(each)]);
    return value === !negate ? [long] : [];
  });
}

function showProgress(done: number, total: number, failed: number): void {
  const text = `sweep: ${done} of ${total} runs, ${failed} failed`;
  if (process.stderr.isTTY) process.stderr.write(`\r${text}${done === total ? '\n' : ''}`);
  else if (done === total || done % Math.ceil(total / PROGRESS_LINES) === 0) console.error(text);
}

async function attempt(
  { rule, target }: Trial,
  settings: JobSettings,
  slot: number,
  flags: DeviceFlags,
): Promise<Check> {
  const result = await runJob(settings, rule, slot);
  const fault = misconduct(result, settings.timeout);
  const check = { group: 'sweep', name: `${rule} (${target})` };
  if (fault) {
    const line = shellCommand(['mtpsim', 'run', ...deviceWords(flags), '--fault', rule, '--', ...settings.command]);
    return { ...check, status: 'failed', message: [fault, ...lastWords(result), line].join('\n') };
  }
  return result.hasFired
    ? { ...check, status: 'passed' }
    : { ...check, status: 'advice', message: 'the fault never fired; does the command do the same each time?' };
}

async function learn(settings: JobSettings): Promise<Parameters<typeof planTrials>[0]> {
  const clean = await runJob(settings, undefined, 0);
  const fault =
    misconduct(clean, settings.timeout) ??
    (clean.command.status === 0 ? undefined : `it exited ${clean.command.status}`);
  if (fault)
    throw new CommandFailure(
      [`the command fails even with no fault: ${fault}`, ...lastWords(clean)].map(printable).join('\n'),
    );
  if (clean.transactions.length === 0)
    throw new CommandFailure('the command never spoke to the device; it must use libusb or MTPSIM_PTPIP');
  return clean.transactions;
}

async function sweep(command: readonly string[], given: SweepFlags): Promise<void> {
  const { effect: effects = DEFAULT_EFFECTS, verify, timeout, jobs, sample, shard, junit, ...rest } = given;
  for (const effect of effects) parseRule(['*', ...splitWords(effect)], Number);
  writeJunit(junit, []);
  const flags = { ...rest, ephemeral: !rest.readOnly };
  const interruption = new AbortController();
  setMaxListeners(0, interruption.signal);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => interruption.abort());
  const settings: JobSettings = {
    options: deviceOptions(flags),
    command,
    verify,
    timeout,
    interrupted: interruption.signal,
  };

  const clean = await learn(settings);
  const trials = planTrials(clean, effects, sample).filter((_, index) => index % shard[1] === shard[0] - 1);
  console.error(`sweep: the clean run had ${clean.length} transactions; trying ${trials.length} faults`);
  const checks = new Map<Trial, Check>();
  const waiting = trials.values();
  let failed = 0;
  async function work(slot: number): Promise<void> {
    for (const trial of waiting) {
      const check = await attempt(trial, settings, slot, flags);
      if (interruption.signal.aborted) return;
      checks.set(trial, check);
      failed += Number(check.status === 'failed');
      showProgress(checks.size, trials.length, failed);
    }
  }
  // Jobs that are verified usually write files, and would overwrite each other's unless the user has seen to that.
  await Promise.all(
    Array.from({ length: jobs ?? (verify === undefined ? availableParallelism() : 1) }, (_, slot) => work(slot)),
  );

  const report = trials.flatMap((trial) => checks.get(trial) ?? []);
  const status = conclude(report, junit);
  process.exitCode = interruption.signal.aborted ? INTERRUPTED : status;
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
