import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ALL, DeviceProperty, Event, Operation } from '../../src/index.ts';
import { bytes, open } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { answer, dataFor, dataOf, expectAnswers, heard, str } from './support.ts';

const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const ALL_44 = [...range(0x1001, 0x101c), ...range(0x95c1, 0x95c5), ...range(0x9801, 0x9808), 0x9810, 0x9811, 0x9820];

test('the generic device offers all 44 operations', async () => {
  const { initiator } = await open();
  expect((await initiator.deviceInfo()).operationsSupported.toSorted((a, b) => a - b)).toEqual(ALL_44);
});

test('DeviceInfo begins and ends with the bytes of §5.1.1', async () => {
  const { initiator } = await open();
  const info = await dataOf(initiator, Operation.GetDeviceInfo);
  const start = bytes(`6400 06000000 6400 ${str('microsoft.com: 1.0; ')} 0000 2c000000 0110 0210`);
  const end = bytes(['MtpSim', 'Generic MTP Device', '1.0', '1'.padStart(32, '0')].map(str).join(''));
  expect(info.subarray(0, start.length)).toEqual(start);
  expect(info.subarray(-end.length)).toEqual(end);
});

test('all but three operations need a session', async () => {
  const { initiator } = await open({}, { openSession: false });
  const free = [];
  for (const code of ALL_44)
    if ((await answer(initiator, code, [], dataFor(code))) !== 'SessionNotOpen') free.push(code);
  expect(free).toEqual([Operation.GetDeviceInfo, Operation.OpenSession, Operation.GetObjectPropsSupported]);
});

test('a parameter that an operation does not have is refused, unless it is 0', async () => {
  const { initiator } = await open();
  const takeFive: number[] = [Operation.GetObjectPropList, Operation.SendObjectPropList];
  for (const code of ALL_44.filter((each) => !takeFive.includes(each)))
    await expectAnswers(initiator, code, [[[0, 0, 0, 0, 1], 'ParameterNotSupported']], dataFor(code));
  expect(await answer(initiator, Operation.GetStorageIDs, [0, 0, 0, 0, 0])).toBe('OK');
});

test('an operation that is unknown, or that the profile leaves out, is not supported', async () => {
  const { initiator } = await open({ profile: 'android-phone' });
  for (const code of [0x9021, Operation.FormatStore, Operation.SendObjectPropList])
    expect(await answer(initiator, code, [], dataFor(code))).toBe('OperationNotSupported');
  expect(await answer(initiator, Operation.GetStorageIDs)).toBe('OK');
});

test('a response carries its transaction’s ID, in sequence or not, and 0xFFFFFFFF is no ID', async () => {
  const { initiator } = await open();
  const ask = (transactionId: number) => initiator.transact(Operation.GetStorageIDs, [], { transactionId });
  expect(await ask(0xffff_fffe)).toMatchObject({ code: 0x2001, transactionId: 0xffff_fffe });
  expect(await ask(0xffff_ffff)).toMatchObject({ code: 0x2004 });
});

test('a session has an ID other than 0, ends when closed, and can be opened again', async () => {
  const { initiator } = await open({}, { openSession: false });
  await expectAnswers(initiator, Operation.OpenSession, [
    [[0], 'InvalidParameter'],
    [[ALL - 1], 'OK'],
  ]);
  await expectAnswers(initiator, Operation.CloseSession, [
    [[], 'OK'],
    [[], 'SessionNotOpen'],
  ]);
  await initiator.openSession();
  expect(await answer(initiator, Operation.GetStorageIDs)).toBe('OK');
});

test('two connections may use the same session ID, and share nothing by it', async () => {
  const { initiator, device } = await open();
  const other = await device.connect();
  await initiator.sendObjectInfo({ filename: 'a', objectCompressedSize: 1 });
  expect(await answer(other, Operation.SendObject, [], bytes('00'))).toBe('NoValidObjectInfo');
  await other.closeSession();
  expect(await answer(initiator, Operation.SendObject, [], bytes('00'))).toBe('OK');
});

test('a handle names the same object on every connection and after reconnecting, and is never reused', async () => {
  const { initiator, device, reconnect } = await open({ files: { 'a/b.txt': 'b' } });
  const [kept, deleted] = [await initiator.find('a/b.txt'), await initiator.upload('c.txt', 'c')];
  await initiator.delete(deleted);
  await initiator.close();
  const again = await reconnect();
  expect([await again.find('a/b.txt'), await (await device.connect()).find('a/b.txt')]).toEqual([kept, kept]);
  expect([kept, deleted]).not.toContain(await again.upload('c.txt', 'c'));
});

test('ResetDevice closes every session, tells the others, and keeps properties and content', async () => {
  const { initiator, device } = await open({ files: { a: 'a' } });
  await initiator.setDeviceProperty(DeviceProperty.Volume, 7);
  const other = await device.connect();
  await initiator.request(Operation.ResetDevice);
  expect(await other.nextEvent()).toMatchObject({ code: Event.DeviceReset, params: [] });
  for (const each of [initiator, other]) {
    expect(await answer(each, Operation.GetStorageIDs)).toBe('SessionNotOpen');
    await each.openSession();
  }
  expect(await heard(initiator, other)).toEqual([]);
  expect(await initiator.deviceProperty(DeviceProperty.Volume)).toBe(7);
  expect(await initiator.handles()).toHaveLength(1);
});

test('PowerDown is answered, then drops every link, and the device can be reached again', async () => {
  const { initiator, device, reconnect } = await open();
  const other = await device.connect();
  expect(await answer(initiator, Operation.PowerDown)).toBe('OK');
  await Promise.all([initiator.closed, other.closed]);
  expect(await answer(await reconnect(), Operation.GetStorageIDs)).toBe('OK');
});

test('SelfTest fails once a store’s folder has gone, and knows only the default test', async () => {
  const root = folder();
  const { initiator } = await open({ stores: [root] });
  await expectAnswers(initiator, Operation.SelfTest, [
    [[0], 'OK'],
    [[0x8001], 'ParameterNotSupported'],
  ]);
  rmSync(root, { recursive: true });
  expect(await answer(initiator, Operation.SelfTest)).toBe('SelfTestFailed');
});
