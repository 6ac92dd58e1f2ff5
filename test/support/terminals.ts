import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { launch } from './command.ts';
import { folder } from './folders.ts';

export const terminal = (path: string) => `pty,rawer,link=${path}`;

/** Joins two of socat's addresses for one test, and waits until their paths exist. */
export async function cable(left: string, right: string, ...paths: string[]) {
  // With more than a terminal's buffer at a time, socat would block in one direction and starve the other.
  const socat = launch('socat', ['-b', '1024', left, right]);
  const ready = expect.poll(() => paths.every(existsSync), { interval: 2, timeout: 60_000 }).toBe(true);
  await Promise.race([Promise.resolve(ready), socat.ended.then(({ stderr }) => Promise.reject(new Error(stderr)))]);
  return socat;
}

/** Two pseudo-terminals, as the ends of a null-modem cable. */
export async function terminalPair() {
  const root = folder();
  const paths = [join(root, 'near'), join(root, 'far')] as const;
  await cable(terminal(paths[0]), terminal(paths[1]), ...paths);
  return paths;
}
