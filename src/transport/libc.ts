/** The C library, for the system calls that Node lacks. */
import { getSystemErrorName } from 'node:util';
import type { default as Koffi, LibraryHandle } from 'koffi';
import { EnvironmentError } from '../common/errors.ts';

/** As a flag of `eventfd`, `socket` and `accept4`. */
export const NONBLOCK_CLOEXEC = 0o2004000;

export interface Libc {
  readonly koffi: typeof Koffi;
  readonly libc: LibraryHandle;
  /** A call's result as the kernel gave it: a negative errno for a failure. */
  outcome(result: number | bigint): number;
}

export async function loadLibc(): Promise<Libc> {
  const { default: koffi } = await import('koffi').catch(() => {
    throw new EnvironmentError('the optional package koffi is missing; install MtpSim again without --omit=optional');
  });
  return { koffi, libc: koffi.load(null), outcome: (result) => (result < 0 ? -koffi.errno() : Number(result)) };
}

export function check(result: number, call: string): number {
  if (result >= 0) return result;
  const code = getSystemErrorName(result);
  throw Object.assign(new Error(`${call} failed with ${code}`), { code });
}
