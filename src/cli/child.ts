import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { describeUnstarted, signalStatus } from '../common/child-process.ts';
import { printError } from '../common/terminal.ts';

const FORWARDED = (['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const).filter(
  (name) => name in constants.signals,
);
const FROM_KEYBOARD: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT'];

/** A terminal sends Ctrl-C to its whole foreground group, and many programs take a second one as "do not clean up". */
function hasKeyboard(): boolean {
  if (!isatty(0)) return false;
  if (process.platform !== 'linux') return true;
  try {
    const stat = readFileSync('/proc/self/stat', 'utf8');
    const [_state, _parent, group, _session, _terminal, foreground] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return group === foreground;
  } catch {
    return false;
  }
}

function reportUnstarted(program: string, error: unknown): number {
  const { status, message } = describeUnstarted(program, error);
  printError(message);
  return status;
}

/** Catches signals from now on, so that none cuts a clean-up short. The function gives the status of the first. */
export function holdSignals(onSignal = (): void => {}): () => number | undefined {
  let status: number | undefined;
  for (const signal of FORWARDED)
    process.on(signal, () => {
      status ??= signalStatus(signal);
      onSignal();
    });
  return () => status;
}

/** Runs a command on this process's own streams, passes signals on to it, and returns its status as a shell would. */
export function runChild(
  [program = '', ...args]: readonly string[],
  environment: Readonly<Record<string, string>>,
): Promise<number> {
  return new Promise<number>((resolve, reject) => {
    const child = spawn(program, args, { stdio: 'inherit', env: { ...process.env, ...environment } });
    for (const signal of FORWARDED)
      process.on(signal, () => {
        if (!(FROM_KEYBOARD.includes(signal) && hasKeyboard())) child.kill(signal);
      });
    child.on('exit', (status, signal) => resolve(signal ? signalStatus(signal) : (status ?? 0)));
    // Once it runs, an error only says that a signal could not be passed on.
    child.on('error', (error) => child.pid === undefined && reject(error));
  }).catch((error: unknown) => reportUnstarted(program, error));
}
