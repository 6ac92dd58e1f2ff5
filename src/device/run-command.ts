/** The library's `run`. It is asynchronous because the device answers from this process's event loop. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter } from 'node:path';
import { describeUnstarted, signalStatus, stopReadingSoon } from '../common/child-process.ts';
import { causeOf, InputError } from '../common/errors.ts';
import { quote, suggestion } from '../common/text.ts';
import type { RunOptions, RunResult } from '../config/device-options.ts';
import type { DeviceBus } from './device-bus.ts';
import { type Launch, prepareLaunch } from './launch.ts';
import type { Simulator } from './simulator.ts';

const OPTIONS = ['usbfs', 'cwd', 'env', 'signal'];

/** `spawn` would blame the program for a folder that cannot be entered. */
function requireWorkingFolder(cwd: string): void {
  try {
    if (statSync(cwd).isDirectory()) {
      accessSync(cwd, constants.X_OK);
      return;
    }
  } catch (error) {
    throw new InputError(`cannot use cwd ${quote(cwd)}: ${causeOf(error)}`);
  }
  throw new InputError(`cwd ${quote(cwd)} is not a folder`);
}

/** The caller's variables win, but the stand-in's folder stays first in the library path, or the device would vanish. */
function mergeEnvironment({ environment }: Launch, env: RunOptions['env'] = {}): NodeJS.ProcessEnv {
  const merged: NodeJS.ProcessEnv = { ...process.env, ...environment, ...env };
  const standIn = environment.LD_LIBRARY_PATH?.split(delimiter)[0];
  if (standIn && 'LD_LIBRARY_PATH' in env)
    merged.LD_LIBRARY_PATH = [standIn, env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  return merged;
}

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
  if (cwd !== undefined) requireWorkingFolder(cwd);
  if (signal && typeof signal.throwIfAborted !== 'function')
    throw new InputError("signal must be an AbortSignal, such as an AbortController's signal");
  const launch = await prepareLaunch(bus, device, usbfs);
  signal?.throwIfAborted();
  const [program = '', ...args] = [...launch.prefix, ...command];
  const child = spawn(program, args, {
    cwd,
    env: mergeEnvironment(launch, env),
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
