/** The library's `run`. It is asynchronous because the device answers from this process's event loop. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { describeUnstarted, signalStatus, stopReadingSoon } from '../common/child-process.ts';
import { InputError } from '../common/errors.ts';
import { quote, suggestion } from '../common/text.ts';
import type { RunOptions, RunResult } from '../config/device-options.ts';
import type { DeviceBus } from './device-bus.ts';
import { prepareLaunch } from './launch.ts';
import type { Simulator } from './simulator.ts';

const OPTIONS = ['usbfs', 'cwd', 'env', 'signal'];

export async function runCommand(
  bus: DeviceBus<Simulator>,
  device: Simulator | undefined,
  command: readonly string[],
  options: RunOptions,
): Promise<RunResult> {
  if (!Array.isArray(command) || !command[0] || command.some((word) => typeof word !== 'string'))
    throw new InputError(`a command is an array of words, such as ['mtp-detect']`);
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown) throw new InputError(`run has no option ${quote(unknown)}${suggestion(unknown, OPTIONS)}`);
  const { usbfs, cwd, env, signal } = options;
  if (cwd !== undefined && !statSync(cwd, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`cwd ${quote(cwd)} is not a folder`);
  const { prefix, environment } = await prepareLaunch(bus, device, usbfs);
  signal?.throwIfAborted();
  const [program = '', ...args] = [...prefix, ...command];
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...environment, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name].setEncoding('utf8').on('data', (text: string) => (output[name] += text));
  const kill = (): boolean => child.kill('SIGKILL');
  signal?.addEventListener('abort', kill);
  child.on('exit', () => stopReadingSoon([child.stdout, child.stderr]));
  try {
    const [code, ending] = await once(child, 'close');
    signal?.throwIfAborted();
    return { status: ending ? signalStatus(ending) : code, ...output };
  } catch (error) {
    if (child.pid !== undefined) throw error;
    const { status, message } = describeUnstarted(program, error);
    return { status, stdout: '', stderr: `${message}\n` };
  } finally {
    signal?.removeEventListener('abort', kill);
  }
}
