import { hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { collect } from '../../src/protocol/messages.ts';
import { HeldData, MOST_HELD_PLAIN } from '../../src/responder/held-data.ts';

test('a dataset too long to be held plain comes out whole and in order', async () => {
  const held = new HeldData();
  const head = Buffer.from('head');
  const blocks = Array.from({ length: Math.ceil(MOST_HELD_PLAIN / 100_000) + 20 }, (_, index) =>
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
});
