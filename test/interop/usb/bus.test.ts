import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { attach, userFolder } from './user.ts';

test('gphoto2 and libmtp tell two devices apart, copy from one to the other, and see one leave', async () => {
  const [first, second] = [userFolder({ 'a.txt': 'from the first' }), userFolder()];
  const ini = join(
    userFolder({ 'second.ini': `[Store0]\nRoot Path=${second}\n[USBTransport]\nReportPTPClassDescriptor=1` }),
    'second.ini',
  );
  const { tool, ctl } = await attach(['--store', first, '--add-device', ini]);
  const ports = async () => (await tool('gphoto2', ['--auto-detect'])).match(/usb:\d+,\d+/g)?.sort();
  expect(await ports()).toEqual(['usb:001,002', 'usb:001,003']);
  expect((await tool('mtp-detect')).match(/(?<=Serial number: 0+)[12]$/gm)).toEqual(['1', '2']);

  const inStore = ['--folder', '/store_00010001'];
  await tool('gphoto2', ['--port', 'usb:001,002', ...inStore, '--get-file', 'a.txt']);
  await tool('gphoto2', ['--port', 'usb:001,003', ...inStore, '--upload-file', 'a.txt']);
  expect(readFileSync(join(second, 'a.txt'), 'utf8')).toBe('from the first');

  await ctl('unplug');
  expect(await ports()).toEqual(['usb:001,003']);
  await ctl('plug');
  expect(await ports()).toEqual(['usb:001,003', 'usb:001,004']);
});
