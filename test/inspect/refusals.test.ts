import { describe, expect, test } from 'vitest';
import { inspect } from '../../src/initiator/inspect/inspect.ts';
import { Operation, plugin, Response } from '../../src/plugin.ts';
import { DeviceProperty, Format, ObjectProperty } from '../../src/protocol/codes.ts';
import { start } from '../support/devices.ts';
import { inspected, ROUTES } from './support.ts';

const profile = 'android-phone';
const files = { 'DCIM/a.jpg': 'aa', 'DCIM/b.jpg': 'b', 'c.txt': 'ccc' };
const pathsOf = ({ profile }: Awaited<ReturnType<typeof inspected>>) =>
  profile.storages[0]?.content?.map(({ path }) => path);

test.each([
  'GetStorageIDs',
  'GetStorageInfo',
  'GetDevicePropDesc',
  'GetDevicePropValue',
  'GetObjectPropsSupported',
  'GetObjectPropDesc',
  'GetInterdependentPropDesc',
])('a device that always refuses %s gets a twin that does too', async (operation) => {
  const first = await inspected({ faults: [`${operation} respond=AccessDenied`] });
  expect(first.notes).toContainEqual(expect.stringMatching(`^${operation} was refused with AccessDenied`));
  expect(first.xml.match(/<Reply /g)).toHaveLength(1);
  expect((await inspected({ profile: first.file })).xml).toBe(first.xml);
});

test('one refused description costs nothing else, and its value is still read', async () => {
  const faults = ['GetDevicePropDesc respond=GeneralError param1=0xD402'];
  const { profile: twin, xml } = await inspected({ profile, faults, friendlyName: 'Mine' }, { keepPersonal: true });
  expect(xml).toContain('<Reply operation="GetDevicePropDesc" params="0xD402" response="GeneralError"/>');
  expect(twin.deviceProperties.find(({ code }) => code === DeviceProperty.DeviceFriendlyName)?.currentValue).toBe(
    'Mine',
  );
  expect(twin.formats).toEqual((await inspected({ profile })).profile.formats);
});

test('a description that cannot be read is repeated by the twin byte for byte', async () => {
  const faults = ['GetObjectPropDesc truncate at=3 param1=0xDC01 param2=0x3000'];
  const { file, notes } = await inspected({ profile, faults });
  expect(notes[0]).toMatch(/^GetObjectPropDesc gave a dataset that cannot be read \(1 of \d+\)/);
  const twin = await (await start({ profile: file })).device.connect();
  const { data } = await twin.request(Operation.GetObjectPropDesc, [ObjectProperty.StorageID, Format.Undefined]);
  expect(data.toString('hex')).toBe('01dc06');
});

describe.each(['ptpip', 'usb'] as const)('over %s', (route) => {
  test.each(['respond=DeviceBusy times=2', 'disconnect times=1'])('a passing "%s" leaves no trace', async (effect) => {
    const { xml, device } = await inspected({ profile, faults: [`GetObjectPropDesc ${effect} skip=5`] }, { route });
    expect(device.transactions.some(({ injected }) => injected.length > 0)).toBe(true);
    expect(xml).toBe((await inspected({ profile }, { route })).xml);
  });

  test('an operation that always costs the link is given up', async () => {
    const {
      notes,
      device,
      profile: twin,
    } = await inspected({ profile, faults: ['GetObjectPropDesc disconnect'] }, { route });
    expect(notes[0]).toMatch(/^GetObjectPropDesc got no answer \((\d+) of \1\)/);
    expect(device.transactions.filter(({ operation }) => operation === 'GetObjectPropDesc')).toHaveLength(3);
    expect(twin.storages[0]?.capacity).toBeGreaterThan(0);
  });
});

test('a query that hangs is asked again on a new link', async () => {
  const { profile: twin } = await inspected(
    { profile: 'camera', faults: ['GetStorageInfo hang times=1'] },
    { patience: 1000 },
  );
  expect(twin.storages[0]?.capacity).toBeGreaterThan(0);
});

test('a stall is noted, and the twin does not repeat it', async () => {
  const { notes, xml } = await inspected({ profile, faults: ['GetDevicePropDesc stall times=1'] }, { route: 'usb' });
  expect(notes[0]).toMatch(/^GetDevicePropDesc was refused with TransactionCancelled \(1 of/);
  expect(xml).not.toContain('<Reply');
});

test('a session that another program left open is replaced', async () => {
  const { device } = await start({ profile });
  const opened = await ROUTES.usb(device);
  await opened.client.transact(Operation.OpenSession, [9]);
  expect((await inspect(async () => opened)).notes).toEqual(['Serial numbers and personal names are made up.']);
});

test.each([
  ['OpenSession', 'the device refuses a session with AccessDenied'],
  ['GetDeviceInfo', 'the device does not describe itself: GetDeviceInfo was refused with AccessDenied'],
])('without %s there is no profile, and the message says why', async (operation, message) => {
  await expect(inspected({ faults: [`${operation} respond=AccessDenied`] })).rejects.toThrow(message);
});

test.each([
  ['GetObjectHandles respond=InvalidObjectHandle param3=0xFFFFFFFF', ['DCIM/a.jpg', 'DCIM/b.jpg', 'c.txt']],
  ['GetObjectInfo respond=AccessDenied path=DCIM/a.jpg', ['DCIM/b.jpg', 'c.txt']],
  ['GetObjectInfo disconnect path=DCIM/b.jpg', ['DCIM/a.jpg', 'c.txt']],
])('the tree survives "%s"', async (fault, paths) => {
  const result = await inspected({ profile, files, faults: [fault] }, { tree: true });
  expect(pathsOf(result)).toEqual(paths);
  expect(result.notes[0]).toContain(fault.split(' ')[0]);
  expect(result.xml).not.toContain('<Reply');
});

const rewriting = (rewrite: (info: Buffer) => Buffer) =>
  plugin('rewrite', (device) =>
    device.intercept(async ({ code }, next) => {
      const reply = await next();
      const isInfo = code === Operation.GetObjectInfo && reply.code === Response.OK;
      return isInfo ? { ...reply, data: rewrite(Buffer.from(reply.data as Uint8Array)) } : reply;
    }),
  );

test.each([
  ['has a 64-bit size', (info: Buffer) => Buffer.concat([info.subarray(0, 12), Buffer.alloc(4), info.subarray(12)])],
  ['names no parent', (info: Buffer) => info.fill(0, 38, 42)],
])('the tree is whole where ObjectInfo %s', async (_, rewrite) => {
  const result = await inspected({ profile, files, plugins: [rewriting(rewrite)] }, { tree: true });
  expect(pathsOf(result)).toEqual(['DCIM/a.jpg', 'DCIM/b.jpg', 'c.txt']);
});

test('a name that no store can hold is left out and counted', async () => {
  const plugins = [rewriting((info) => (info[53] === 'c'.charCodeAt(0) ? info.fill('/', 53, 54) : info))];
  const result = await inspected({ profile, files, plugins }, { tree: true });
  expect(pathsOf(result)).toEqual(['DCIM/a.jpg', 'DCIM/b.jpg']);
  expect(result.notes).toContainEqual(expect.stringMatching(/left out.*\(1\)/));
});
