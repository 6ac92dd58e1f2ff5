import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  CommandError,
  DeviceProperty,
  generatedBytes,
  type Initiator,
  InputError,
  ObjectProperty,
  Operation,
} from '../../src/index.ts';
import { everything, FIRST, heard, refusal, SECOND, textOf } from '../conformance/support.ts';
import { start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import { TWO_STORES, watched } from './support.ts';

const { Name, ObjectFileName, ParentObject, StorageID, ProtectionStatus, ObjectSize, DateModified } = ObjectProperty;
/** The handles in TWO_STORES, and the next to be given out. */
const [A, DIR, B, C, NEW] = [1, 2, 3, 4, 5];

const changed = (handle: number, ...codes: number[]) => [
  ['ObjectInfoChanged', handle],
  ...codes.map((code) => ['ObjectPropChanged', handle, code]),
];
const added = (...handles: number[]) => handles.map((handle) => ['ObjectAdded', handle]);
const removed = (...handles: number[]) => handles.map((handle) => ['ObjectRemoved', handle]);

type Look = (initiator: Initiator) => Promise<unknown>;
const text = (handle: number) => (initiator: Initiator) => textOf(initiator, handle);
const info = (handle: number) => (initiator: Initiator) => initiator.objectInfo(handle);
const storage: Look = (initiator) => initiator.storageInfo(FIRST);
const holding = (fields: object) => expect.objectContaining(fields);

test.each<[line: string, events: unknown[], look: Look, seen: unknown]>([
  ['add new.txt "two words"', added(NEW), text(NEW), 'two words'],
  ['add new.txt text=size=1', added(NEW), text(NEW), 'size=1'],
  ['add new.txt base64=aGk=', added(NEW), text(NEW), 'hi'],
  ['add new.txt', added(NEW), text(NEW), ''],
  ['add new.bin size=1KiB', added(NEW), (it) => it.download(NEW), Buffer.from(generatedBytes('new.bin', 0, 1024))],
  ['add x/y/new.txt n', added(NEW, NEW + 1, NEW + 2), (it) => it.find('x/y/new.txt'), NEW + 2],
  ['add dir/sub/', added(NEW), info(NEW), holding({ objectFormat: 0x3001, parentObject: DIR })],
  ['add 1:new.txt n', added(NEW), info(NEW), holding({ storageId: SECOND })],
  [`add @${DIR}/new.txt n`, added(NEW), info(NEW), holding({ parentObject: DIR })],
  ['add last size=99998', [...added(NEW), ['StoreFull', FIRST]], storage, holding({ freeSpaceInBytes: 0n })],
  ['add a.txt longer replace=1', changed(A, ObjectSize, DateModified), text(A), 'longer'],
  ['rm dir', removed(B, DIR), everything, ['a.txt', 'c.txt']],
  ['rm 0x00020001:c.txt', removed(C), everything, ['a.txt', 'b.txt', 'dir']],
  ['mv a.txt z.txt', changed(A, ObjectFileName), info(A), holding({ filename: 'z.txt' })],
  ['mv a.txt dir', changed(A, ParentObject), info(A), holding({ parentObject: DIR })],
  ['mv a.txt 1:', changed(A, StorageID, ParentObject), info(A), holding({ storageId: SECOND })],
  ['set a.txt Name Title', [['ObjectPropChanged', A, Name]], (it) => it.objectProperty(A, Name), 'Title'],
  [
    'set a.txt protection_status 1',
    changed(A, ProtectionStatus),
    (it) => refusal(it.delete(A)),
    'ObjectWriteProtected',
  ],
  ['set a.txt 0xDC09 20200102T030405', changed(A, DateModified), info(A), holding({ dateModified: '20200102T030405' })],
  ['set BatteryLevel 5', [['DevicePropChanged', 0x5001]], (it) => it.deviceProperty(0x5001), 5],
  ['set BatteryLevel 200 force=1', [['DevicePropChanged', 0x5001]], (it) => it.deviceProperty(0x5001), 200],
  ['set FriendlyName "Ann\'s"', [['DevicePropChanged', 0xd402]], (it) => it.deviceProperty(0xd402), "Ann's"],
  ['references a.txt dir/b.txt 1:c.txt', [['ObjectReferencesChanged', A]], (it) => it.references(A), [B, C]],
  ['store description=Card', [['StorageInfoChanged', FIRST]], storage, holding({ storageDescription: 'Card' })],
  ['store 0 capacity=1kB', [['StorageInfoChanged', FIRST]], storage, holding({ freeSpaceInBytes: 998n })],
  [
    'store free=0',
    [
      ['StorageInfoChanged', FIRST],
      ['StoreFull', FIRST],
    ],
    (it) => refusal(it.upload('new', 'n', { storageId: FIRST })),
    'StoreFull',
  ],
  [`eject ${FIRST}`, [['StoreRemoved', FIRST]], everything, ['c.txt']],
  ['capture', added(NEW, NEW + 1, NEW + 2), info(NEW + 2), holding({ objectFormat: 0x3801, imagePixWidth: 640 })],
])('`%s` changes the device, and sends its events', async (line, expected, look, seen) => {
  const { device, initiator, events } = await watched();
  await device.command(line);
  expect(await events()).toEqual(expected);
  expect(await look(initiator)).toEqual(seen);
});

test('event sends any code, listed in DeviceInfo or not, to open sessions alone', async () => {
  const { device, events } = await watched();
  await device.connect({ openSession: false });
  expect(await device.command('event 0xC123 1,0x10 BatteryLevel')).toEqual({ sessions: 2 });
  await device.command('event device_reset');
  expect(await events()).toEqual([['0xC123', 1, 16, DeviceProperty.BatteryLevel], ['DeviceReset']]);
});

test('unset gives a property its own value again', async () => {
  const { device, initiator, events } = await watched();
  await device.set('a.txt', 'Name', 'Title');
  await events();
  await device.unset('a.txt', 'Name');
  expect(await events()).toEqual([['ObjectPropChanged', A, Name]]);
  expect(await initiator.objectProperty(A, Name)).toBe('a.txt');
});

test('commands write through to a host folder, and never to a read-only one', async () => {
  const [written, kept] = [folder({ old: 'o', gone: 'g' }), folder({ old: 'o' })];
  const { device } = await start({ stores: [written, { root: kept, mode: 'read-only' }] });
  await device.command('add', { path: 'dir/copy', from: join(kept, 'old') });
  for (const line of ['mv old new', 'rm gone', 'add 1:more m', 'rm 1:old']) await device.command(line);
  expect(filesIn(written)).toEqual({ 'dir/copy': 'o', new: 'o' });
  expect(filesIn(kept)).toEqual({ old: 'o' });
  expect((await device.ls('1:')).map(({ path }) => path)).toEqual(['1:more']);
});

test("store overrides the sizes that a profile's storage states", async () => {
  const profile = `<DeviceProfile version="1" extends="generic">
    <Storages><Storage capacity="0xFFFFFFFFFFFFFFFF" free="0xFFFFFFFFFFFFFFFF"/></Storages></DeviceProfile>`;
  const { device, initiator } = await watched({ profile: join(folder({ 'p.xml': profile }), 'p.xml') });
  await device.store(0, { capacity: 10, free: 3 });
  expect(await storage(initiator)).toMatchObject({ maxCapacity: 10n, freeSpaceInBytes: 3n });
});

describe('a command that is refused changes nothing and sends nothing:', () => {
  async function refuse(line: string, options = TWO_STORES) {
    const { device, events } = await watched(options);
    const look = () =>
      Promise.all(['status', 'ls recursive=1', 'get a.txt', 'get Volume'].map((each) => device.command(each)));
    const before = await look();
    const error = await device.command(line).catch((error) => error);
    expect(await look()).toEqual(before);
    expect(await events()).toEqual([]);
    return error;
  }

  test.each([
    ['lokc', 'unknown command "lokc"; did you mean lock?'],
    ['xyzzy', 'unknown command "xyzzy"; help lists them'],
    ['lock now', 'lock has no use for "now"; write lock'],
    ['mv a.txt', 'mv needs TO; write mv FROM TO'],
    ['add "new', 'opens a quote and never closes it'],
    ['add new sise=1', 'add has no argument "sise"; did you mean size?'],
    ['add new size=lots', 'add: size "lots" is not a size'],
    ['add new base64=a', 'add: base64 "a" is not base64'],
    ['add new n size=1', 'add takes one kind of content'],
    ['add x/new from=/nowhere/at/all', 'cannot be read: it does not exist'],
    ['add a.txt n', 'exists already; add replace=1'],
    ['add a.txt/new n', '"a.txt" is a file, not a folder'],
    ['add x/../../new n', 'cannot be a path in a store'],
    ['add x/.mtpsim-1-a.part n', 'cannot hold the name'],
    ['rm dir/b.tx', 'does not exist; did you mean b.txt?'],
    ['rm /', 'is a whole store'],
    ['rm @99', 'no object has the handle 99'],
    ['mv a.txt dir/b.txt', 'exists already'],
    ['mv dir dir/sub', 'cannot be moved into itself'],
    ['mv a.txt nowhere/', 'does not exist; add it first'],
    ['set Batery 5', 'did you mean BatteryLevel?'],
    ['set Volume 101', 'use 0 to 100, in steps of 1, or add force=1'],
    ['set FriendlyName My Phone', 'put quotes around one that has spaces'],
    ['set a.txt Nmae x', 'did you mean Name?'],
    ['set a.txt ObjectSize 9', 'follows from the object itself'],
    ['set a.txt ObjectFileName dir', '"dir" exists already'],
    ['set a.txt DateModified today', 'use a date such as'],
    ['references a.txt dir nothing', '"nothing" does not exist'],
    ['eject 2', 'this device has 0 (0x00010001), 1 (0x00020001)'],
    ['store description=x free=1GB', 'free cannot be more than the capacity'],
    ['event ObjectAded 1', 'did you mean ObjectAdded?'],
    ['event ObjectAdded 1 2 3 4', 'up to 3 parameters'],
    ['wait GetObjcet', 'did you mean GetObject?'],
    ['transport ptip', 'did you mean ptpip?'],
    ['control maybe', 'is neither on nor off'],
  ])('%s', async (line, message) => {
    const error = await refuse(line);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });

  test.each(['add x/new size=1MB', 'add a.txt size=1MB replace=1'])('%s, for want of room', async (line) => {
    const path = line.split(' ')[1];
    expect(await refuse(line)).toEqual(
      new CommandError(`add failed: StoreFull for "${path}": the store has too little room`),
    );
  });

  test.each([
    ['set a.txt ObjectFileName a/b', 'InvalidObjectPropValue for "a.txt": a name cannot hold a slash'],
    ['mv a.txt .mtpsim-1-a.part', 'AccessDenied for "a.txt": this store cannot hold the name ".mtpsim-1-a.part"'],
  ])('%s, with the file and the cause', async (line, message) => {
    expect((await refuse(line)).message).toContain(message);
  });

  test('rm, with the first file that stays and the cause', async () => {
    const { device, initiator } = await watched({ profile: 'android-phone', files: { 'dir/a': 'a', 'dir/b': 'b' } });
    await initiator.request(Operation.BeginEditObject, [await initiator.find('dir/b')]);
    await expect(device.rm('dir')).rejects.toThrow(
      'rm failed: PartialDeletion for "dir/b": an initiator is editing it',
    );
  });

  test("rm, with the host's reason", async () => {
    const root = folder({ 'dir/.mtpsim-1-a.part/a': 'hidden from listings' });
    const { device } = await watched({ stores: [{ root, mode: 'write' }] });
    await expect(device.rm('dir')).rejects.toThrow(
      'rm failed: AccessDenied for "dir": the folder is not empty on the host',
    );
  });

  test('a name that is too long for the host', async () => {
    const error = await refuse(`add x/${'é'.repeat(200)} n`, {
      stores: [{ root: folder({ 'a.txt': '' }), capacity: 9 }],
    });
    expect(error.message).toContain('cannot hold the name');
  });
});

test.each([
  ['lock', 'the device is locked; unlock it first'],
  ['eject 0', 'that store is ejected; insert it first'],
])('after %s, content cannot be changed', async (away, message) => {
  const { device } = await watched();
  await device.command(away);
  for (const line of ['add new n', 'rm a.txt', 'mv a.txt dir'])
    await expect(device.command(line)).rejects.toThrow(message);
});

describe('reset', () => {
  test('clears faults, ephemeral changes and the history, and tells the initiator', async () => {
    const { device } = await watched();
    for (const line of ['add new n', 'rm dir', 'set a.txt Name x', 'set Volume 1', 'store free=5', 'eject'])
      await device.command(line);
    await device.fault('GetObject respond=DeviceBusy');
    const [initiator, other] = [await device.connect(), await device.connect()];
    await device.reset();
    expect(device.transactions).toEqual([]);
    expect(await heard(initiator, other)).toEqual([
      ['StoreRemoved', FIRST],
      ['StoreAdded', FIRST],
      ['StoreAdded', SECOND],
      ['DevicePropChanged', DeviceProperty.Volume],
    ]);
    expect(await everything(initiator)).toEqual(['a.txt', 'b.txt', 'c.txt', 'dir']);
    expect(await textOf(initiator, await initiator.find('a.txt'))).toBe('a');
    expect(await device.get('a.txt', 'Name')).toBe('a.txt');
    expect(await device.get('Volume')).toBe(50);
    expect(await device.store()).toMatchObject({ free: 99_998 });
  });

  test('sends nothing and keeps the handles when nothing was changed', async () => {
    const { device, initiator, events } = await watched();
    await device.reset();
    expect(await events()).toEqual([]);
    expect(await textOf(initiator, A)).toBe('a');
  });

  test('unlocks, plugs in, and keeps only what was written through', async () => {
    const [written, overlaid] = [folder(), folder({ old: 'o' })];
    const { device } = await start({ stores: [written, { root: overlaid, mode: 'ephemeral' }] });
    for (const line of ['add kept k', 'add 1:lost l', 'rm 1:old', 'lock', 'unplug', 'reset'])
      await device.command(line);
    expect(await everything(await device.connect())).toEqual(['kept', 'old']);
    expect(filesIn(written)).toEqual({ kept: 'k' });
  });

  test('is not undone by an upload or an edit that began before it', async () => {
    const { device, initiator } = await watched();
    await device.add('changed');
    await initiator.request(Operation.BeginEditObject, [A]);
    await initiator.request(Operation.TruncateObject, [A, 0, 0]);
    await initiator.sendObjectInfo({ filename: 'late', objectCompressedSize: 1, parentObject: DIR });
    await device.reset();
    await initiator.transact(Operation.SendObject, [], { data: Uint8Array.of(1) });
    await initiator.transact(Operation.EndEditObject, [A]);
    expect(await everything(initiator)).toEqual(['a.txt', 'b.txt', 'c.txt', 'dir']);
    expect(String(await device.cat('a.txt'))).toBe('a');
    expect(await device.store()).toMatchObject({ free: 99_998 });
  });
});
