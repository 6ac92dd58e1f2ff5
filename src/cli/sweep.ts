import type { Command } from 'commander';
import { InputError } from '../common/errors.ts';
import { parseInteger } from '../common/parse.ts';
import { printError } from '../common/terminal.ts';
import type { Check } from '../control/checks.ts';
import { resolveSettings } from '../device/settings.ts';
import { addDeviceFlags, type DeviceFlags, deviceOptions, repeatable } from './device-flags.ts';
import { RUN_DEFAULTS } from './run.ts';
import { addBatchFlags, attemptAll, type BatchFlags, reading, reproduction, runBatch, shareOf } from './sweep/batch.ts';
import { checkFaults, type JobSettings, runCleanly, runWithFault } from './sweep/job.ts';
import { DEFAULT_EFFECTS, planTrials, type Trial } from './sweep/plan.ts';
import { jobCount } from './sweep/sharing.ts';
import { lastWords, misconduct, shortcoming, silenceHint } from './sweep/verdict.ts';

interface SweepFlags extends DeviceFlags, BatchFlags {
  readonly effect?: readonly string[];
  readonly sample: number;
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
  if (problem)
    return failure(name, problem, ...lastWords(result), reproduction(flags, ['--fault', rule], settings, result));
  const check = { group: 'sweep', name };
  return result.hasFired
    ? { ...check, status: 'passed' }
    : { ...check, status: 'advice', message: 'the fault never fired; does the command do the same each time?' };
}

/** Why a sweep would prove nothing, if it would. */
function flawOf(clean: Awaited<ReturnType<typeof runCleanly>>, settings: JobSettings): string[] | undefined {
  const problem = shortcoming(clean, settings.timeout);
  const hint = clean.transactions.length === 0 ? [silenceHint(settings)] : [];
  if (problem) return [`the command fails even with no fault: ${problem}`, ...lastWords(clean), ...hint];
  return hint.length > 0 ? hint : undefined;
}

async function sweep(command: readonly string[], given: SweepFlags): Promise<void> {
  const { effect: effects = DEFAULT_EFFECTS, verify, timeout, jobs: asked, sample, shard, junit, ...rest } = given;
  if (rest.ui) throw new InputError('a sweep has many devices and no page; add --ui to a line that it prints');
  const flags = { ...rest, ephemeral: !rest.readOnly };
  const options = deviceOptions(flags);
  const resolved = resolveSettings({ ...options, onWarning() {} }, RUN_DEFAULTS);
  const jobs = jobCount(asked, resolved, verify !== undefined);
  if (given.effect)
    await checkFaults(
      effects.map((effect) => `* ${effect}`),
      resolved,
      options,
    );

  await runBatch({ group: 'sweep', name: 'every fault is tried' }, junit, async (interruption) => {
    const settings = { options, command, verify, usbfs: flags.usbfs, timeout, interrupted: interruption.signal };
    const clean = await runCleanly(settings);
    if (interruption.signal.aborted) return [];
    const flaw = flawOf(clean, settings);
    if (flaw) return [failure('the clean run', ...flaw)];
    const { transactions } = clean;
    const trials = shareOf(planTrials(transactions, effects, sample), shard);
    printError(`sweep: the clean run had ${transactions.length} transactions; trying ${trials.length} faults`);
    return attemptAll('sweep', trials, jobs, interruption, (trial, slot) => attempt(trial, settings, slot, flags));
  });
}

export function addSweep(program: Command): void {
  const command = program
    .command('sweep')
    .description('rerun a command with a fault at each of its transactions in turn, and report crashes, hangs and lies')
    .option('--effect <effect>', `try this in place of ${DEFAULT_EFFECTS.join(', ')}; repeatable`, repeatable)
    .option(
      '--sample <number>',
      'how many transactions of each kind to try; 0 tries all',
      reading('--sample', parseInteger),
      5,
    );
  addDeviceFlags(addBatchFlags(command)).action(sweep);
}
