/** Each test names the function of Android's source that it follows. */
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { ALL, DeviceProperty, Event, Format, Operation as Op, ObjectProperty as Prop, ROOT } from '../../src/index.ts';
import { FIRST, MISSING, namesOf, SECOND, str, u32 } from '../conformance/support.ts';
import { bytes } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { FILES, phone } from './support.ts';

describe('MtpServer', () => {
  test.each([
    ['doGetStorageInfo', Op.GetStorageInfo, 0],
    ['doGetObjectHandles', Op.GetObjectHandles, 2],
    ['doGetNumObjects', Op.GetNumObjects, 2],
    ['doGetObjectInfo', Op.GetObjectInfo, 0],
    ['doGetObject', Op.GetObject, 0],
    ['doGetPartialObject', Op.GetPartialObject, 2],
    ['doGetPartialObject', Op.GetPartialObject64, 3],
    ['doGetObjectPropsSupported', Op.GetObjectPropsSupported, 0],
    ['doGetObjectPropDesc', Op.GetObjectPropDesc, 1],
    ['doGetObjectPropValue', Op.GetObjectPropValue, 1],
    ['doGetObjectPropList', Op.GetObjectPropList, 4],
    ['doGetDevicePropValue', Op.GetDevicePropValue, 0],
    ['doDeleteObject', Op.DeleteObject, 0],
    ['doMoveObject', Op.MoveObject, 2],
    ['doCopyObject', Op.CopyObject, 2],
    ['doTruncateObject', Op.TruncateObject, 2],
  ])('%s refuses a request that leaves out its last parameter', async (_name, operation, count) => {
    expect(await (await phone()).code(operation, Array(count).fill(1))).toBe(0x201d);
  });

  test('doGetStorageIDs ignores a parameter that it does not have', async () => {
    expect(await (await phone()).code(Op.GetStorageIDs, [7])).toBe(0x2001);
  });

  test('doGetDeviceInfo lists no references and has D406, and doGetObjectReferences answers all the same', async () => {
    const { initiator, code } = await phone();
    const { operationsSupported, devicePropertiesSupported } = await initiator.deviceInfo();
    expect(operationsSupported.filter((each) => each === 0x9810 || each === 0x9811)).toEqual([]);
    expect(devicePropertiesSupported).toEqual([0xd401, 0xd402, 0x5003, 0x5001, 0xd407, 0xd406]);
    expect(await initiator.references(MISSING)).toEqual([]);
    expect(await code(Op.SetObjectReferences, [1], bytes('00000000'))).toBe(0x2005);
  });

  test('handleRequest takes ResetDevice for CloseSession, and doOpenSession takes the ID 0', async () => {
    const { code } = await phone();
    expect([await code(Op.ResetDevice), await code(Op.GetObjectPropsSupported, [0x3000])]).toEqual([0x2001, 0x2003]);
    expect([await code(Op.OpenSession), await code(Op.OpenSession, [0])]).toEqual([0x201d, 0x2001]);
  });

  test('getStorage takes 0 for the first storage, and doGetStorageInfo has room for 2^30 objects', async () => {
    const { initiator } = await phone();
    expect(await initiator.storageInfo(0)).toMatchObject({ freeSpaceInObjects: 0x4000_0000, volumeIdentifier: '' });
  });

  test('hasStorage fails each operation in its own way while the phone is locked', async () => {
    const { device, code, at } = await phone();
    const file = await at('a.txt');
    await device.lock();
    expect(await code(Op.GetObjectHandles, [ALL, 0, 0])).toBe(0x2008);
    expect(await code(Op.GetObject, [file])).toBe(0x2009);
    expect(await code(Op.MoveObject, [file, FIRST, 0])).toBe(0x2002);
  });

  test('doGetPartialObject cuts a read short at the end, and fails one that starts past it', async () => {
    const { initiator, code, at } = await phone();
    const file = await at('a.txt');
    expect(await initiator.request(Op.GetPartialObject, [file, 3, 100])).toMatchObject({ params: [2] });
    expect(await code(Op.GetPartialObject, [file, 6, 1])).toBe(0x2002);
  });
});

describe('MtpStorageManager', () => {
  test('getObjects refuses a file as a parent and storage 0 at the root, and finds nothing of a bad format', async () => {
    const { initiator, code, at } = await phone();
    expect(await code(Op.GetObjectHandles, [FIRST, 0, await at('a.txt')])).toBe(0x2009);
    expect(await code(Op.GetObjectHandles, [0, 0, ROOT])).toBe(0x2009);
    expect(await initiator.transact(Op.GetNumObjects, [FIRST, 0, MISSING])).toMatchObject({
      code: 0x2009,
      params: [0],
    });
    expect(await initiator.handles({ format: 1 })).toEqual([]);
  });

  test('removeMtpStorage forgets a card, and addMtpStorage gives it a new ID and new handles', async () => {
    const { device, initiator, code } = await phone({ stores: [{}, { removable: true, files: { 'c.txt': 'card' } }] });
    const before = await initiator.find('c.txt', SECOND);
    await device.eject();
    expect(await initiator.storageIds()).toEqual([FIRST]);
    expect([await code(Op.GetStorageInfo, [SECOND]), await code(Op.GetObjectInfo, [before])]).toEqual([0x2008, 0x2009]);

    await device.insert();
    expect((await initiator.nextEvent(Event.StoreAdded)).params).toEqual([0x0003_0001]);
    expect(await initiator.storageIds()).toEqual([FIRST, 0x0003_0001]);
    expect(await code(Op.GetObjectInfo, [before])).toBe(0x2009);
    expect(String(await initiator.download(await initiator.find('c.txt', 0x0003_0001)))).toBe('card');

    await device.reset();
    expect(await (await device.connect()).storageIds()).toEqual([FIRST, SECOND]);
  });
});

describe('MtpDatabase', () => {
  test('getObjectInfo gives no association type, and the same date twice', async () => {
    const { initiator, at } = await phone();
    const info = await initiator.objectInfo(await at('Music'));
    expect(info).toMatchObject({ objectFormat: 0x3001, associationType: 0, dateCreated: info.dateModified });
  });

  test('getThumbnailData makes a JPEG of a PNG, whose size getThumbnailInfo only guesses', async () => {
    const picture = new PNG({ width: 1024, height: 256 });
    picture.data.fill(bytes('ff0000ff'));
    const { initiator, at } = await phone({ files: { 'red.png': PNG.sync.write(picture) } });
    const handle = await at('red.png');
    expect(await initiator.objectInfo(handle)).toMatchObject({ thumbFormat: 0x3801, thumbCompressedSize: 204_800 });
    const { width, height, data } = jpeg.decode((await initiator.request(Op.GetThumb, [handle])).data);
    expect([width, height, data[0]! > 240, data[1]! < 16]).toEqual([512, 128, true, true]);
  });

  test('getThumbnailData has none for other files, a damaged picture or a bad handle', async () => {
    const { code, at } = await phone({ files: { ...FILES, 'bad.png': 'no picture' } });
    for (const handle of [await at('a.txt'), await at('bad.png'), MISSING])
      expect(await code(Op.GetThumb, [handle])).toBe(0x2002);
  });

  test.each([
    ['MP4', 0xb982, 11],
    ['FLAC', 0xb906, 11],
    ['JFIF', 0x3808, 11],
    ['a code that is no format', 0x0001, 11],
    ['JPEG', 0x3801, 12],
    ['WMV', 0xb981, 15],
    ['MP3', 0x3009, 24],
  ])('getSupportedObjectProperties of %s', async (_name, format, count) => {
    const codes = await (await phone()).initiator.objectPropsSupported(format);
    expect(codes.slice(0, 11)).toEqual([
      0xdc01, 0xdc02, 0xdc03, 0xdc04, 0xdc07, 0xdc09, 0xdc41, 0xdc0b, 0xdc44, 0xdce0, 0xdc4e,
    ]);
    expect(codes).toHaveLength(count);
  });

  test('getObjectPropertyDesc describes any of its properties for any format', async () => {
    const { initiator, code } = await phone();
    const raw = async (...params: number[]) =>
      Buffer.from((await initiator.request(Op.GetObjectPropDesc, params)).data);
    expect(await raw(Prop.ObjectFormat, 0x3009)).toEqual(bytes('02dc 0400 00 0930 00000000 00'));
    expect(await raw(Prop.ProtectionStatus, 0x3000)).toEqual(bytes('03dc 0400 00 0000 00000000 00'));
    expect(await raw(Prop.BitrateType, Format.Text)).toEqual(bytes('92de 0400 00 0000 00000000 02 0200 0100 0200'));
    expect(await code(Op.GetObjectPropDesc, [Prop.DateCreated, 0x3000])).toBe(0xa80a);
  });

  test('getObjectPropertyValue has General_Error for a bad handle, and A802 for a property that it lacks', async () => {
    const { code, at } = await phone();
    expect(await code(Op.GetObjectPropValue, [MISSING, Prop.ObjectSize])).toBe(0x2002);
    expect(await code(Op.GetObjectPropValue, [await at('a.txt'), Prop.DateCreated])).toBe(0xa802);
  });

  test('setDeviceProperty does not know a read-only property, and resetDeviceProperty returns -1', async () => {
    const { code } = await phone();
    expect(await code(Op.SetDevicePropValue, [DeviceProperty.BatteryLevel], bytes('05'))).toBe(0x200a);
    expect(await code(Op.SetDevicePropValue, [0xd406], bytes(str('Windows/10')))).toBe(0x2001);
    expect(await code(Op.ResetDevicePropValue, [DeviceProperty.DeviceFriendlyName])).toBe(0xffff);
  });
});

describe('MtpDatabase.getObjectPropertyList', () => {
  test.each([
    ['depth 2', 'Music', Prop.ObjectFileName, 0, 2, 0xa808],
    ['the greatest depth on a folder', 'Music', Prop.ObjectFileName, 0, ALL, 0xa808],
    ['depth 1 on a file', 'a.txt', Prop.ObjectFileName, 0, 1, 0x2009],
    ['a group', 'a.txt', 0, 1, 0, 0xa807],
    ['neither a property nor a group', 'a.txt', 0, 0, 0, 0x2006],
  ])('refuses %s, after an empty list', async (_name, path, property, group, depth, response) => {
    const { initiator, at } = await phone();
    const { code, data } = await initiator.transact(Op.GetObjectPropList, [await at(path), 0, property, group, depth]);
    expect([code, Buffer.from(data)]).toEqual([response, bytes('00000000')]);
  });

  test('gives the root for handle 0 at either depth, and a folder after its children', async () => {
    const { initiator, at } = await phone();
    const names = async (handle: number, depth: number) =>
      (await initiator.propertyList(handle, { property: Prop.ObjectFileName, depth })).map(({ value }) => value);
    const root = await namesOf(initiator, await initiator.handles());
    expect([await names(0, 0), await names(0, 1), await names(ALL, 1)]).toEqual([root, root, root]);
    expect((await names(await at('Music'), 1)).slice(2)).toEqual(['Music']);
    expect([await names(0, ALL), await names(ALL, 0)].map(({ length }) => length)).toEqual([5, 5]);
  });

  test("takes all properties from the first object's format, and the basic ones for the whole device", async () => {
    const { initiator, at } = await phone({ files: { 'Music/a.mp3': 'x' } });
    expect(await initiator.propertyList(await at('Music'), { depth: 1 })).toHaveLength(2 * 24);
    expect(await initiator.propertyList(ALL)).toHaveLength(2 * 11);
  });

  test('gives a property that it lacks with no type and no value', async () => {
    const { initiator, at } = await phone();
    const handle = await at('a.txt');
    const { data } = await initiator.request(Op.GetObjectPropList, [handle, 0, Prop.Width, 0, 0]);
    expect(Buffer.from(data)).toEqual(bytes(`01000000 ${u32(handle)} 87dc 0000`));
  });
});

describe('MtpPropertyGroup.getPropertyList', () => {
  test("gives the file's name for a song's Name, only the year of its date, and no audio figures", async () => {
    const { initiator } = await phone({ stores: [{ root: 'stores/sample', mode: 'readonly' }] });
    const [song] = await initiator.handles({ parent: 0, format: Format.MP3 });
    const values = new Map((await initiator.propertyList(song!)).map(({ code, value }) => [code, value]));
    expect(values.get(Prop.Name)).toMatch(/\.mp3$/);
    expect(values.get(Prop.Artist)).not.toBe('');
    expect(values.get(Prop.OriginalReleaseDate)).toMatch(/^\d+0101T000000$/);
    expect([values.get(Prop.SampleRate), values.get(Prop.NumberOfChannels)]).toEqual([0, 0]);
  });

  test("makes the persistent ID of the path's hash and the date, so a rename changes it", async () => {
    const root = folder({ Aa: '', BB: '' });
    for (const name of ['Aa', 'BB']) utimesSync(join(root, name), 1_700_000_000, 1_700_000_000);
    const { initiator, at } = await phone({ stores: [root] });
    const idOf = async (path: string) =>
      initiator.objectProperty(await at(path), Prop.PersistentUniqueObjectIdentifier);
    // Java gives "Aa" and "BB" the same hash.
    const shared = await idOf('Aa');
    expect(await idOf('BB')).toBe(shared);
    await initiator.setObjectProperty(await at('Aa'), Prop.ObjectFileName, 'Ab');
    expect(await idOf('Ab')).toBe((shared as bigint) + 1n);
  });
});
