import { describe, expect, test, vi } from 'vitest';
import { CommandError, Operation } from '../../src/index.ts';
import { fakeClock } from '../conformance/support.ts';
import { start } from '../support/devices.ts';
import { watched } from './support.ts';

describe('wait', () => {
  test('blocks until a matching transaction has ended', async () => {
    const { device, initiator } = await watched();
    const waiting = device.wait('get_object', { path: 'dir/**' });
    await initiator.download(await initiator.find('a.txt'));
    await initiator.download(await initiator.find('dir/b.txt'));
    expect(await waiting).toMatchObject({ operation: 'GetObject', path: 'dir/b.txt', response: 'OK', bytesSent: 1 });
  });

  test('takes each transaction once, whether it is past or to come', async () => {
    const { device, initiator } = await watched();
    await initiator.objectInfo(1);
    const waits = [1, 2, 3].map(() => device.wait(Operation.GetObjectInfo));
    for (const handle of [2, 3]) await initiator.objectInfo(handle);
    expect((await Promise.all(waits)).map(({ params }) => params)).toEqual([[1], [2], [3]]);
    await expect(device.wait('GetObjectInfo', { timeout: 0 })).rejects.toThrow('timed out');
  });

  test('selects by parameter, response and sequence', async () => {
    const { device, initiator } = await watched();
    for (const handle of [1, 99, 2, 3]) await initiator.transact(Operation.GetObjectInfo, [handle]);
    const failed = await device.wait('*', { response: 'InvalidObjectHandle' });
    expect(failed.params).toEqual([99]);
    expect((await device.wait('GetObjectInfo', { param1: 3 })).params).toEqual([3]);
    expect((await device.wait('*', { after: failed.sequence, response: 0x2001 })).params).toEqual([2]);
  });

  test.each([
    ['wait GetObject', 10_000],
    ['wait GetObject timeout=2min', 120_000],
  ])('`%s` fails after %i ms', async (line, milliseconds) => {
    const clock = fakeClock();
    const { device } = await start({ clock });
    const waiting = device.command(line).catch((error) => error);
    expect(await clock.advance()).toBe(milliseconds);
    expect(await waiting).toEqual(new CommandError(`timed out: no matching GetObject came in ${milliseconds} ms`));
  });

  test('for a start sees a transaction that hangs, and one that is past', async () => {
    const { device, initiator } = await watched();
    await device.fault('GetObject hang');
    const cancel = new AbortController();
    const hanging = initiator.transact(Operation.GetObject, [1], { signal: cancel.signal });
    expect(await device.waitForStart('GetObject')).toMatchObject({ type: 'request', path: 'a.txt' });
    expect(await device.waitForStart('OpenSession')).toMatchObject({ type: 'request', params: [1] });
    await expect(device.wait('GetObject', { timeout: 0 })).rejects.toThrow('timed out');
    cancel.abort();
    await hanging;
    expect(await device.wait('GetObject')).toMatchObject({ response: 'TransactionCancelled' });
  });

  test('after reset knows nothing of a transaction that began before it', async () => {
    const { device, initiator } = await watched();
    await device.fault('GetObject hang');
    const cancel = new AbortController();
    const hanging = initiator.transact(Operation.GetObject, [1], { signal: cancel.signal });
    await device.waitForStart('GetObject');
    await device.reset();
    await expect(device.waitForStart('GetObject', { timeout: 0 })).rejects.toThrow('timed out');
    cancel.abort();
    await hanging;
    await initiator.storageIds();
    expect(await device.wait('GetStorageIDs')).toEqual(device.transactions[0]);
  });

  test('ends when the device stops, however many there are', async () => {
    const { device } = await start();
    const warned = vi.spyOn(process, 'emitWarning');
    const wait = () => device.wait('GetObject', { timeout: '1h' }).catch(({ message }) => message);
    const waits = Array.from({ length: 20 }, wait);
    await device.stop();
    expect(new Set(await Promise.all([...waits, wait()]))).toEqual(new Set(['the device stopped']));
    expect(warned).not.toHaveBeenCalled();
  });
});

test('subscribe gives decoded transactions and events, until it is stopped', async () => {
  const { device } = await start();
  const initiator = await device.connect();
  const records: unknown[] = [];
  const stop = device.subscribe((record) => records.push(record));
  await initiator.storageInfo(0x1_0001);
  await device.wait('GetStorageInfo');
  await device.add('new');
  await initiator.nextEvent();
  stop();
  await initiator.storageIds();
  await device.wait('GetStorageIDs');
  expect(records).toMatchObject([
    { type: 'transaction', operation: 'GetStorageInfo', dataset: { storageDescription: 'Storage 1' } },
    { type: 'event', event: 'ObjectAdded', params: [1], injected: false },
  ]);
});
