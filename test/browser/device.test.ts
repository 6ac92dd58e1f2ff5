import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DeviceProperty, Event } from '../../src/index.ts';
import { serve } from '../support/command.ts';
import { folder } from '../support/folders.ts';
import { button, eventually, gphoto2For, openPanel, textOf, visit } from './support.ts';

test('shows the identity, the storages with their fill, and initiators as they come and go', async () => {
  const { device, page } = await openPanel('device', {
    serial: 'ABC',
    stores: [{ capacity: '1MB', generate: 'a.bin 250KB' }],
  });
  await textOf(page.getByRole('region', { name: 'Identity' })).toMatch(/Serial number\s+ABC\s+Profile\s+generic/);
  await textOf(page.getByRole('region', { name: 'Storages' })).toContain('250.0 kB used, 750.0 kB free of 1.0 MB');
  expect(await page.getByRole('progressbar').evaluate((bar: HTMLProgressElement) => bar.position)).toBe(0.25);

  const initiators = page.getByRole('region', { name: 'Initiators' });
  const initiator = await device.connect();
  await textOf(initiators).toMatch(/c1 direct.*session 1/s);
  await initiator.close();
  await textOf(initiators).toContain('No initiator is connected.');
});

test("says that a store's folder is missing, until it is back", async () => {
  const around = folder({ 'store/a': 'a' });
  const { page } = await openPanel('device', { stores: [`${around}/store`] });
  const storage = page.getByRole('group', { name: 'Storage 0x00010001' });
  await textOf(storage).toContain('write-through');
  renameSync(`${around}/store`, `${around}/away`);
  await textOf(storage).toMatch(/folder missing.*Unavailable until its folder is back/s);
  renameSync(`${around}/away`, `${around}/store`);
  await textOf(storage).toMatch(/write-through.* free of /s);
});

test('unplugs, locks and ejects, as gphoto2 sees', async () => {
  const { device, page, gphoto2 } = await openPanel('device', { files: { 'a.txt': 'a' } });
  const isListed = async () => (await gphoto2('--list-files')).stdout.includes('a.txt');
  for (const [away, back] of [
    ['Unplug', 'Plug in'],
    ['Lock', 'Unlock'],
    ['Eject', 'Insert'],
  ] as const) {
    await button(page, away).click();
    await button(page, back).waitFor();
    expect(await isListed(), away).toBe(false);
    await button(page, back).click();
    await button(page, away).waitFor();
    expect(await isListed(), back).toBe(true);
  }
  const initiator = await device.connect();
  await button(page, 'Restart').click();
  await initiator.closed;
});

test('switches transport, and keeps the last one', async () => {
  const { device, page } = await openPanel('device', { announce: false });
  const { port } = device.ptpip!;
  const transports = page.getByRole('region', { name: 'Transports' });
  await transports.getByLabel('usbip').click();
  await textOf(transports).toContain('busid=1-1');
  await transports.getByLabel('ptpip').click();
  await eventually(async () => (await device.status()).transports).toEqual(['usbip']);
  await textOf(transports).not.toContain(`:${port}`);
  await transports.getByLabel('usbip').click();
  await textOf(page.getByRole('alert')).toContain('at least one');
  await eventually(() => transports.getByLabel('usbip').isChecked()).toBe(true);
});

test('edits device properties by their forms, and sets a value outside one only on request', async () => {
  const { device, page } = await openPanel('device');
  const initiator = await device.connect();
  const battery = page.getByRole('spinbutton', { name: 'BatteryLevel' });
  await battery.fill('40');
  await battery.press('Enter');
  expect((await initiator.nextEvent(Event.DevicePropChanged)).params).toEqual([DeviceProperty.BatteryLevel]);
  expect(await initiator.deviceProperty(DeviceProperty.BatteryLevel)).toBe(40);

  await battery.fill('101');
  await battery.press('Enter');
  await textOf(page.getByRole('alert')).toContain('use 0 to 100');
  await eventually(() => battery.inputValue()).toBe('40');
  await button(page, 'Set anyway').click();
  await eventually(() => initiator.deviceProperty(DeviceProperty.BatteryLevel)).toBe(101);

  await page.getByRole('combobox', { name: 'PlaybackRate' }).selectOption('1000');
  await eventually(() => initiator.deviceProperty(DeviceProperty.PlaybackRate)).toBe(1000);

  await initiator.setDeviceProperty(DeviceProperty.DeviceFriendlyName, 'From the initiator');
  await eventually(() => page.getByLabel('DeviceFriendlyName').inputValue()).toBe('From the initiator');
});

test('says when the device has gone, and finds its next run', async () => {
  const env = { XDG_STATE_HOME: folder() };
  const first = await serve(['--ui'], { env });
  const page = await visit(`${first.ready.ui}#trace`);
  await textOf(page.getByLabel('State')).toBe('No initiator');
  first.child.kill();
  await first.ended;
  await textOf(page.getByRole('alert')).toContain('The device has gone');

  const { ready } = await serve(['--ui'], { env });
  await page.waitForURL(`${ready.ui}#trace`);
  await gphoto2For(ready)('--summary');
  await textOf(page.getByRole('listbox')).toContain('GetDeviceInfo');
});

test('catches up after a break in the connection', async () => {
  const { device, page } = await openPanel('browser', { files: { 'a.txt': 'a' } });
  await page.getByRole('treeitem', { name: 'a.txt' }).waitFor();
  await page.context().setOffline(true);
  await textOf(page.getByLabel('State')).toBe('Gone');
  await device.command('mv a.txt b.txt');
  await page.context().setOffline(false);
  await page.getByRole('treeitem', { name: 'b.txt' }).waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('changes panel and reaches the filter by keyboard, and follows the colour scheme', async () => {
  const { page } = await openPanel('device');
  await button(page, 'Unplug').waitFor();
  await page.keyboard.press('3');
  await page.getByRole('main', { name: 'Trace' }).waitFor();
  await page.keyboard.type('/12');
  expect(await page.getByRole('searchbox').inputValue()).toBe('12');

  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await background()).toBe('rgb(255, 255, 255)');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await background()).toBe('rgb(30, 31, 34)');
});
