/** The guest that global-setup.ts booted, and the folder that it shares with this machine. */
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, inject, onTestFinished, vi } from 'vitest';
import { connectGuest } from '../../scripts/guest/client.js';
import { generatedBytes } from '../../src/index.ts';

const { socket, shared, programs } = inject('kernel');

export const guest = await connectGuest(socket);
afterAll(() => guest.close());

/** Repeats a check until it passes. The guest is emulated, so anything in it may take long. */
export const eventually = <Value>(check: () => Value | Promise<Value>) =>
  vi.waitFor(check, { timeout: 120_000, interval: 200 });

export const content = (seed: string, size: number) => Buffer.from(generatedBytes(seed, 0, size));

/** It has the same path on both sides, and lasts for the run. */
export function sharedFolder(files: Record<string, string | Uint8Array> = {}) {
  const root = mkdtempSync(join(shared, 'folder-'));
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(root, name), bytes);
  return root;
}

/** The names of the files in a folder that differ from those expected, or that only one side has. */
export function differences(root: string, expected: Record<string, Buffer>) {
  const present = readdirSync(root);
  const isSame = (name: string) => present.includes(name) && expected[name]?.equals(readFileSync(join(root, name)));
  return [...new Set([...present, ...Object.keys(expected)])].filter((name) => !isSame(name));
}

/** Talks to a program that answers each line with a line. */
export function converse(program: string, args: string[] = []) {
  const child = guest.launch(program, args);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const next = async (): Promise<string> => {
    const { value, done } = await lines.next();
    if (done) throw new Error(`${program} ended early: ${JSON.stringify(await child.ended)}`);
    return value.trim();
  };
  const ask = (line: string) => {
    child.stdin.write(`${line}\n`);
    return next();
  };
  const close = () => {
    child.stdin.end();
    return child.ended;
  };
  return { ...child, next, ask, close };
}

/** A session of one of our three clients, which ends with the test at the latest. */
export function session(client: 'libmtp' | 'mtp-rs' | 'raw') {
  const talk = converse(programs[client]);
  onTestFinished(async () => {
    talk.kill('SIGKILL');
    await talk.ended;
  });
  return talk;
}
