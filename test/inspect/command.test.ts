import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mtpsim, serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

test('inspect writes a profile whose twin gives the same one, with progress on standard error', async () => {
  const file = join(folder(), 'it.xml');
  const original = await serve(['--profile', 'android-phone']);
  const first = await mtpsim(['inspect', `ptpip://127.0.0.1:${original.ready.ptpip.port}`, '--tree', '-o', file]);
  expect(first).toMatchObject({ status: 0, stdout: '' });
  expect(first.stderr).toMatch(/Reading device properties: 0 of \d+\nReading formats.*Reading objects.*it\.xml/s);

  const twin = await serve(['--profile', file]);
  const { stdout } = await mtpsim(['inspect', `ptpip://127.0.0.1:${twin.ready.ptpip.port}`, '--tree']);
  expect(stdout).toContain('<File path="DCIM/100MTPSM/IMG_0001.JPG"');
  expect(stdout).toBe(readFileSync(file, 'utf8'));
});

test('a file that cannot be written is refused before the device is asked anything', async () => {
  const { device } = await start({ transport: 'ptpip' });
  const result = await mtpsim([
    'inspect',
    `ptpip://127.0.0.1:${device.ptpip?.port}`,
    '-o',
    join(folder(), 'no/it.xml'),
  ]);
  expect(result).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot write this file: it does not exist'),
  });
  expect(device.transactions).toEqual([]);
});

test('a device that cannot be read gives status 1 and leaves the old file alone', async () => {
  const file = join(folder({ 'it.xml': 'old' }), 'it.xml');
  const { device } = await start({ transport: 'ptpip', faults: ['OpenSession disconnect'] });
  const result = await mtpsim(['inspect', `ptpip://127.0.0.1:${device.ptpip?.port}`, '-o', file]);
  expect(result).toMatchObject({ status: 1, stderr: 'mtpsim: the connection was closed\n' });
  expect(readFileSync(file, 'utf8')).toBe('old');
});
