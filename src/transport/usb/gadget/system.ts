/** The system calls that Node lacks, through koffi. Every argument is a `long`, so one declaration serves 32 and 64 bits. */
import { getSystemErrorName } from 'node:util';
import { EnvironmentError } from '../../../common/errors.ts';

type Argument = number | bigint | Uint8Array;
type AioCall = 'setup' | 'destroy' | 'getevents' | 'submit' | 'cancel';

const GENERIC = { setup: 0, destroy: 1, submit: 2, cancel: 3, getevents: 4 };

/** The C library has no wrappers for Linux AIO. */
const AIO_NUMBERS: Partial<Record<string, Readonly<Record<AioCall, number>>>> = {
  x64: { setup: 206, destroy: 207, getevents: 208, submit: 209, cancel: 210 },
  arm: { setup: 243, destroy: 244, getevents: 245, submit: 246, cancel: 247 },
  arm64: GENERIC,
  riscv64: GENERIC,
};

export const POINTER_SIZE = process.arch === 'arm' ? 4 : 8;

export interface Poller {
  close(): void;
}

/** Calls return what the kernel does: a negative errno for a failure. */
export interface System {
  aio(call: AioCall, ...args: Argument[]): number;
  ioctl(descriptor: number, request: number, argument?: Uint8Array): number;
  /** Node skips a read or write of no bytes, and on endpoint 0 those mean something. They may block, so they run apart. */
  transfer(call: 'read' | 'write', descriptor: number, bytes: Uint8Array): Promise<void>;
  eventfd(): number;
  mount(source: string, target: string, type: string): number;
  unmount(target: string): number;
  /** The bytes must stay referenced for as long as the kernel has the address. */
  address(bytes: Uint8Array): bigint;
  /** Calls back from the event loop whenever the descriptor is readable. */
  poll(descriptor: number, readable: () => void): Poller;
}

export function check(result: number, call: string): number {
  if (result >= 0) return result;
  const code = getSystemErrorName(result);
  throw Object.assign(new Error(`${call} failed with ${code}`), { code });
}

const O_NONBLOCK_CLOEXEC = 0o2004000;
const MNT_DETACH = 2;

export async function loadSystem(): Promise<System> {
  const numbers = AIO_NUMBERS[process.arch];
  if (!numbers) throw new EnvironmentError(`it does not run on ${process.arch}; use x86-64, ARM or RISC-V`);
  const koffi = await import('koffi').then(
    (module) => module.default,
    () =>
      Promise.reject(
        new EnvironmentError('the optional package koffi is missing; install MtpSim again without --omit=optional'),
      ),
  );
  const libc = koffi.load(null);
  const syscall = libc.func('long syscall(long, uintptr_t, uintptr_t, uintptr_t, uintptr_t, uintptr_t)');
  const ioctl = libc.func('int ioctl(int, unsigned long, void *)');
  const transfers = {
    read: libc.func('long read(int, void *, size_t)'),
    write: libc.func('long write(int, void *, size_t)'),
  };
  const eventfd = libc.func('int eventfd(unsigned int, int)');
  const mount = libc.func('int mount(const char *, const char *, const char *, unsigned long, void *)');
  const umount2 = libc.func('int umount2(const char *, int)');
  const outcome = (result: number | bigint): number => (result < 0 ? -koffi.errno() : Number(result));
  const word = (argument: Argument = 0): number | bigint =>
    argument instanceof Uint8Array ? koffi.address(argument) : argument;

  return {
    aio: (call, first, second, third, fourth) =>
      outcome(syscall(numbers[call], word(first), word(second), word(third), word(fourth), 0)),
    ioctl: (descriptor, request, argument) => outcome(ioctl(descriptor, request, argument ?? null)),
    transfer: (call, descriptor, bytes) =>
      new Promise((done) => transfers[call].async(descriptor, bytes, bytes.length, () => done())),
    eventfd: () => outcome(eventfd(0, O_NONBLOCK_CLOEXEC)),
    mount: (source, target, type) => outcome(mount(source, target, type, 0, null)),
    unmount: (target) => outcome(umount2(target, MNT_DETACH)),
    address: (bytes) => koffi.address(bytes),
    poll: (descriptor, readable) => koffi.node.poll(descriptor, { readable: true }, readable),
  };
}
