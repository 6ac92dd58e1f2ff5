import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connect, type DeviceOptions, Response, startBus, startDevice } from '../../src/index.ts';
import { plugin } from '../../src/plugin.ts';
import { mtpsim, serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { importDevice } from '../support/usbip-host.ts';

const SERIAL = '0000000000000000000000000000000';

async function onBus(...all: DeviceOptions[]) {
  const bus = await startBus();
  onTestFinished(() => bus.stop());
  const devices = await Promise.all(all.map((options) => startDevice({ bus, ...options })));
  return { bus, devices };
}

test('WebUSB shows each device with its own serial number and files, and a file can go from one to the other', async () => {
  const { bus, devices } = await onBus({ files: { a: 'bytes' } }, {}, { serial: 'mine' });
  const found = await bus.webusb().getDevices();
  expect(found.map(({ serialNumber }) => serialNumber)).toEqual([`${SERIAL}1`, `${SERIAL}2`, 'mine']);
  const chosen = await devices[0]!.webusb().requestDevice({ filters: [{ serialNumber: `${SERIAL}2` }] });
  const [from, to] = [await connect(found[0]!), await connect(chosen)];
  await to.upload('copy', await from.download(await from.find('a')));
  expect([String(await devices[1]!.cat('copy')), (await to.deviceInfo()).serialNumber]).toEqual([
    'bytes',
    `${SERIAL}2`,
  ]);
});

test('a device comes and goes without disturbing the others, and the next takes its port', async () => {
  const { bus, devices } = await onBus({}, { serial: 'second' });
  const usb = bus.webusb();
  const events: string[] = [];
  for (const type of ['connect', 'disconnect'] as const)
    usb.addEventListener(type, ({ device }) => events.push(`${type} ${device.serialNumber}`));
  const initiator = await connect((await usb.getDevices())[0]!);
  await devices[1]!.restart();
  await devices[1]!.stop();
  const third = await startDevice({ bus, serial: 'third' });
  expect(await initiator.handles()).toEqual([]);
  expect((await third.status()).bus).toMatchObject([{ port: 1 }, { port: 2, serialNumber: 'third', plugged: true }]);
  expect(events).toEqual(['disconnect second', 'connect second', 'disconnect second', 'connect third']);

  await bus.stop();
  expect(await usb.getDevices()).toEqual([]);
  await expect(third.ls()).rejects.toThrow('has been stopped');
  await expect(startDevice({ bus })).rejects.toThrow('this bus has been stopped');
});

test('a bus has 31 ports, and a start that fails gives its own back', async () => {
  const { bus } = await onBus(...Array(30).fill({}));
  await expect(startDevice({ bus, faults: ['nonsense'] })).rejects.toThrow('unknown operation');
  await startDevice({ bus });
  await expect(startDevice({ bus })).rejects.toThrow('a bus has 31 ports');
  expect(new Set((await bus.webusb().getDevices()).map(({ serialNumber }) => serialNumber)).size).toBe(31);
  await expect(startDevice({ bus: startBus() as never })).rejects.toThrow('`await startBus()`');
});

test('a bus that stops under a starting device refuses that start, and leaves nothing of it running', async () => {
  const { bus } = await onBus();
  const controlPath = join(folder({}), 'control');
  let hasStopped = false;
  const late = plugin('late', (device) => device.onStop(() => (hasStopped = true)));
  const starting = startDevice({ bus, controlPath, plugins: [late] });
  await Promise.all([expect(starting).rejects.toThrow('this bus has been stopped'), bus.stop()]);
  expect([hasStopped, existsSync(controlPath)]).toEqual([true, false]);
  await expect(bus.environment()).rejects.toThrow('this bus has been stopped');
});

test('a warning names its device, unless that is the first', async () => {
  const faults = ['GetObject hang', 'GetThumb hang device=2'];
  const { device, warnings } = await start({ addDevices: ['camera'], faults });
  await device.stop();
  expect(warnings.toSorted()).toEqual([
    'device 2: the fault rule "GetThumb hang" never fired',
    'the fault rule "GetObject hang" never fired',
  ]);
});

test('USB/IP exports each device under its own bus ID, to a client of its own', async () => {
  const { device } = await start({ transport: 'usbip', announce: false, addDevices: ['camera'] });
  const reach = async (busid: string) => connect(await importDevice({ ...device.usbip!, busid }));
  const [first, second] = [await reach('1-1'), await reach('1-2')];
  expect((await first.deviceInfo()).model).not.toBe((await second.deviceInfo()).model);
  await device.unplug();
  await expect(first.deviceInfo()).rejects.toThrow();
  expect(await second.storageIds()).toHaveLength(1);
});

describe('a command that names a device', () => {
  test.each<[string, object?]>([
    ['lock device=2'],
    ['device=camera lock'],
    ['lock DEVICE=camera'],
    ['lock', { device: 2 }],
  ])('goes to that one: %s %j', async (line, params) => {
    const { devices } = await onBus({}, { profile: 'camera' });
    await devices[0]!.command(line, params as never);
    expect([(await devices[0]!.status()).locked, (await devices[1]!.status()).locked]).toEqual([false, true]);
  });

  test('is refused if no device, or several, have that name', async () => {
    const { devices } = await onBus({}, {});
    const known = 'the bus has 1 (generic), 2 (generic)';
    await expect(devices[0]!.command('ls device=3')).rejects.toThrow(`there is no device "3"; ${known}`);
    await expect(devices[0]!.command('ls device=generic')).rejects.toThrow(`several devices are "generic"; ${known}`);
  });

  test('is refused once that device has left, and does not fall to the one that remains', async () => {
    const { devices } = await onBus({}, {});
    await devices[1]!.stop();
    await expect(devices[0]!.command('add a device=2')).rejects.toThrow('there is no device "2"');
    expect(await devices[0]!.command('ls device=1')).toEqual([]);
  });

  test('is only text to a device that was started alone', async () => {
    const { device } = await start();
    await device.command('device=1 add a device=2');
    expect(String(await device.cat('a'))).toBe('device=2');
  });
});

test('fault rules, a scenario and the trace file reach an added device', async () => {
  const scenario = `
steps:
  - add note hello device=2
  - { device: camera, on: GetStorageIDs, at: response, do: [lock, eject device=1] }
expect:
  - { device: 2, transaction: GetStorageIDs, times: 1 }
  - { transaction: GetStorageIDs, times: 0 }
  - { device: 2, file: note, text: hello }`;
  const home = folder({ 's.yaml': scenario });
  const traceFile = join(home, 'trace.jsonl');
  const faults = ['GetNumObjects respond=DeviceBusy device=2'];
  const { device } = await start({ addDevices: ['camera'], scenario: join(home, 's.yaml'), faults, traceFile });
  const found = await device.webusb().getDevices();
  const [first, second] = [await connect(found[0]!), await connect(found[1]!)];
  const count = async (initiator: typeof first) => (await initiator.transact(0x1006, [0xffff_ffff])).code;
  expect([await count(first), await count(second)]).toEqual([Response.OK, Response.DeviceBusy]);
  await second.storageIds();
  expect(await second.transact(0x1005, [0x1_0001])).toMatchObject({ code: Response.StoreNotAvailable });
  expect((await device.status()).stores[0]).toMatchObject({ inserted: false });
  await device.command('unlock device=2');
  await device.stop();

  expect((await device.report()).map(({ status }) => status)).toEqual(Array(5).fill('passed'));
  const records = readFileSync(traceFile, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(records.filter(({ code }) => code === 0x1006).map((record) => record.device)).toEqual([undefined, 2]);
  expect(await mtpsim(['check', join(home, 's.yaml')])).toMatchObject({ status: 0, stderr: '' });
});

test('serve lists an added device from an INI file, and ctl reaches it', async () => {
  const home = folder({ 'second.ini': '[Device]\nSerialNumber=two\n[Store0]\nRoot Path=files', 'files/a.txt': 'mine' });
  const flags = ['--transport', 'usbip', '--usbip-port', '0', '--no-announce', '--control'];
  const { ready, env, output } = await serve([...flags, '--add-device', join(home, 'second.ini')]);
  expect(ready.bus[1]).toEqual({ port: 2, profile: 'generic', serialNumber: 'two', plugged: true });
  const ctl = (...words: string[]) => mtpsim(['ctl', ...words], { env });
  expect(await ctl('--device', 'two', 'cat', 'a.txt')).toMatchObject({ stdout: 'mine', status: 0 });
  expect(await ctl('quit', 'device=2')).toMatchObject({ status: 0 });
  await expect
    .poll(async () => JSON.parse((await ctl('--json', 'status')).stdout).bus, { timeout: 60_000 })
    .toBeUndefined();
  expect(output.stderr).toBe('');
});
