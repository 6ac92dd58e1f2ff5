import { constants } from 'node:os';
import type { Check } from '../../control/checks.ts';
import { USBFS_HINT } from '../run.ts';
import type { JobResult, JobSettings } from './job.ts';

/** A shell reports a command that crashed as 128 plus the signal. Other such statuses may be a program's own. */
const CRASHES: readonly NodeJS.Signals[] = ['SIGILL', 'SIGTRAP', 'SIGABRT', 'SIGBUS', 'SIGFPE', 'SIGSEGV', 'SIGPIPE'];

/**
 * Strict mode always counts, and a scenario's expectations when the command claims success. A request that a recording
 * lacks never does: a fault makes an initiator ask new things.
 */
const countsAgainst = ({ group, status }: Check, hasSucceeded: boolean): boolean =>
  status === 'failed' && group !== 'replay' && (hasSucceeded || group === 'strict');

/** What the command did wrong, or undefined. Reporting an error and exiting is the right thing to do. */
export function misconduct({ command, checks, verify }: JobResult, timeout: number): string | undefined {
  if (command.timedOut) return `it hung: it had not ended after ${timeout / 1000} s`;
  const signal = command.signal ?? CRASHES.find((name) => 128 + constants.signals[name] === command.status);
  if (signal) return `it died of ${signal}`;
  if (verify && verify.status !== 0) return 'it exited 0, but --verify failed';
  const unmet = checks.find((check) => countsAgainst(check, command.status === 0));
  return unmet && `it failed a check: ${unmet.group}: ${unmet.name}: ${unmet.message}`;
}

/** Why a run that should have succeeded did not, or undefined. */
export function shortcoming(result: JobResult, timeout: number): string | undefined {
  const { status } = result.command;
  const unmet = result.checks.find((check) => check.status === 'failed');
  return (
    misconduct(result, timeout) ?? (status === 0 ? unmet && `${unmet.name}: ${unmet.message}` : `it exited ${status}`)
  );
}

export const silenceHint = ({ usbfs }: JobSettings): string =>
  !usbfs && process.platform === 'linux'
    ? USBFS_HINT
    : 'the command never spoke to the device; it must use USB or MTPSIM_PTPIP';

const LINES_SHOWN = 5;

export const lastWords = ({ command, verify }: JobResult): string[] =>
  (verify?.output || command.output)
    .split(/[\r\n]+/)
    .filter(Boolean)
    .slice(-LINES_SHOWN)
    .map((line) => `> ${line}`);
