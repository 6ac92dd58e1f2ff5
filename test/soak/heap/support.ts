/** The limits of docs/limits.md, from both sides, in a process whose heap is capped. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serve } from '../../support/command.ts';
import { folder } from '../../support/folders.ts';
import { isFull } from '../support.ts';

export const MIB = 2 ** 20;
export const CAP = { NODE_OPTIONS: '--max-old-space-size=256' };

/** A test that takes seconds, and so runs only under `npm run soak`. */
export function slowTest(name: string, body: () => Promise<void>) {
  if (isFull) test(name, { timeout: 600_000 }, body);
}

export const repeated = (count: number, piece: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => piece(index)).join('');

/** A device with every observer on. `stop` expects that it is still alive, and that it ends by itself. */
export async function cappedDevice(args: string[] = [], files: Parameters<typeof folder>[0] = {}, cwd = folder(files)) {
  const observers = ['--trace', '--trace-file', 'trace.jsonl', '--strict', '--ui', '--control'];
  const device = await serve(['--state', join(cwd, 'state'), ...observers, ...args], { cwd, env: CAP });
  async function stop() {
    expect(device.child.kill('SIGTERM')).toBe(true);
    const { signal, stderr } = await device.ended;
    expect(signal, stderr.slice(-2000)).toBeNull();
  }
  return { ...device, cwd, stop };
}
