/** One raw usbfs program and one expectation, for the supervisor and for a real kernel. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { expect } from 'vitest';

/** Builds a C program of this folder. */
export function buildProgram(name: string, folder: string, flags: readonly string[] = []) {
  const [source, program] = [join(import.meta.dirname, `${name}.c`), join(folder, name)];
  execFileSync('cc', ['-Wall', '-Wextra', '-Werror', source, '-o', program, ...flags]);
  return program;
}

/** The device that semantics.c needs has one store with these files, and this fault. */
export const FILES = { 'only.txt': 'abcd'.repeat(8192) };
export const FAULT = 'GetObject hang at=4084';

/** Reads the program's output to its end, and pulls the cable at the line that asks for it. */
export async function expectSemantics(stdout: Readable, unplug: () => Promise<unknown>) {
  let output = '';
  for await (const line of createInterface(stdout)) {
    output += `${line}\n`;
    if (line === 'unplug') await unplug();
  }
  expect(output).toBe(readFileSync(join(import.meta.dirname, 'semantics.txt'), 'utf8'));
}
