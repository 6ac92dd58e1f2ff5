/** The requests of real initiators, in their order. Each must be answered OK. */
import { expect, test } from 'vitest';
import { ALL, DeviceProperty, Format, type Initiator, ObjectProperty, Operation, ROOT } from '../../src/index.ts';
import { bytes, open } from '../support/devices.ts';
import { dataOf, everything, FIRST, namesOf, propList, str, textOf } from './support.ts';

const { ObjectFileName, ObjectSize } = ObjectProperty;
const files = { 'a.txt': 'hello', 'dir/b.txt': 'b' };

async function plugIn(profile: string) {
  const opened = await open({ profile, files }, { openSession: false });
  await opened.initiator.request(Operation.OpenSession, [1], { transactionId: 0 });
  return opened;
}

async function readStorages(initiator: Initiator) {
  for (const id of await initiator.storageIds()) await initiator.storageInfo(id);
}

async function describeFormat(initiator: Initiator, format: number) {
  for (const code of await initiator.objectPropsSupported(format)) await initiator.objectPropDesc(code, format);
}

async function connectAsLibmtp(initiator: Initiator) {
  for (const format of (await initiator.deviceInfo()).playbackFormats)
    expect((await initiator.objectPropDesc(ObjectSize, format)).type).toBe(0x0008);
  await initiator.devicePropDesc(DeviceProperty.BatteryLevel);
  await readStorages(initiator);
}

async function sendWithProperties(initiator: Initiator, name: string) {
  await describeFormat(initiator, Format.Undefined);
  const data = propList([0, ObjectFileName, name], [0, ObjectProperty.DateModified, '20240506T070809.0+0200']);
  const { params } = await initiator.request(Operation.SendObjectPropList, [FIRST, ROOT, 0x3000, 0, 3], { data });
  await initiator.request(Operation.SendObject, [], { data: Buffer.from('new') });
  return params[2]!;
}

const sizeIn = async (initiator: Initiator, handle: number) =>
  (await initiator.propertyList(handle)).find(({ code }) => code === ObjectSize)?.value;

test('Windows connects, browses, uploads, makes and names a folder, and deletes', async () => {
  const { initiator } = await plugIn('generic');
  await readStorages(initiator);
  await initiator.deviceInfo();
  await initiator.setDeviceProperty(0xd406, 'Windows/6.2.9200 MTPClassDriver/6.2.9200.16384');
  await describeFormat(initiator, Format.Association);
  expect(await namesOf(initiator, await initiator.handles({ storageId: FIRST }))).toEqual(['a.txt', 'dir']);

  const handle = await sendWithProperties(initiator, 'new.bin');
  expect(await sizeIn(initiator, handle)).toBe(3n);
  await initiator.storageInfo(FIRST);

  const data = bytes(
    `00000000 0130 0000 00000000 0000 ${'00000000'.repeat(7)} 0100 00000000 00000000 ${str('New folder')} 000000`,
  );
  const { params } = await initiator.request(Operation.SendObjectInfo, [FIRST, ROOT], { data });
  await initiator.setObjectProperty(params[2]!, 0xdc07, 'Named');
  await initiator.delete(handle);
  expect(await everything(initiator)).toEqual(['Named', 'a.txt', 'b.txt', 'dir']);
  await initiator.closeSession();
});

test.each(['generic', 'media-player'])(
  'libmtp connects to %s, caches it whole, downloads and uploads',
  async (profile) => {
    const { initiator } = await plugIn(profile);
    await connectAsLibmtp(initiator);
    const cache = await initiator.propertyList(ALL, { depth: ALL });
    const names = cache.filter(({ code }) => code === ObjectFileName);
    expect(names.map(({ value }) => value)).toEqual(['a.txt', 'dir', 'b.txt']);
    // It starts a new object at each change of handle, so one object's properties must stand together.
    expect(cache.filter(({ handle }, index) => handle !== cache[index - 1]?.handle)).toHaveLength(3);
    expect(await textOf(initiator, names[0]!.handle)).toBe('hello');

    await initiator.storageInfo(FIRST);
    expect(await initiator.objectInfo(await sendWithProperties(initiator, 'new.bin'))).toMatchObject({
      filename: 'new.bin',
    });
    await initiator.closeSession();
  },
);

test.each(['generic', 'android-phone'])(
  'gvfs mounts %s, browses, streams both ways, renames, moves and copies',
  async (profile) => {
    const { initiator } = await plugIn(profile);
    await connectAsLibmtp(initiator);
    await initiator.deviceProperty(DeviceProperty.DeviceFriendlyName);
    const [file, dir] = (await initiator.handles({ storageId: FIRST })) as [number, number];
    expect([await sizeIn(initiator, file), await sizeIn(initiator, dir)]).toEqual([5n, 0n]);
    expect(String(await dataOf(initiator, Operation.GetPartialObject64, file, 0, 0, 8192))).toBe('hello');
    expect(await dataOf(initiator, Operation.GetPartialObject64, file, 5, 0, 8192)).toHaveLength(0);

    for (const handle of [await initiator.upload('new.txt', ''), file]) {
      await initiator.request(Operation.BeginEditObject, [handle]);
      if (handle === file) await initiator.request(Operation.TruncateObject, [handle, 0, 0]);
      for (const offset of [0, 2])
        await initiator.request(Operation.SendPartialObject, [handle, offset, 0, 2], { data: Buffer.from('ab') });
      await initiator.request(Operation.EndEditObject, [handle]);
      expect(await textOf(initiator, handle)).toBe('abab');
    }

    await initiator.setObjectProperty(file, ObjectFileName, 'z.txt');
    await initiator.request(Operation.MoveObject, [file, FIRST, dir]);
    await initiator.request(Operation.CopyObject, [file, FIRST, 0]);
    for (const path of ['z.txt', 'dir/z.txt']) expect(await textOf(initiator, await initiator.find(path))).toBe('abab');
  },
);

test('gphoto2 walks a camera’s tree and downloads', async () => {
  const { initiator } = await plugIn('camera');
  await initiator.deviceInfo();
  expect(await initiator.handles({ storageId: ALL, parent: ROOT })).toHaveLength(2);
  const found: string[] = [];
  const walk = async (storageId: number, parent: number) => {
    for (const handle of await initiator.handles({ storageId, parent })) {
      if ((await initiator.objectInfo(handle)).objectFormat === Format.Association) await walk(storageId, handle);
      else found.push(await textOf(initiator, handle));
    }
  };
  for (const storageId of await initiator.storageIds()) await walk(storageId, ROOT);
  expect(found).toEqual(['hello', 'b']);
  await initiator.closeSession();
});
