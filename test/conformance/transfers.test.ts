import { expect, test } from 'vitest';
import { ALL, DataType, Format, generatedBytes, ObjectProperty, Operation, Response, ROOT } from '../../src/index.ts';
import { bytes, open } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import {
  answer,
  dataOf,
  everything,
  expectAnswers,
  FIRST,
  interrupted,
  MISSING,
  propList,
  refusal,
  SECOND,
  str,
  textOf,
  u32,
} from './support.ts';

const { ObjectFileName } = ObjectProperty;
const GIB = 2 ** 30;

/** An ObjectInfo of §5.3.1 for a text file, written out. */
const info = (size: number, name = 'new.txt') =>
  bytes(`00000000 0430 0000 ${u32(size)} 0000 ${'00000000'.repeat(7)} 0000 00000000 00000000 ${str(name)} 00 00 00`);

test('gives back the bytes that were uploaded', async () => {
  const { initiator } = await open();
  const content = Buffer.from(generatedBytes('any', 0, 3_000_001));
  const handle = await initiator.upload('a.bin', content);
  expect((await initiator.download(handle)).equals(content)).toBe(true);
});

test('SendObjectInfo answers with the storage, the parent and the handle that the object then has', async () => {
  const { initiator } = await open({ stores: [{ capacity: 1 }, { files: { 'dir/': '' } }] });
  const dir = await initiator.find('dir');
  for (const [name, asked, given] of [
    ['a', [SECOND, dir], [SECOND, dir]],
    ['b', [SECOND, ROOT], [SECOND, ROOT]],
    ['c', [0, 0], [SECOND, ROOT]],
  ] as const) {
    const { params } = await initiator.request(Operation.SendObjectInfo, asked, { data: info(2, name) });
    await initiator.request(Operation.SendObject, [], { data: Buffer.from('hi') });
    expect(params).toEqual([...given, await initiator.find(name === 'a' ? 'dir/a' : name)]);
    expect(await textOf(initiator, params[2]!)).toBe('hi');
  }
});

test('an upload keeps its format, dates, keywords and protection', async () => {
  const { initiator } = await open();
  const stated = {
    objectFormat: Format.HTML,
    protectionStatus: 1,
    dateCreated: '20010203T040506',
    dateModified: '20020304T050607',
    keywords: 'one two',
  };
  expect(await initiator.objectInfo(await initiator.upload('a.bin', 'a', stated))).toMatchObject(stated);
});

test('both ways to begin an upload check its destination in the order of §5.3.4.1', async () => {
  const { initiator } = await open({
    stores: [{ files: { file: 'f' } }, { files: { 'dir/': '' }, capacity: 4 }, { root: folder(), mode: 'read-only' }],
  });
  const cases: [number[], string][] = [
    [[MISSING, MISSING], 'InvalidStorageID'],
    [[0, await initiator.find('dir')], 'InvalidStorageID'],
    [[0x0003_0001, MISSING], 'StoreReadOnly'],
    [[SECOND, MISSING], 'StoreFull'],
    [[FIRST, MISSING], 'InvalidObjectHandle'],
    [[FIRST, await initiator.find('file')], 'InvalidParentObject'],
    [[FIRST, await initiator.find('dir')], 'InvalidParentObject'],
  ];
  await expectAnswers(initiator, Operation.SendObjectInfo, cases, info(5));
  const withSize = cases.map(([params, response]): [number[], string] => [[...params, Format.Text, 0, 5], response]);
  await expectAnswers(initiator, Operation.SendObjectPropList, withSize, propList([0, ObjectFileName, 'new']));
});

test('SendObjectInfo refuses a bad dataset, and never replaces a file', async () => {
  const { initiator } = await open({ files: { taken: 'old' } });
  for (const filename of ['', '..', 'a/b', 'a\\b', 'taken'])
    expect(await refusal(initiator.upload(filename, 'new')), filename).toBe('InvalidDataset');
  for (const field of [{ dateModified: 'today' }, { dateCreated: '20230229T000000' }, { protectionStatus: 2 }])
    expect(await refusal(initiator.upload('a', 'new', field))).toBe('InvalidDataset');
  expect(await refusal(initiator.upload('a', 'new', { objectFormat: 0x1234 }))).toBe('InvalidObjectFormatCode');
  expect(await answer(initiator, Operation.SendObjectInfo, [], info(1).subarray(0, 40))).toBe('InvalidDataset');
  expect(await everything(initiator)).toEqual(['taken']);
  expect(await textOf(initiator, await initiator.find('taken'))).toBe('old');
});

test('a pending upload waits only for the very next operation, and then gives back its room', async () => {
  const { initiator } = await open({ stores: [{ capacity: 10 }] });
  expect(await answer(initiator, Operation.SendObject, [], bytes('00'))).toBe('NoValidObjectInfo');
  await initiator.sendObjectInfo({ filename: 'a', objectCompressedSize: 1 });
  expect((await initiator.storageInfo(FIRST)).freeSpaceInBytes).toBe(10n);
  expect(await answer(initiator, Operation.SendObject, [], bytes('00'))).toBe('NoValidObjectInfo');
  expect(await everything(initiator)).toEqual([]);
});

test('SendObject refuses too many bytes and too few, and may then be tried again, once', async () => {
  const { initiator } = await open();
  const handle = await initiator.sendObjectInfo({ filename: 'a', objectCompressedSize: 2 });
  const answers = [];
  for (const text of ['abc', 'a', 'ab', 'cd'])
    answers.push(await answer(initiator, Operation.SendObject, [], Buffer.from(text)));
  expect(answers).toEqual(['StoreFull', 'IncompleteTransfer', 'OK', 'NoValidObjectInfo']);
  expect(await textOf(initiator, handle)).toBe('ab');
});

test('a store takes exactly its capacity', async () => {
  const { initiator } = await open({ stores: [{ capacity: 3 }] });
  expect(await refusal(initiator.upload('a', 'abcd'))).toBe('StoreFull');
  const handle = await initiator.upload('a', 'abc');
  expect(await refusal(initiator.upload('b', 'b'))).toBe('StoreFull');
  await initiator.delete(handle);
  expect((await initiator.storageInfo(FIRST)).freeSpaceInBytes).toBe(3n);
});

test('SendObjectPropList takes the bytes of §E.2.1.1, read-only properties included', async () => {
  const { initiator } = await open();
  const data = bytes(`03000000  00000000 07dc ffff ${str('a.mp3')}  00000000 8bdc 0400 0700  00000000 03dc 0400 0280`);
  const { params } = await initiator.request(Operation.SendObjectPropList, [0, 0, Format.MP3, 0, 2], { data });
  await initiator.request(Operation.SendObject, [], { data: Buffer.from('hi') });
  expect(params).toEqual([FIRST, ROOT, await initiator.find('a.mp3'), 0]);
  expect(await initiator.objectProperty(params[2]!, ObjectProperty.Track)).toBe(7);
  expect(await initiator.objectInfo(params[2]!)).toMatchObject({ protectionStatus: 0x8002, objectCompressedSize: 2 });
});

test('SendObjectPropList names the property at fault in its fourth parameter', async () => {
  const { initiator } = await open({ files: { taken: 'old' } });
  const cases: [Parameters<typeof propList>[0], number][] = [
    [[1, ObjectProperty.Keywords, 'a'], Response.InvalidDataset],
    [[0, ObjectProperty.Artist, 'a'], Response.ObjectPropNotSupported],
    [[0, ObjectProperty.Hidden, 1, DataType.UINT8], Response.InvalidObjectPropFormat],
    [[0, ObjectProperty.Hidden, 2, DataType.UINT16], Response.InvalidObjectPropValue],
    [[0, ObjectProperty.DateModified, 'today'], Response.InvalidObjectPropValue],
    [[0, ObjectFileName, 'taken'], Response.InvalidObjectPropValue],
  ];
  const params = [FIRST, ROOT, Format.Text, 0, 0];
  for (const [element, code] of cases) {
    const data = propList([0, ObjectProperty.Name, 'fine'], element);
    expect(await initiator.transact(Operation.SendObjectPropList, params, { data })).toMatchObject({
      code,
      params: [0, 0, 0, 1],
    });
  }
  expect(await answer(initiator, Operation.SendObjectPropList, params, propList())).toBe('InvalidDataset');
  expect(await everything(initiator)).toEqual(['taken']);
});

test('a partial read gives its range, stops at the end, and says how much it sent', async () => {
  const { initiator } = await open({ files: { a: '0123456789' } });
  const handle = await initiator.find('a');
  for (const [offset, length, text] of [
    [2, 3, '234'],
    [8, 5, '89'],
    [7, ALL, '789'],
    [3, 0, ''],
    [10, 1, ''],
  ] as const) {
    const expected = { data: Buffer.from(text), params: [text.length] };
    expect(await initiator.request(Operation.GetPartialObject, [handle, offset, length])).toMatchObject(expected);
    expect(await initiator.request(Operation.GetPartialObject64, [handle, offset, 0, length])).toMatchObject(expected);
  }
  expect(await answer(initiator, Operation.GetPartialObject, [handle, 11, 1])).toBe('InvalidParameter');
  expect(await answer(initiator, Operation.GetPartialObject64, [handle, 0, 1, 1])).toBe('InvalidParameter');
});

test('a folder has no bytes, and a text file no thumbnail', async () => {
  const { initiator } = await open({ files: { 'dir/a.txt': 'a' } });
  for (const code of [
    Operation.GetObject,
    Operation.GetPartialObject,
    Operation.GetPartialObject64,
    Operation.BeginEditObject,
  ])
    expect(await answer(initiator, code, [await initiator.find('dir')])).toBe('InvalidObjectHandle');
  expect(await answer(initiator, Operation.GetThumb, [await initiator.find('dir/a.txt')])).toBe('NoThumbnailPresent');
});

test('an object above 4 GiB is read across and beyond the 32-bit boundary', async () => {
  const { initiator } = await open({ files: { big: { size: 5 * GIB } } });
  const handle = await initiator.find('big');
  const expected = (offset: number, length: number) => Buffer.from(generatedBytes('big', offset, length));
  expect(await dataOf(initiator, Operation.GetPartialObject, handle, ALL - 2, 20)).toEqual(expected(4 * GIB - 3, 20));
  expect(await dataOf(initiator, Operation.GetPartialObject64, handle, GIB - 5, 1, 20)).toEqual(
    expected(5 * GIB - 5, 5),
  );
});

test('an upload above 4 GiB is weighed at its full size, or at 4 GiB if ObjectInfo cannot tell it', async () => {
  const { initiator } = await open({ stores: [{ capacity: 5 * GIB }, { capacity: 3 * GIB }] });
  const cases: [number[], string][] = [
    [[FIRST, ROOT, Format.Text, 1, GIB], 'OK'],
    [[FIRST, ROOT, Format.Text, 1, GIB + 1], 'StoreFull'],
    [[FIRST, ROOT, Format.Text, ALL, ALL], 'ObjectTooLarge'],
  ];
  await expectAnswers(initiator, Operation.SendObjectPropList, cases, propList([0, ObjectFileName, 'big']));
  await expectAnswers(
    initiator,
    Operation.SendObjectInfo,
    [
      [[SECOND], 'StoreFull'],
      [[FIRST], 'OK'],
    ],
    info(ALL),
  );
});

test('a download can be cancelled, and the next one is whole', async () => {
  const { initiator } = await open({ files: { big: { size: 5 * GIB }, small: 'fine' } });
  const [big, small] = await initiator.handles();
  const controller = new AbortController();
  const options = { signal: controller.signal, sink: { write: () => controller.abort() } };
  expect((await initiator.transact(Operation.GetObject, [big!], options)).code).toBe(Response.TransactionCancelled);
  expect(await textOf(initiator, small!)).toBe('fine');
});

test('a cancelled upload leaves nothing, and the next one is whole', async () => {
  const { initiator } = await open({ stores: [{ capacity: 2 ** 26 }] });
  const controller = new AbortController();
  await initiator.sendObjectInfo({ filename: 'a', objectCompressedSize: 2 ** 26 });
  const options = { data: interrupted(2 ** 26, () => controller.abort()), signal: controller.signal };
  expect((await initiator.transact(Operation.SendObject, [], options)).code).toBe(Response.TransactionCancelled);
  expect(await everything(initiator)).toEqual([]);
  expect(await textOf(initiator, await initiator.upload('a', 'fine'))).toBe('fine');
});
