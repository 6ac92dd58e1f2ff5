import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder } from '../support/folders.ts';
import { attach, hex, profileWith } from './host.ts';

const DEVICE = '80 06 0001 0000 ff00';
const CONFIGURATION = '80 06 0002 0000 ff00';
const QUALIFIER = '80 06 0006 0000 ff00';
const OTHER_SPEED = '80 06 0007 0000 ff00';
const BOS = '80 06 000f 0000 ff00';
const OS_STRING = '80 06 ee03 0000 ff00';
const COMPATIBLE_ID = 'c0 01 0000 0400 ff00';

const FULL_SPEED_INTERFACE = '09 04 00 00 03 060101 04  07 05 81 02 4000 00  07 05 01 02 4000 00  07 05 82 03 1c00 04';
const utf16 = (text: string) => Buffer.from(text, 'utf16le').toString('hex');

test('at full speed the bulk packets hold 64 bytes, and there is no qualifier (pitfall 4)', async () => {
  const { host } = await attach({ usbSpeed: 'full' });
  expect(await host.control(DEVICE)).toBe(hex('12 01 0002 000000 40 6b1d 0001 0001 01 02 03 01'));
  expect(await host.control(CONFIGURATION)).toBe(hex(`09 02 2700 01 01 00 c0 30 ${FULL_SPEED_INTERFACE}`));
  for (const request of [QUALIFIER, OTHER_SPEED, BOS]) expect(await host.control(request)).toBe('stall');
});

test('at high speed they hold 512 bytes, and the device describes itself at full speed too', async () => {
  const { host } = await attach();
  expect(await host.control(DEVICE)).toBe(hex('12 01 0002 000000 40 6b1d 0001 0001 01 02 03 01'));
  expect(await host.control(CONFIGURATION)).toBe(
    hex(`09 02 2700 01 01 00 c0 30  09 04 00 00 03 060101 04
         07 05 81 02 0002 00  07 05 01 02 0002 00  07 05 82 03 1c00 06`),
  );
  expect(await host.control(QUALIFIER)).toBe(hex('0a 06 0002 000000 40 01 00'));
  expect(await host.control(OTHER_SPEED)).toBe(hex(`09 07 2700 01 01 00 c0 30 ${FULL_SPEED_INTERFACE}`));
  expect(await host.control(BOS)).toBe('stall');
});

test('at super speed each endpoint has a companion, and there is a BOS in place of the qualifier', async () => {
  const { host } = await attach({ usbSpeed: 'super' });
  expect(await host.control(DEVICE)).toBe(hex('12 01 2003 000000 09 6b1d 0001 0001 01 02 03 01'));
  expect(await host.control(CONFIGURATION)).toBe(
    hex(`09 02 3900 01 01 00 c0 0c  09 04 00 00 03 060101 04
         07 05 81 02 0004 00  06 30 0f 00 0000
         07 05 01 02 0004 00  06 30 0f 00 0000
         07 05 82 03 1c00 06  06 30 00 00 1c00`),
  );
  expect(await host.control(BOS)).toBe(hex('05 0f 1600 02  07 10 02 02000000  0a 10 03 00 0e00 01 0a ff07'));
  for (const request of [QUALIFIER, OTHER_SPEED]) expect(await host.control(request)).toBe('stall');
});

test('a descriptor is cut to the length asked for, and one that does not exist is stalled', async () => {
  const { host } = await attach();
  expect(await host.control('80 06 0001 0000 0800')).toBe(hex('12 01 0002 000000 40'));
  expect(await host.control('80 06 0002 0000 0400')).toBe(hex('09 02 2700'));
  expect(await host.control('80 06 0002 0000 0000')).toBe('');
  for (const value of ['0102', '0503', '0004', '0005', '000a'])
    expect(await host.control(`80 06 ${value} 0000 ff00`), value).toBe('stall');
});

test('the strings are the languages, the manufacturer, the product, the serial number and the interface', async () => {
  const { host } = await attach({ serial: 'AB1' });
  const string = (index: number) => host.control(`80 06 0${index}03 0904 ff00`);
  expect(await string(0)).toBe('04030904');
  expect(await string(1)).toBe(`0e03${utf16('MtpSim')}`);
  expect(await string(2)).toBe(`2603${utf16('Generic MTP Device')}`);
  expect(await string(3)).toBe(hex('08 03 4100 4200 3100'));
  expect(await string(4)).toBe(hex('08 03 4d00 5400 5000'));
});

test('an empty string has no index, and a long one is cut between characters', async () => {
  const { host } = await attach({ profile: profileWith(`<Usb manufacturer="" product="${'x'.repeat(125)}😀"/>`) });
  expect((await host.control(DEVICE)).slice(-8)).toBe('00020301');
  expect(await host.control('80 06 0103 0904 ff00')).toBe('stall');
  expect(await host.control('80 06 0203 0904 ff00')).toBe(`fc03${'7800'.repeat(125)}`);
});

test("a profile's IDs, version and device class are in the descriptors, and version 2.1 brings a BOS", async () => {
  const usb = '<Usb vendorId="04e8" productId="6860" release="0419" usbVersion="0210" deviceClass="EF 02 01"/>';
  const { host } = await attach({ profile: profileWith(usb) });
  expect(await host.control(DEVICE)).toBe(hex('12 01 1002 ef0201 40 e804 6068 1904 01 02 03 01'));
  expect(await host.control(QUALIFIER)).toBe(hex('0a 06 1002 ef0201 40 01 00'));
  expect(await host.control(BOS)).toBe(hex('05 0f 0c00 01  07 10 02 02000000'));
});

test("a profile's packet size holds at the profile's speed, and at no other", async () => {
  const profile = profileWith('<Usb speed="full" packetSize="32"/>');
  const bulkEndpoints = async (options: Parameters<typeof attach>[0]) =>
    (await (await attach(options)).host.control(CONFIGURATION)).slice(36, 64);
  const atHighSpeed = hex('07 05 81 02 0002 00  07 05 01 02 0002 00');
  expect(await bulkEndpoints({ profile })).toBe(hex('07 05 81 02 2000 00  07 05 01 02 2000 00'));
  expect(await bulkEndpoints({ profile, usbSpeed: 'high' })).toBe(atHighSpeed);
  const faster = `<DeviceProfile version="1" extends="${profile}"><Usb speed="high"/></DeviceProfile>`;
  expect(await bulkEndpoints({ profile: join(folder({ 'faster.xml': faster }), 'faster.xml') })).toBe(atHighSpeed);
});

test('a packet size that the speed does not allow is refused', async () => {
  await expect(attach({ profile: profileWith('<Usb speed="full" packetSize="512"/>') })).rejects.toThrow(
    /packetSize.*64/,
  );
});

test.each([
  ['', '000000', true],
  ['ReportPTPClassDescriptor=1', '060101', true],
  ['ReportMSOSDescriptor=0', '000000', false],
  ['ReportPTPClassDescriptor=1\nReportMSOSDescriptor=0', '060101', false],
])('[USBTransport] %j gives the class %s, and OS descriptors: %s', async (keys, triple, hasOsDescriptors) => {
  const config = join(folder({ 'MtpSim.ini': `[USBTransport]\n${keys}\n` }), 'MtpSim.ini');
  const { host } = await attach({ config });
  expect((await host.control(CONFIGURATION)).slice(28, 34)).toBe(triple);
  const answers = [await host.control(OS_STRING), await host.control(COMPATIBLE_ID)];
  expect(answers.map((answer) => answer !== 'stall')).toEqual([hasOsDescriptors, hasOsDescriptors]);
});

test('the OS descriptors say that interface 0 is MTP', async () => {
  const { host } = await attach();
  const header = '28000000 0001 0400 01 00000000000000';
  expect(await host.control(OS_STRING)).toBe(hex('12 03 4d00 5300 4600 5400 3100 3000 3000 01 00'));
  expect(await host.control('c0 01 0000 0400 1000')).toBe(hex(header));
  expect(await host.control(COMPATIBLE_ID)).toBe(hex(`${header} 00 01 4d54500000000000 0000000000000000 000000000000`));
  expect(await host.control('c1 01 0000 0500 ff00')).toBe(hex('0a000000 0001 0500 0000'));
  expect(await host.control('c0 01 0000 0700 ff00')).toBe('stall');
  expect(await host.control('c0 02 0000 0400 ff00')).toBe('stall');
});
