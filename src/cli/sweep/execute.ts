import { spawn } from 'node:child_process';
import { stopReadingSoon } from '../../common/child-process.ts';
import type { Clock } from '../../common/clock.ts';
import { causeOf, InputError } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';
import type { Launch } from '../../device/launch.ts';

const OUTPUT_KEPT = 2000;

/** The command itself cannot be run, on any device. */
export class UnstartedError extends InputError {}

export interface Ending {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly timedOut: boolean;
  /** The last of what it printed. */
  readonly output: string;
}

export interface Surroundings extends Launch {
  readonly clock: Clock;
  readonly timeout: number;
  /** Ends the command at once. */
  readonly interrupted: AbortSignal;
}

/** Runs words, or a line for the shell, in a process group of its own, so that whatever it started ends with it. */
export function execute(
  command: readonly string[] | string,
  { prefix, environment, clock, timeout, interrupted }: Surroundings,
): Promise<Ending> {
  const needsShell = typeof command === 'string';
  const shell = needsShell && prefix.length > 0 ? ['/bin/sh', '-c'] : [];
  const [program = '', ...args] = [...prefix, ...shell, command].flat();
  const detached = process.platform !== 'win32';
  const over = new AbortController();
  return new Promise<Ending>((resolve, reject) => {
    const child = spawn(program, args, {
      shell: needsShell && prefix.length === 0,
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
    clock.sleep(timeout, over.signal).then(giveUp, () => {});
    interrupted.addEventListener('abort', kill, { signal: over.signal });
    if (interrupted.aborted) kill();
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, timedOut, output }));
    child.on('exit', () => {
      over.abort();
      kill();
      stopReadingSoon(streams);
    });
  }).catch((error: unknown) => {
    over.abort();
    throw new UnstartedError(`cannot run ${quote(program)}: ${causeOf(error)}`);
  });
}
