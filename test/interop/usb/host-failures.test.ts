import { expect, test } from 'vitest';
import { buildParity, expectParity } from '../../libusb-parity/parity.ts';
import { attach, userFolder } from './user.ts';

const BUSY = 'libusb_claim_interface() reports device is busy, likely in use by GVFS or KDE';

/** Each route to the device, with the flags of `run` that choose it. */
const ROUTES: [string, string[]][] = [
  ['the stand-in', []],
  ['--usbfs', ['--usbfs']],
];

test.each(ROUTES)('libusb gives the results of a real kernel through %s', async (_, flags) => {
  const program = buildParity(userFolder());
  const { tool, ctl } = await attach(flags);
  await expectParity(async (failure) => {
    await ctl('host-failure', failure);
    return tool(program, [failure]);
  });
});

test('gphoto2 and mtp-detect meet a missing permission and another program with the messages that users report', async () => {
  const { attempt, tool, ctl } = await attach(['--profile', 'android-phone', '--host-failure', 'permission-denied']);
  const complaint = async (program: string, ...words: string[]) => (await attempt(program, words)).stderr;
  expect(await complaint('mtp-detect')).toContain('libusb_open() failed!: Permission denied');
  expect(await complaint('gphoto2', '--summary')).toContain("Error (-7: 'I/O problem')");

  await ctl('host-failure', 'interface-busy');
  expect(await complaint('mtp-detect')).toContain(BUSY);
  expect(await complaint('gphoto2', '--summary')).toContain('Could not claim interface 0 (Device or resource busy)');

  await ctl('reset');
  expect(await tool('mtp-detect')).toContain('Manufacturer:');
});

test('a kernel driver stops libmtp at a device that it does not know, whereas gphoto2 detaches it', async () => {
  const { attempt, tool } = await attach(['--host-failure', 'kernel-driver']);
  expect((await attempt('mtp-detect')).stderr).toContain(BUSY);
  expect(await tool('gphoto2', ['--summary'])).toContain('Manufacturer:');
});
