import { hash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { collect } from '../../src/protocol/messages.ts';
import { HeldData, MAX_BYTES_IN_MEMORY } from '../../src/responder/objects/held-data.ts';
import { folder } from '../support/folders.ts';

test('a dataset too long to be held in memory comes out whole and in order, and leaves no file', async () => {
  const scratch = folder();
  vi.stubEnv('TMPDIR', scratch);
  onTestFinished(() => void vi.unstubAllEnvs());
  const held = new HeldData();
  const head = Buffer.from('head');
  const blocks = Array.from({ length: Math.ceil(MAX_BYTES_IN_MEMORY / 100_000) + 20 }, (_, index) =>
    Buffer.alloc(100_000, `block ${index}`),
  );
  for (const block of blocks) {
    held.writer.bytes(block);
    if (held.isPieceFull) await held.startPiece();
  }
  const stream = held.after(head);
  const expected = Buffer.concat([head, ...blocks]);
  expect(stream.size).toBe(expected.length);
  expect(hash('sha1', (await collect(stream, expected.length))!)).toBe(hash('sha1', expected));
  expect(readdirSync(scratch)).toHaveLength(1);
  held.discard();
  expect(readdirSync(scratch)).toEqual([]);
});
