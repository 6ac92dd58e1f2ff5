import { expect, test } from 'vitest';
import { open } from '../support/devices.ts';

test('gives back the bytes that were uploaded', async () => {
  const { initiator } = await open();
  const content = Buffer.alloc(3_000_001, 'mtp');
  const handle = await initiator.upload('a.bin', content);
  expect((await initiator.download(handle)).equals(content)).toBe(true);
});
