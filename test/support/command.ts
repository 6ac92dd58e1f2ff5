import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { folder } from './folders.ts';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const MTPSIM = `${PROJECT}dist/mtpsim.cjs`;

/** Starts a program that is killed if it outlives the test. A missing program fails the test. */
export function launch(program: string, args: string[], options: SpawnOptions = {}) {
  const child = spawn(program, args, { ...options, stdio: 'pipe' });
  const output = { stdout: '', stderr: '' };
  child.stdin.on('error', () => {});
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(
    ([status, signal]) => ({ status, signal, ...output }),
    (error) =>
      Promise.reject(
        new Error(`cannot run ${program}; .ci/run lists the packages that the tests need`, { cause: error }),
      ),
  );
  onTestFinished(async () => {
    child.kill('SIGTERM');
    const timer = setTimeout(() => child.kill('SIGKILL'), 5000);
    await ended.catch(() => {});
    clearTimeout(timer);
  });
  return { child, output, ended };
}

/** Runs a program to its end. */
export function run(
  program: string,
  args: string[],
  { input, ...options }: SpawnOptions & { input?: string | Uint8Array } = {},
) {
  const { child, ended } = launch(program, args, options);
  child.stdin.end(input);
  return ended;
}

export const mtpsim = (args: string[], options?: Parameters<typeof run>[2]) =>
  run(process.execPath, [MTPSIM, ...args], options);

/** Starts the built command on a free port, and waits for its ready line. */
export async function serve(args: string[] = [], options: SpawnOptions = {}) {
  // Its own folder for sockets, so that devices in one test do not compete for the default serial.
  const env = { ...process.env, XDG_RUNTIME_DIR: folder(), ...options.env };
  const running = launch(process.execPath, [MTPSIM, '--json', '--port', '0', ...args], { ...options, env });
  const [line] = await Promise.race([
    once(createInterface(running.child.stdout), 'line'),
    running.ended.then(({ stderr }) => Promise.reject(new Error(`mtpsim ended before it was ready: ${stderr}`))),
  ]);
  return { ...running, env, ready: JSON.parse(line) };
}

/** The status of a line that is pasted into a shell. */
export const pasted = async (line: string, cwd: string) =>
  (await launch('sh', ['-c', `mtpsim() { "$0" "${MTPSIM}" "$@"; }; ${line}`, process.execPath], { cwd }).ended).status;
