/** The system calls that Node lacks, through koffi. Every argument is a `long`, so one declaration serves 32 and 64 bits. */
import { readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { EnvironmentError } from '../../../common/errors.ts';
import { loadLibc, NONBLOCK_CLOEXEC } from '../../libc.ts';

type Argument = number | bigint | Uint8Array;
type AioCall = 'setup' | 'destroy' | 'getevents' | 'submit' | 'cancel';

const GENERIC = { setup: 0, destroy: 1, submit: 2, cancel: 3, getevents: 4, tgkill: 131 };

/** The numbers of the system calls that the C library does not wrap. */
const NUMBERS: Partial<Record<string, Readonly<Record<AioCall | 'tgkill', number>>>> = {
  x64: { setup: 206, destroy: 207, getevents: 208, submit: 209, cancel: 210, tgkill: 234 },
  arm: { setup: 243, destroy: 244, getevents: 245, submit: 246, cancel: 247, tgkill: 268 },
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
  /**
   * Returns whether the call succeeded. Node skips a read or write of no bytes, but on endpoint 0 those have a meaning.
   * Calls there also block until the host takes part, so they run on another thread and are interrupted when time is
   * up.
   */
  transfer(call: 'read' | 'write', descriptor: number, bytes: Uint8Array, milliseconds: number): Promise<boolean>;
  /** Takes an exclusive flock without waiting. */
  lock(descriptor: number): number;
  eventfd(): number;
  /** For an eventfd. In a worker thread, Node's `closeSync` warns about a descriptor that Node did not open. */
  close(descriptor: number): void;
  mount(source: string, target: string, type: string): number;
  unmount(target: string): number;
  /** The bytes must stay referenced for as long as the kernel has the address. */
  address(bytes: Uint8Array): bigint;
  /** Calls back from the event loop whenever the descriptor is readable. */
  poll(descriptor: number, readable: () => void): Poller;
}

const MNT_DETACH = 2;
const LOCK_EX_NB = 6;

/** The threads of this process that are inside a system call on the descriptor. */
function threadsWaitingOn(descriptor: number): number[] {
  const firstArgument = (thread: string): number => {
    try {
      return Number(readFileSync(`/proc/self/task/${thread}/syscall`, 'utf8').split(' ')[1]);
    } catch {
      // The thread has ended.
      return -1;
    }
  };
  return readdirSync('/proc/self/task')
    .filter((thread) => firstArgument(thread) === descriptor)
    .map(Number);
}

export async function loadSystem(): Promise<System> {
  const numbers = NUMBERS[process.arch];
  if (!numbers) throw new EnvironmentError(`it does not run on ${process.arch}; use x86-64, ARM or RISC-V`);
  const { koffi, libc, outcome } = await loadLibc();
  const syscall = libc.func('long syscall(long, uintptr_t, uintptr_t, uintptr_t, uintptr_t, uintptr_t)');
  const ioctl = libc.func('int ioctl(int, unsigned long, void *)');
  const transfers = {
    read: libc.func('long read(int, void *, size_t)'),
    write: libc.func('long write(int, void *, size_t)'),
  };
  const eventfd = libc.func('int eventfd(unsigned int, int)');
  const close = libc.func('int close(int)');
  const mount = libc.func('int mount(const char *, const char *, const char *, unsigned long, void *)');
  const umount2 = libc.func('int umount2(const char *, int)');
  const flock = libc.func('int flock(int, int)');
  const word = (argument: Argument = 0): number | bigint =>
    argument instanceof Uint8Array ? koffi.address(argument) : argument;

  return {
    aio: (call, first, second, third, fourth) =>
      outcome(syscall(numbers[call], word(first), word(second), word(third), word(fourth), 0)),
    ioctl: (descriptor, request, argument) => outcome(ioctl(descriptor, request, argument ?? null)),
    async transfer(call, descriptor, bytes, milliseconds) {
      // Only a signal that has a handler interrupts a call.
      const handler = (): void => {};
      const timer = setInterval(() => {
        process.off('SIGURG', handler).on('SIGURG', handler);
        for (const thread of threadsWaitingOn(descriptor))
          syscall(numbers.tgkill, process.pid, thread, constants.signals.SIGURG, 0, 0);
      }, milliseconds);
      const count = await new Promise<number>((done) =>
        transfers[call].async(descriptor, bytes, bytes.length, (error: unknown, result: number) =>
          done(error ? -1 : result),
        ),
      );
      clearInterval(timer);
      process.off('SIGURG', handler);
      return count >= 0;
    },
    lock: (descriptor) => outcome(flock(descriptor, LOCK_EX_NB)),
    eventfd: () => outcome(eventfd(0, NONBLOCK_CLOEXEC)),
    close: (descriptor) => void close(descriptor),
    mount: (source, target, type) => outcome(mount(source, target, type, 0, null)),
    unmount: (target) => outcome(umount2(target, MNT_DETACH)),
    address: (bytes) => koffi.address(bytes),
    poll: (descriptor, readable) => koffi.node.poll(descriptor, { readable: true }, readable),
  };
}
