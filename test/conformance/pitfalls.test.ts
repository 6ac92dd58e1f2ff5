/** Ways in which other responders have failed real initiators. */
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  Event,
  Format,
  generatedBytes,
  LinkError,
  ObjectProperty,
  Operation,
  Response,
  ROOT,
} from '../../src/index.ts';
import { bytes, open } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import {
  answer,
  dataFor,
  dataOf,
  everything,
  FIRST,
  fakeClock,
  interrupted,
  propList,
  SECOND,
  str,
  textOf,
} from './support.ts';

const { ObjectFileName, ObjectSize } = ObjectProperty;
const GIB = 2 ** 30;
const patiently = { timeout: 60_000 };

test('moves payloads that end on or beside a packet boundary, both ways', async () => {
  const { initiator } = await open();
  for (const size of [52, 116, 499, 500, 501, 512, 1012, 65_524, 65_536]) {
    const content = Buffer.from(generatedBytes('any', 0, size));
    expect((await initiator.download(await initiator.upload(`${size}`, content))).equals(content)).toBe(true);
  }
});

test.each([
  [2 * GIB + 1, 0x8000_0001, '0100008000000000'],
  [4 * GIB - 2, 0xffff_fffe, 'feffffff00000000'],
  [4 * GIB, 0xffff_ffff, '0000000001000000'],
  [8 * GIB, 0xffff_ffff, '0000000002000000'],
])('lists a file of %i bytes with a size that never wraps, and reads its end', async (size, inInfo, hex) => {
  const { initiator } = await open({ files: { big: { size } } });
  const handle = await initiator.find('big');
  expect((await initiator.objectInfo(handle)).objectCompressedSize).toBe(inInfo);
  expect(await initiator.objectPropsSupported(Format.Undefined)).toContain(ObjectSize);
  expect(await dataOf(initiator, Operation.GetObjectPropValue, handle, ObjectSize)).toEqual(bytes(hex));
  const [low, high] = [(size - 9) % 2 ** 32, Math.floor((size - 9) / 2 ** 32)];
  expect(await dataOf(initiator, Operation.GetPartialObject64, handle, low, high, 99)).toEqual(
    Buffer.from(generatedBytes('big', size - 9, 9)),
  );
});

test('creates an empty file with or without SendObject, and gives it back', async () => {
  const root = folder();
  const { initiator } = await open({ stores: [root] });
  const handles = [await initiator.upload('with', ''), await initiator.sendObjectInfo({ filename: 'without' })];
  for (const handle of handles) expect(await textOf(initiator, handle)).toBe('');
  expect(filesIn(root)).toEqual({ with: '', without: '' });
});

test('has stored an upload by the time it answers OK', async () => {
  const root = folder();
  const { initiator } = await open({ stores: [root] });
  await initiator.upload('a.txt', 'small');
  expect(filesIn(root)).toEqual({ 'a.txt': 'small' });
});

test('creates a folder whose name is not ASCII, and renames it from a string at an odd offset', async () => {
  const root = folder();
  const { initiator } = await open({ stores: [root] });
  const handle = await initiator.createFolder('新建文件夹');
  expect(statSync(join(root, '新建文件夹')).isDirectory()).toBe(true);
  const data = bytes('04 e900 3dd8 00de 0000');
  await initiator.request(Operation.SetObjectPropValue, [handle, ObjectFileName], { data });
  expect(await dataOf(initiator, Operation.GetObjectPropValue, handle, ObjectFileName)).toEqual(data);
  expect(statSync(join(root, 'é😀')).isDirectory()).toBe(true);
});

test.each(['generic', 'android-phone', 'media-player', 'camera'])(
  'describes the file name as writable on %s',
  async (profile) => {
    const { initiator } = await open({ profile });
    for (const format of (await initiator.deviceInfo()).playbackFormats)
      expect((await initiator.objectPropDesc(ObjectFileName, format)).writable).toBe(true);
  },
);

test('sends events for files that the host adds, renames and removes', async () => {
  const root = folder();
  const { initiator } = await open({ stores: [root] });
  await initiator.handles();
  writeFileSync(join(root, 'a.txt'), 'a');
  const [handle] = (await initiator.nextEvent(Event.ObjectAdded)).params;
  renameSync(join(root, 'a.txt'), join(root, 'b.txt'));
  const isRename = ({ code, params }: { code: number; params: readonly number[] }) =>
    code === Event.ObjectPropChanged && params[0] === handle && params[1] === ObjectFileName;
  await expect.poll(() => initiator.events.some(isRename), patiently).toBe(true);
  rmSync(join(root, 'b.txt'));
  expect((await initiator.nextEvent(Event.ObjectRemoved)).params).toEqual([handle]);
});

test('serves transactions during a flood of events', async () => {
  const { initiator, device } = await open({ generate: 'dir/{1..3000} 1' });
  await (await device.connect()).delete(await initiator.find('dir'));
  expect(await textOf(initiator, await initiator.upload('a', 'fine'))).toBe('fine');
});

test('answers GetDeviceInfo before a session is open', async () => {
  const { initiator } = await open({}, { openSession: false });
  expect(await initiator.transact(Operation.GetDeviceInfo)).toMatchObject({ code: Response.OK, transactionId: 0 });
});

test('never lists handle 0, or a folder as its own child', async () => {
  const { initiator } = await open({ files: { 'a/b/': '' } });
  const [a, b] = [await initiator.find('a'), await initiator.find('a/b')];
  const listings = await Promise.all([0, ROOT, a, b].map((parent) => initiator.handles({ parent })));
  expect(listings).toEqual([[a, b], [a], [b], []]);
  expect([a, b]).not.toContain(0);
});

test('answers a second OpenSession with the whole ID of the first, and stays usable', async () => {
  const { initiator } = await open({}, { openSession: false });
  await initiator.openSession(0x8765_4321);
  expect(await initiator.transact(Operation.OpenSession, [1])).toMatchObject({ code: 0x201e, params: [0x8765_4321] });
  expect(await answer(initiator, Operation.GetStorageIDs)).toBe('OK');
});

test('comes back clean after the link drops during an upload', async () => {
  const root = folder();
  const { initiator, reconnect } = await open({ stores: [root] });
  await expect(
    initiator.upload(
      'a',
      interrupted(2 ** 24, () => initiator.close()),
    ),
  ).rejects.toThrow(LinkError);
  const again = await reconnect();
  expect(await everything(again)).toEqual([]);
  await again.upload('a', 'fine');
  await expect.poll(() => filesIn(root), patiently).toEqual({ a: 'fine' });
});

test('comes back after the link drops during a download', async () => {
  const { initiator, reconnect } = await open({ files: { big: { size: 5 * GIB } } });
  const handle = await initiator.find('big');
  const sink = { write: () => void initiator.close() };
  await expect(initiator.request(Operation.GetObject, [handle], { sink })).rejects.toThrow(LinkError);
  expect(await dataOf(await reconnect(), Operation.GetPartialObject, handle, 0, 8)).toHaveLength(8);
});

test.each(['generic', 'android-phone', 'media-player', 'camera'])(
  'advertises on %s only what it serves',
  async (profile) => {
    const { initiator } = await open({ profile });
    const { operationsSupported, devicePropertiesSupported, vendorExtensionDescription } = await initiator.deviceInfo();
    // A fifth parameter stops each operation before it acts.
    for (const code of operationsSupported) {
      expect(await answer(initiator, code, [0, 0, 0, 0, 1], dataFor(code))).not.toBe('OperationNotSupported');
    }
    for (const code of devicePropertiesSupported) expect((await initiator.devicePropDesc(code)).code).toBe(code);
    expect(vendorExtensionDescription.includes('android.com')).toBe(profile === 'android-phone');
  },
);

test('takes storage and parent from the parameters, not from ObjectInfo', async () => {
  const { initiator } = await open({ stores: [{ files: { 'a.txt': 'a' } }, { files: { 'dir/': '' } }] });
  const data = await dataOf(initiator, Operation.GetObjectInfo, await initiator.find('a.txt'));
  const dir = await initiator.find('dir');
  const { params } = await initiator.request(Operation.SendObjectInfo, [SECOND, dir], { data });
  await initiator.request(Operation.SendObject, [], { data: bytes('00') });
  expect(await initiator.objectInfo(params[2]!)).toMatchObject({ storageId: SECOND, parentObject: dir });
});

test('writes nothing to reserve room for a large upload', async () => {
  const root = folder();
  const { initiator } = await open({ stores: [{ root, capacity: 100 * GIB }] });
  const data = propList([0, ObjectFileName, 'big']);
  expect(await answer(initiator, Operation.SendObjectPropList, [FIRST, ROOT, Format.Undefined, 20, 0], data)).toBe(
    'OK',
  );
  expect(filesIn(root)).toEqual({});
});

test('takes an upload in a format that it never advertised, and describes it', async () => {
  const { initiator } = await open();
  expect((await initiator.deviceInfo()).playbackFormats).not.toContain(0xb215);
  expect(await initiator.objectPropsSupported(0xb215)).toContain(ObjectFileName);
  for (const objectFormat of [0xb215, 0xb301]) {
    const handle = await initiator.upload(`${objectFormat}.m4a`, 'a', { objectFormat });
    expect(await initiator.objectProperty(handle, ObjectProperty.ObjectFormat)).toBe(objectFormat);
  }
});

test.each(['generic', 'android-phone'])('offers Android’s partial read and edit operations on %s', async (profile) => {
  const { initiator } = await open({ profile });
  expect((await initiator.deviceInfo()).operationsSupported).toEqual(
    expect.arrayContaining([0x95c1, 0x95c2, 0x95c3, 0x95c4, 0x95c5]),
  );
});

test('reads a date that ends in Z as UTC', async () => {
  const root = folder();
  const { initiator } = await open({ stores: [root] });
  await initiator.upload('a', 'a', { dateModified: '20160102T030405Z' });
  expect(statSync(join(root, 'a')).mtime.toISOString()).toBe('2016-01-02T03:04:05.000Z');
});

test('accepts empty dates, and fills them in for both ObjectInfo and the properties', async () => {
  const { initiator } = await open({ clock: fakeClock() });
  const handle = await initiator.upload('a', 'a', { dateCreated: '', dateModified: '' });
  const now = '20300615T102030';
  expect(await initiator.objectInfo(handle)).toMatchObject({ dateCreated: now, dateModified: now });
  for (const code of [ObjectProperty.DateCreated, ObjectProperty.DateModified])
    expect(await dataOf(initiator, Operation.GetObjectPropValue, handle, code)).toEqual(bytes(str(now)));
});
