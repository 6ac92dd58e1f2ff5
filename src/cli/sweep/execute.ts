import { spawn } from 'node:child_process';
import type { Clock } from '../../common/clock.ts';
import { causeOf, InputError } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';

const OUTPUT_KEPT = 2000;
/** A daemon that has left the group may hold the pipes for ever. What the command itself wrote is there at once. */
const OUTPUT_WAIT_MS = 250;

export interface Ending {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly timedOut: boolean;
  /** The last of what it printed. */
  readonly output: string;
}

export interface Surroundings {
  readonly environment: Readonly<Record<string, string>>;
  readonly clock: Clock;
  readonly timeout: number;
  /** Ends the command at once. */
  readonly interrupted: AbortSignal;
}

/** Runs words, or a line for the shell, in a process group of its own, so that whatever it started ends with it. */
export function execute(
  command: readonly string[] | string,
  { environment, clock, timeout, interrupted }: Surroundings,
): Promise<Ending> {
  const [program = '', ...args] = [command].flat();
  const detached = process.platform !== 'win32';
  const over = new AbortController();
  return new Promise<Ending>((resolve, reject) => {
    const child = spawn(program, args, {
      shell: typeof command === 'string',
      detached,
      stdio: ['ignore', 'pipe', 'pipe'],
      env: { ...process.env, ...environment },
    });
    const streams = [child.stdout, child.stderr];
    let output = '';
    let timedOut = false;
    for (const stream of streams)
      stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-OUTPUT_KEPT)));
    function kill(): void {
      try {
        if (child.pid) process.kill(detached ? -child.pid : child.pid, 'SIGKILL');
      } catch {
        // Nothing of it is left.
      }
    }
    function giveUp(): void {
      timedOut = true;
      kill();
    }
    function stopReading(): void {
      for (const stream of streams) stream.destroy();
    }
    clock.sleep(timeout, over.signal).then(giveUp, () => {});
    interrupted.addEventListener('abort', kill, { signal: over.signal });
    if (interrupted.aborted) kill();
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, timedOut, output }));
    child.on('exit', () => {
      over.abort();
      kill();
      // On a busy machine a timer may come before the pipes are read; an immediate comes after.
      setTimeout(setImmediate, OUTPUT_WAIT_MS, stopReading).unref();
    });
  }).catch((error: unknown) => {
    over.abort();
    throw new InputError(`cannot run ${quote(program)}: ${causeOf(error)}`);
  });
}
