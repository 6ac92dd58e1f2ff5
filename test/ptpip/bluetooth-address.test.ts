import { expect, test } from 'vitest';
import { connect, InputError } from '../../src/index.ts';

test.each([
  ['bluetooth', '"" is not a Bluetooth address; write it like bluetooth:00:11:22:AA:BB:CC@4097'],
  ['bluetooth:00:11:22:AA:BB', 'is not a Bluetooth address'],
  ['bluetooth:00:11:22:AA:BB:CC@', 'the PSM "" is not a whole number'],
  ['bluetooth:00:11:22:AA:BB:CC@65537', 'the PSM "65537" is out of range'],
  ['bluetooth:00:11:22:AA:BB:CC@4098', 'its low byte must be odd and its high byte even'],
  ['bluetooth:00:11:22:AA:BB:CC@0x1101', 'its low byte must be odd and its high byte even'],
])('%s is refused before any socket is opened', async (source, message) => {
  const error = await connect(source).catch((thrown) => thrown);
  expect([error instanceof InputError, error.message]).toEqual([true, expect.stringContaining(message)]);
});
