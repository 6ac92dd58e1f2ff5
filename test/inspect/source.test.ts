import type { UsbDevice } from 'usb/index.js';
import { expect, onTestFinished, test } from 'vitest';
import { chooseDevice } from '../../src/initiator/host-usb.ts';
import { openSource } from '../../src/initiator/source.ts';
import { start } from '../support/devices.ts';

test('a PTP/IP source gives a client with no session yet', async () => {
  const { device } = await start({ transport: 'ptpip' });
  const { client, usb } = await openSource(`PTPIP://127.0.0.1:${device.ptpip?.port}`);
  onTestFinished(() => client.close());
  expect(usb).toBeUndefined();
  await expect(client.storageIds()).rejects.toThrow('SessionNotOpen');
});

test.each([
  ['phone', /"phone" names no device; use usb, usb:VID:PID.*ptpip:\/\/HOST:PORT/],
  ['', /names no device/],
  ['usb:18d1', /needs a vendor ID and a product ID/],
  ['usb:1:2:3', /needs a vendor ID and a product ID/],
  ['usb:18d1:phone', /the product ID "phone" is not a hex number/],
  ['usb:12345:1', /the vendor ID "12345" is too large/],
  ['ptpip:127.0.0.1', /is not a device's address/],
])('the source %j is refused as bad input', async (text, message) => {
  await expect(openSource(text)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});

const endpoints = [
  { type: 'bulk', direction: 'in' },
  { type: 'bulk', direction: 'out' },
  { type: 'interrupt', direction: 'in' },
];

const listed = (productId: number, productName: string, interfaceClass: number) =>
  ({
    vendorId: 0x1234,
    productId,
    productName,
    configurations: [{ interfaces: [{ alternates: [{ interfaceClass, endpoints }] }] }],
  }) as unknown as UsbDevice;

const [camera, phone, adapter] = [listed(1, 'Camera', 6), listed(2, 'Phone', 6), listed(3, 'Ethernet', 0xff)];

const forbidden = {
  vendorId: 0x1234,
  productId: 4,
  get configurations() {
    throw new Error('permission denied');
  },
} as unknown as UsbDevice;

test('a USB device that does not say it is MTP is taken only when named', () => {
  expect(chooseDevice([adapter, forbidden, camera], undefined).productName).toBe('Camera');
  expect(chooseDevice([adapter, camera], { vendorId: 0x1234, productId: 3 }).productName).toBe('Ethernet');
  expect(() => chooseDevice([adapter, forbidden], undefined)).toThrow(
    /no MTP device.*if named: usb:1234:0003 \(Ethernet\).*not be opened: usb:1234:0004 \(permission denied\)/,
  );
});

test('of several USB devices, none is taken by chance', () => {
  expect(() => chooseDevice([camera, phone], undefined)).toThrow('usb:1234:0001 (Camera), usb:1234:0002 (Phone)');
});
