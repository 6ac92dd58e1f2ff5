/** Builds the usbfs supervisor, and finds out whether this machine lets it work. */
import { execFile } from 'node:child_process';
import { constants, release } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { causeOf, EnvironmentError } from '../../../common/errors.ts';
import { buildNative } from './native-build.ts';

const PROGRAM = 'usbfs-supervisor';
const ARCHITECTURES = ['x64', 'arm64'];

const ALTERNATIVES =
  'Without --usbfs, a program that links libusb dynamically still finds the device. ' +
  'Others need --transport usbip or gadget, with root or in the emulated guest: see docs/usbfs.md.';

const unavailable = (cause: string): EnvironmentError =>
  new EnvironmentError(`--usbfs cannot work here: ${cause}. ${ALTERNATIVES}`);

function explainSeccomp(errno: string): string {
  if (errno === 'EBUSY') return 'this process is supervised already, by another --usbfs or by its container';
  if (errno === 'EINVAL') return `it needs seccomp as Linux 5.19 has it, and this is Linux ${release()}`;
  return `the kernel or a security policy forbids seccomp's user notification (${errno})`;
}

/** By the name that `usbfs-supervisor --probe` prints. */
const OBSTACLES: Record<string, (errno: string) => string> = {
  seccomp: explainSeccomp,
  memory: (errno) =>
    `a process may not read its child's memory (${errno}); see kernel.yama.ptrace_scope, which must be 0 or 1`,
  proc: (errno) => `/proc does not show this container's processes (${errno})`,
  terminal: (errno) => `no pseudo-terminal can be opened (${errno}); /dev/pts must be mounted`,
};

export async function buildSupervisor({ flags = [] }: { flags?: readonly string[] } = {}): Promise<string> {
  if (process.platform !== 'linux' || !ARCHITECTURES.includes(process.arch))
    throw new EnvironmentError('--usbfs needs Linux on x86-64 or arm64. PTP/IP and WebUSB work everywhere.');
  const folder = await buildNative({ folder: 'usbfs', description: 'the usbfs supervisor', output: PROGRAM, flags });
  return join(folder, PROGRAM);
}

/** Gives the program's path, or throws what stands in its way. */
export async function workingSupervisor(): Promise<string> {
  const program = await buildSupervisor();
  const { stdout } = await promisify(execFile)(program, ['--probe']).catch((error: unknown) => {
    throw unavailable(`${program} cannot run (${causeOf(error)}); XDG_CACHE_HOME must be where programs may run`);
  });
  const [obstacle = '', number] = stdout.trim().split(' ');
  const explain = OBSTACLES[obstacle];
  if (!explain) return program;
  const errno = Object.entries(constants.errno).find(([, value]) => value === Number(number))?.[0];
  throw unavailable(explain(errno ?? `error ${number}`));
}
