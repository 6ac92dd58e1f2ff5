/** The inspector through the real `usb` package, on a responder that is not ours. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { mtpsim as mtpsimHere } from '../support/command.ts';
import { mtpsim, startDevice, untilOnBus } from './device.ts';
import { content, guest, PATIENTLY, sharedFolder } from './guest.ts';

const GADGET = '/sys/kernel/config/usb_gadget/umtp';
const MOUNT = '/run/umtp';

async function startUmtpResponder(root: string) {
  const config = join(sharedFolder(), 'umtprd.conf');
  const paths = ['dev', 'epin', 'epout', 'epint'].map((name, index) => `usb_${name}_path "${MOUNT}/ep${index}"`);
  const settings = [
    ...[`storage "${root}" "Card" "rw"`, 'manufacturer "Viveris"', 'product "uMTP"', 'serial "01234567"'],
    ...['interface "MTP"', 'usb_class 0x6', 'usb_subclass 0x1', 'usb_protocol 0x1', 'usb_functionfs_mode 0x1'],
    ...['usb_max_packet_size 0x200', ...paths],
  ];
  writeFileSync(config, `${settings.join('\n')}\n`);
  await guest.sh(`mkdir ${GADGET} ${MOUNT}; cd ${GADGET}; mkdir configs/c.1 functions/ffs.umtp
    echo 0x1209 >idVendor; echo 0x0001 >idProduct
    ln -s functions/ffs.umtp configs/c.1; mount -t functionfs umtp ${MOUNT}`);
  const daemon = guest.launch('umtprd', ['-conf', config]);
  onTestFinished(async () => {
    await guest.sh(`echo >${GADGET}/UDC || :`);
    daemon.kill('SIGKILL');
    await daemon.ended.catch(() => {});
    await guest.sh(
      `umount ${MOUNT}; cd ${GADGET}; rm configs/c.1/ffs.umtp; rmdir functions/* configs/c.1 ${GADGET} ${MOUNT}`,
    );
    await untilOnBus(0);
  });
  await expect.poll(() => guest.sh(`ls ${MOUNT}`), PATIENTLY).toContain('ep3');
  await guest.sh(`ls /sys/class/udc | grep dummy | head -1 >${GADGET}/UDC`);
  await untilOnBus(1);
}

/** All that mtp-detect prints of a device, but for its place on the bus and the free space of a disk that is in use. */
const capabilities = (output: string) =>
  output
    .slice(output.indexOf('USB low-level info:'))
    .split('\n')
    .filter((line) => !/Bus location|Device number|FreeSpaceInBytes/.test(line));

test('the twin of uMTP-Responder has the same capabilities for mtp-detect, and the same files', async () => {
  await startUmtpResponder(sharedFolder({ 'a.txt': 'hello', 'Grüße.bin': content('b', 70_000) }));
  const profile = join(sharedFolder(), 'twin.xml');
  const inspection = await mtpsim('inspect', 'usb', '--tree', '--keep-personal', '-o', profile);
  expect(inspection.status, inspection.stderr).toBe(0);
  const original = await guest.sh('mtp-detect');

  const twin = await mtpsimHere(['run', '--profile', profile, '--', 'mtp-detect']);
  expect(original).toMatch(/Model: uMTP.*9805.*dc07: Object File Name.*StorageDescription: Card/is);
  expect(capabilities(twin.stdout)).toEqual(capabilities(original));
  expect(readFileSync(profile, 'utf8')).toMatch(
    /<File path="Grüße.bin" size="70KB"\/>\s*<File path="a.txt" size="5"\/>/,
  );
});

test('a stall, a slow answer and an unplugging are survived on a real bus', async () => {
  const faults = [
    'GetDevicePropDesc stall times=1',
    'GetStorageIDs delay=1500ms times=1',
    'GetStorageInfo disconnect times=1',
  ];
  const device = await startDevice(
    '--profile',
    'camera',
    '--transport',
    'gadget',
    ...faults.flatMap((rule) => ['--fault', rule]),
  );
  await device.arrive();
  const { status, stdout, stderr } = await mtpsim('inspect', 'usb');
  expect(status, stderr).toBe(0);
  expect(stderr.match(/^ {2}- Get.*/gm)).toEqual([
    expect.stringMatching(/GetDevicePropDesc was refused with TransactionCancelled \(1 of/),
  ]);
  expect(stdout).toMatch(/<Storage .*capacity=/);
});
