import { expect, test } from 'vitest';
import { mtpsim } from '../support/command.ts';

test('lists each shipped profile on a line, with its USB ID and description', async () => {
  const { status, stdout, stderr } = await mtpsim(['profiles']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^generic +1d6b:0100 +\w.*$/m);
  for (const name of ['android-phone', 'camera', 'media-player']) expect(stdout).toMatch(new RegExp(`^${name} `, 'm'));
});

test('lists them as JSON', async () => {
  expect(JSON.parse((await mtpsim(['profiles', '--json'])).stdout)).toContainEqual(
    expect.objectContaining({ name: 'android-phone', usb: '18d1:4ee1', model: 'Android Phone' }),
  );
});
