import { describe, expect, test } from 'vitest';
import { type DeviceOptions, LinkError, Operation, ROOT } from '../../src/index.ts';
import { bytes, open } from '../support/devices.ts';
import { answer, dataOf, everything, FIRST, heard, interrupted, refusal, SECOND, str, textOf } from './support.ts';

const options: DeviceOptions = {
  stores: [{ files: { 'a.txt': 'a' } }, { removable: true, files: { 'b.txt': 'b' } }],
};

async function openTwo() {
  const opened = await open(options);
  const { initiator, device } = opened;
  const other = await device.connect();
  const [a, b] = [await initiator.find('a.txt'), await initiator.find('b.txt')];
  return { ...opened, a, b, events: () => heard(initiator, other) };
}

describe('a locked device', () => {
  test('opens a session, and lists no storage and no object', async () => {
    const { device, initiator } = await open(options, { openSession: false });
    await device.lock();
    await initiator.openSession();
    expect((await dataOf(initiator, Operation.GetStorageIDs)).toString('hex')).toBe('00000000');
    expect(await initiator.handles()).toEqual([]);
  });

  test('refuses the storages and handles that were known before', async () => {
    const { device, initiator, a } = await openTwo();
    await device.lock();
    for (const [code, ...params] of [
      [Operation.GetStorageInfo, FIRST],
      [Operation.GetObjectHandles, FIRST, 0, ROOT],
      [Operation.GetObjectInfo, a],
      [Operation.GetObject, a],
      [Operation.DeleteObject, a],
    ] as const)
      expect(await answer(initiator, code, params), `operation ${code.toString(16)}`).toBe('StoreNotAvailable');
    expect(await refusal(initiator.upload('new', 'n'))).toBe('StoreNotAvailable');
  });

  test('reports each storage as it goes and returns, once, and keeps its handles', async () => {
    const { device, initiator, events, a } = await openTwo();
    for (const command of ['lock', 'lock', 'unlock', 'unlock']) await device.command(command);
    expect(await events()).toEqual([
      ['StoreRemoved', FIRST],
      ['StoreRemoved', SECOND],
      ['StoreAdded', FIRST],
      ['StoreAdded', SECOND],
    ]);
    expect(await textOf(initiator, a)).toBe('a');
  });

  test('tells nothing of what changes meanwhile, nor of a card that was pulled', async () => {
    const { device, events } = await openTwo();
    await device.lock();
    await events();
    await device.set('a.txt', 'Name', 'secret');
    await device.store(0, { description: 'secret' });
    await device.eject();
    await device.unlock();
    expect(await events()).toEqual([['StoreAdded', FIRST]]);
  });
});

describe('an ejected card', () => {
  test('leaves an empty slot (§D.2.4), and the other storage in use', async () => {
    const { device, initiator, events, a, b } = await openTwo();
    await device.eject();
    expect(await events()).toEqual([['StoreRemoved', SECOND]]);
    expect(await initiator.storageIds()).toEqual([FIRST, 0x0002_0000]);
    expect(await initiator.handles()).toEqual([a]);
    expect(await refusal(initiator.storageInfo(SECOND))).toBe('StoreNotAvailable');
    expect(await refusal(initiator.download(b))).toBe('StoreNotAvailable');
  });

  test('has a slot that is read-only, has no room and lists as empty', async () => {
    const { device, initiator } = await open({ stores: [{ removable: true, description: 'Card', files: { a: '' } }] });
    const slot = 0x0001_0000;
    await device.eject();
    expect(await dataOf(initiator, Operation.GetStorageInfo, slot)).toEqual(
      bytes(`0400 0200 0100 0000000000000000 0000000000000000 00000000 ${str('Card')} 00`),
    );
    for (const parent of [0, ROOT]) expect(await initiator.handles({ storageId: slot, parent })).toEqual([]);
    expect(await refusal(initiator.upload('new', 'n', { storageId: slot }))).toBe('StoreNotAvailable');
    await device.insert();
    expect(await refusal(initiator.storageInfo(slot))).toBe('InvalidStorageID');
  });

  test('comes back with its content', async () => {
    const { device, initiator, events, b } = await openTwo();
    await device.eject();
    await events();
    await device.insert();
    expect(await events()).toEqual([['StoreAdded', SECOND]]);
    expect(await initiator.storageIds()).toEqual([FIRST, SECOND]);
    expect(await textOf(initiator, b)).toBe('b');
  });
});

test.each([
  ['eject', 'insert'],
  ['lock', 'unlock'],
])('%s fails an upload in progress, and leaves nothing of it', async (away, back) => {
  const { device, initiator } = await openTwo();
  const data = interrupted(0x10_0000, () => device.command(away));
  expect(await refusal(initiator.upload('new', data, { storageId: SECOND }))).toBe('StoreNotAvailable');
  await device.command(back);
  expect(await everything(initiator)).toEqual(['a.txt', 'b.txt']);
});

describe('unplugging', () => {
  test('ends every link, and after plug the content is there as it was left', async () => {
    const { device, initiator, reconnect } = await open(options);
    const handle = await initiator.upload('new', 'n');
    await device.unplug();
    await initiator.closed;
    await expect(device.connect()).rejects.toThrow('the device is unplugged');
    expect(await device.status()).toMatchObject({ plugged: false, connections: [] });
    await device.plug();
    expect(await textOf(await reconnect(), handle)).toBe('n');
  });

  test('breaks off a download', async () => {
    const { device, initiator } = await open({ files: { huge: { size: '1TiB' } } });
    const sink = { write: () => void device.unplug() };
    const download = initiator.request(Operation.GetObject, [await initiator.find('huge')], { sink });
    await expect(download).rejects.toThrow(LinkError);
  });

  test('breaks off an upload, and leaves nothing of it', async () => {
    const { device, initiator, reconnect } = await open(options);
    const data = interrupted(0x10_0000, () => device.unplug());
    await expect(initiator.upload('new', data)).rejects.toThrow(LinkError);
    await device.plug();
    expect(await everything(await reconnect())).toEqual(['a.txt', 'b.txt']);
  });

  test('by restart ends the session', async () => {
    const { device, initiator, reconnect } = await open(options);
    await device.restart();
    await initiator.closed;
    expect(await answer(await reconnect({ openSession: false }), Operation.GetStorageIDs)).toBe('SessionNotOpen');
  });
});
