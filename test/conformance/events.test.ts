import { expect, test } from 'vitest';
import { type DeviceOptions, DeviceProperty, type Initiator, ObjectProperty, Operation } from '../../src/index.ts';
import { open } from '../support/devices.ts';
import { FIRST, heard, SECOND } from './support.ts';

const { Name, ObjectFileName, ParentObject, StorageID, ProtectionStatus, ObjectSize, DateModified } = ObjectProperty;
const options: DeviceOptions = { stores: [{ files: { 'a.txt': 'a', 'dir/b.txt': 'b' } }, { capacity: 2 }] };

const changed = (handle: number, ...codes: number[]) => [
  ['ObjectInfoChanged', handle],
  ...codes.map((code) => ['ObjectPropChanged', handle, code]),
];

/** Each makes a change, and returns the events that others should get. */
const CHANGES: Record<string, (maker: Initiator, handles: Record<'a' | 'dir' | 'b', number>) => Promise<unknown[]>> = {
  'an upload': async (maker) => [['ObjectAdded', await maker.upload('new', 'n')]],
  'a new folder': async (maker) => [['ObjectAdded', await maker.createFolder('new')]],
  'an upload that fills a store': async (maker) => [
    ['ObjectAdded', await maker.upload('new', 'nn', { storageId: SECOND })],
    ['StoreFull', SECOND],
  ],
  'a deletion': (maker, { dir, b }) =>
    maker.delete(dir).then(() => [
      ['ObjectRemoved', b],
      ['ObjectRemoved', dir],
    ]),
  'a rename': (maker, { a }) =>
    maker.setObjectProperty(a, ObjectFileName, 'z.txt').then(() => changed(a, ObjectFileName)),
  'a new title': (maker, { a }) => maker.setObjectProperty(a, Name, 'z').then(() => [['ObjectPropChanged', a, Name]]),
  protection: (maker, { a }) =>
    maker.request(Operation.SetObjectProtection, [a, 1]).then(() => changed(a, ProtectionStatus)),
  'a move': (maker, { a, dir }) =>
    maker.request(Operation.MoveObject, [a, FIRST, dir]).then(() => changed(a, ParentObject)),
  'a move between storages': (maker, { a }) =>
    maker.request(Operation.MoveObject, [a, SECOND]).then(() => changed(a, StorageID, ParentObject)),
  'a copy': async (maker, { a }) => [
    ['ObjectAdded', ...(await maker.request(Operation.CopyObject, [a, SECOND])).params],
  ],
  'a new reference': (maker, { a, b }) => maker.setReferences(a, [b]).then(() => [['ObjectReferencesChanged', a]]),
  'a device property': (maker) =>
    maker.setDeviceProperty(DeviceProperty.Volume, 1).then(() => [['DevicePropChanged', DeviceProperty.Volume]]),
  async 'an edit'(maker, { a }) {
    for (const code of [Operation.BeginEditObject, Operation.TruncateObject, Operation.EndEditObject])
      await maker.request(code, [a]);
    return changed(a, ObjectSize, DateModified);
  },
  async formatting(maker, { a, b, dir }) {
    await maker.request(Operation.FormatStore, [FIRST]);
    return [...[a, b, dir].map((handle) => ['ObjectRemoved', handle]), ['StorageInfoChanged', FIRST]];
  },
};

test.each(Object.entries(CHANGES))('%s is an event for others, and not for its maker', async (_, change) => {
  const { initiator, device } = await open(options);
  const maker = await device.connect();
  const handles = { a: await maker.find('a.txt'), dir: await maker.find('dir'), b: await maker.find('dir/b.txt') };
  const expected = await change(maker, handles);
  expect(await heard(initiator, maker)).toEqual(expected);
  expect(await heard(maker, initiator)).toEqual([]);
});

test('an event that belongs to no transaction carries the ID 0xFFFFFFFF', async () => {
  const { initiator, device } = await open();
  const handle = await (await device.connect()).upload('a', 'a');
  expect(await initiator.nextEvent()).toEqual({ code: 0x4002, transactionId: 0xffff_ffff, params: [handle] });
});

test('events go only to an open session, and only those that DeviceInfo lists', async () => {
  const { initiator, device } = await open({ profile: 'android-phone' }, { openSession: false });
  const maker = await device.connect();
  const handle = await maker.upload('a.txt', 'a');
  await initiator.openSession();
  await maker.setObjectProperty(handle, ObjectFileName, 'b.txt');
  expect(await heard(initiator, maker)).toEqual([['ObjectInfoChanged', handle]]);
});
