import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generatedBytes } from '../../../src/index.ts';
import { importDump } from '../../../src/profile/import/import-dump.ts';
import { extending, readXml } from '../../profile/read.ts';
import { ADB_FIRST } from '../../usb/host.ts';
import { attach, userFolder } from './user.ts';

const CONTENT = Buffer.from(generatedBytes('composite', 0, 1_000_001));
const PROFILES = {
  'after MTP': extending('', 'android-adb'),
  // With a USB ID that it knows, gphoto2 takes the first interface that has endpoints.
  'before MTP': extending(ADB_FIRST, 'generic'),
};

test.each([
  ['after MTP', ['0x81', '0x01', '0x82', '0x02', '0x83'], ['0x01', '0x81']],
  ['before MTP', ['0x01', '0x81', '0x82', '0x02', '0x83'], ['0x02', '0x82']],
] as const)('lsusb, libmtp and gphoto2 work with ADB %s', async (order, addresses, bulkAddresses) => {
  const root = userFolder({ 'In/a.bin': CONTENT });
  const home = userFolder({ 'p.xml': PROFILES[order], 'b.bin': CONTENT, 'c.bin': CONTENT });
  const { tool, attempt, output } = await attach(
    ['--profile', 'p.xml', '--store', root, '--trace-file', 't.pcapng'],
    home,
  );

  const { stdout: descriptors } = await attempt('lsusb', ['-v']);
  expect(descriptors.match(/(?<=bEndpointAddress +)0x\w+/g)).toEqual(addresses);
  expect(descriptors).toMatch(/iInterface +\d ADB Interface\n/);
  const { profile } = importDump(Buffer.from((await tool('mtp-detect')) + descriptors), 'dump.txt');
  expect(profile.usb.layout).toEqual(readXml(PROFILES[order]).profile.usb.layout);

  const [id = ''] = /(?<=File ID: )\d+/.exec(await tool('mtp-files')) ?? [];
  await tool('mtp-getfile', [id, 'libmtp.bin']);
  await tool('mtp-sendfile', ['b.bin', '/In']);
  const inFolder = ['--folder', '/store_00010001/In'];
  expect(await tool('gphoto2', [...inFolder, '--list-files'])).toContain('b.bin');
  await tool('gphoto2', [...inFolder, '--get-file', 'a.bin']);
  await tool('gphoto2', [...inFolder, '--upload-file', 'c.bin']);
  for (const path of [join(home, 'libmtp.bin'), join(home, 'a.bin'), join(root, 'In/b.bin'), join(root, 'In/c.bin')])
    expect(readFileSync(path).equals(CONTENT), path).toBe(true);
  expect(output.stderr).toBe('');

  const traced = await tool('tshark', [
    '-r',
    't.pcapng',
    '-Y',
    'usb.transfer_type==3',
    '-Tfields',
    '-e',
    'usb.endpoint_address',
  ]);
  expect([...new Set(traced.trim().split('\n'))].sort()).toEqual(bulkAddresses);
});
