// A Vitest test of a WebUSB initiator. Put your own in the place of `download`.
import { connect, startDevice } from 'mtpsim';
import { afterEach, beforeEach, expect, it } from 'vitest';

async function download(usb, path) {
  const initiator = await connect(await usb.requestDevice({ filters: [] }));
  try {
    const handle = await initiator.find(path);
    return String(await initiator.download(handle).catch(() => initiator.download(handle)));
  } finally {
    await initiator.close();
  }
}

let device;
beforeEach(async () => {
  device = await startDevice({ profile: 'android-phone', files: { 'Download/a.txt': 'hello' } });
});
afterEach(() => device.stop());

it('tries again when the device is busy', async () => {
  await device.fault('GetObject respond=DeviceBusy times=1');
  expect(await download(device.webusb(), 'Download/a.txt')).toBe('hello');
  const downloads = device.transactions.filter(({ operation }) => operation === 'GetObject');
  expect(downloads.map(({ response }) => response)).toEqual(['DeviceBusy', 'OK']);
});

it('fails when the cable is pulled', async () => {
  await device.fault('GetObject disconnect at=2');
  await expect(download(device.webusb(), 'Download/a.txt')).rejects.toThrow();
});
