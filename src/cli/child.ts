import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { causeOf, errnoOf } from '../common/errors.ts';
import { printError } from '../common/terminal.ts';
import { quote } from '../common/text.ts';

const FORWARDED = (['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const).filter(
  (name) => name in constants.signals,
);
const FROM_KEYBOARD: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT'];

/** As a shell has them. */
const Status = { NotExecutable: 126, NotFound: 127, Signalled: 128 } as const;

const statusOf = (signal: NodeJS.Signals): number => Status.Signalled + constants.signals[signal];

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
  const isMissing = program === '' || errnoOf(error) === 'ENOENT';
  printError(`mtpsim: cannot run ${quote(program)}: ${isMissing ? 'there is no such command' : causeOf(error)}`);
  return isMissing ? Status.NotFound : Status.NotExecutable;
}

/** Catches signals from now on, so that none cuts a clean-up short. The function gives the status of the first. */
export function holdSignals(onSignal = (): void => {}): () => number | undefined {
  let status: number | undefined;
  for (const signal of FORWARDED)
    process.on(signal, () => {
      status ??= statusOf(signal);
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
    child.on('exit', (status, signal) => resolve(signal ? statusOf(signal) : (status ?? 0)));
    // Once it runs, an error only says that a signal could not be passed on.
    child.on('error', (error) => child.pid === undefined && reject(error));
  }).catch((error: unknown) => reportUnstarted(program, error));
}
