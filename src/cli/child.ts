import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { causeOf, errnoOf } from '../common/errors.ts';
import { quote } from '../common/text.ts';

const FORWARDED: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

/** As a shell has them. */
const Status = { NotExecutable: 126, NotFound: 127, Signalled: 128 } as const;

/**
 * Runs a command on this process's own streams, passes signals on to it, and returns its status as a shell would.
 * The signals stay caught afterwards, so that a second one cannot cut the clean-up short.
 */
export function runChild(
  [program = '', ...args]: readonly string[],
  environment: Readonly<Record<string, string>>,
): Promise<number> {
  const child = spawn(program, args, { stdio: 'inherit', env: { ...process.env, ...environment } });
  for (const signal of FORWARDED.filter((name) => name in constants.signals))
    process.on(signal, () => child.kill(signal));
  return new Promise((resolve) => {
    child.on('exit', (status, signal) =>
      resolve(status ?? Status.Signalled + (signal ? constants.signals[signal] : 0)),
    );
    child.on('error', (error) => {
      const isMissing = errnoOf(error) === 'ENOENT';
      console.error(`mtpsim: cannot run ${quote(program)}: ${isMissing ? 'there is no such command' : causeOf(error)}`);
      resolve(isMissing ? Status.NotFound : Status.NotExecutable);
    });
  });
}
