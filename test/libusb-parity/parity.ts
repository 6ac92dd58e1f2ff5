/** One program and one expectation for the stand-in, for libusb over `--usbfs` and for libusb on a real kernel. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { HOST_FAILURES, type HostFailure } from '../../src/transport/usb/bus/kernel-state.ts';

export function buildParity(folder: string, flags: readonly string[] = []) {
  const [source, program] = [join(import.meta.dirname, 'parity.c'), join(folder, 'parity')];
  execFileSync('cc', ['-Wall', '-Wextra', '-Werror', source, '-o', program, ...flags, '-lusb-1.0']);
  return program;
}

/** `runUnder` arranges a failure, runs the program with the failure's name as its argument, and gives its output. */
export async function expectParity(runUnder: (failure: HostFailure) => Promise<string>) {
  let output = '';
  for (const failure of HOST_FAILURES) output += await runUnder(failure);
  expect(output).toBe(readFileSync(join(import.meta.dirname, 'expected.txt'), 'utf8'));
}
