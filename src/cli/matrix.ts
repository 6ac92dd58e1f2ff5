/** One command against many devices. */
import type { Command } from 'commander';
import { InputError } from '../common/errors.ts';
import { printError } from '../common/terminal.ts';
import { quote } from '../common/text.ts';
import type { Check } from '../control/checks.ts';
import { resolveSettings, warnOnStandardError } from '../device/settings.ts';
import { identifiedBy, isPattern, matcher, parseUsbId } from '../profile/catalog/search.ts';
import { listProfiles, loadProfile } from '../profile/load-profile.ts';
import { addDeviceFlags, type DeviceFlags, deviceOptions, repeatable } from './device-flags.ts';
import { RUN_DEFAULTS } from './run.ts';
import { addBatchFlags, attemptAll, type BatchFlags, reproduction, runBatch, shareOf } from './sweep/batch.ts';
import { UnstartedError } from './sweep/execute.ts';
import { checkFaults, type JobSettings, runOnProfile } from './sweep/job.ts';
import { jobCount } from './sweep/sharing.ts';
import { lastWords, shortcoming, silenceHint } from './sweep/verdict.ts';

const SINGLE_DEVICE_OPTIONS = ['profile', 'replay', 'ui', 'trace', 'traceFile'] as const;

interface MatrixFlags extends Omit<DeviceFlags, (typeof SINGLE_DEVICE_OPTIONS)[number]>, BatchFlags {
  readonly profile?: readonly string[];
}

/** What to give `--profile` for each device that is asked for, in an order that every shard agrees on. */
function selectProfiles(requests: readonly string[]): string[] {
  const listings = listProfiles(warnOnStandardError);
  const names = requests.flatMap((request) => {
    if (!isPattern(request) && !parseUsbId(request)) {
      loadProfile({ name: request, folder: '.' }, warnOnStandardError);
      return [request];
    }
    const found = isPattern(request) ? listings.filter(matcher(request)) : identifiedBy(request, listings);
    if (found.length === 0)
      throw new InputError(`no profile matches ${quote(request)}; \`mtpsim profiles\` lists them`);
    return found.map(({ name }) => name);
  });
  return [...new Set(names)];
}

async function attempt(profile: string, settings: JobSettings, slot: number, flags: DeviceFlags): Promise<Check> {
  const check = { group: 'matrix', name: profile };
  const failure = (...lines: string[]): Check => ({ ...check, status: 'failed', message: lines.join('\n') });
  try {
    const result = await runOnProfile(settings, profile, slot);
    const silence = result.hasSpoken ? [] : [silenceHint(settings)];
    const problem = shortcoming(result, settings.timeout);
    const problems = problem ? [problem, ...silence] : silence;
    if (problems.length === 0) return { ...check, status: 'passed' };
    return failure(...problems, ...lastWords(result), reproduction({ ...flags, profile }, [], settings, result));
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof UnstartedError) throw error;
    return failure(`the device did not start: ${error.message}`, reproduction({ ...flags, profile }, [], settings));
  }
}

async function matrix(command: readonly string[], given: MatrixFlags): Promise<void> {
  const { profile: requests = ['*'], verify, timeout, jobs: asked, shard, junit, ...rest } = given;
  const flags = { ...rest, ephemeral: !rest.readOnly };
  const options = deviceOptions(flags);
  // A mistake in the flags is reported once, and not for every device.
  const resolved = resolveSettings({ ...options, profile: 'generic' }, RUN_DEFAULTS);
  const jobs = jobCount(asked, resolved, verify !== undefined);
  await checkFaults(options.faults ?? [], resolved, options);
  const selected = selectProfiles(requests);
  const profiles = shareOf(selected, shard);

  await runBatch({ group: 'matrix', name: 'every device is tried' }, junit, (interruption) => {
    const settings = { options, command, verify, usbfs: flags.usbfs, timeout, interrupted: interruption.signal };
    printError(`matrix: trying ${profiles.length} of ${selected.length} devices`);
    return attemptAll('matrix', profiles, jobs, interruption, (each, slot) => attempt(each, settings, slot, flags));
  });
}

export function addMatrix(program: Command): void {
  const command = program
    .command('matrix')
    .description('run a command against each of many devices, and report those on which it fails')
    .option(
      '--profile <pattern>',
      'a profile, a USB ID, or a pattern of either with * and ?; repeatable (default: all)',
      repeatable,
    );
  addDeviceFlags(addBatchFlags(command), SINGLE_DEVICE_OPTIONS).action(matrix);
}
