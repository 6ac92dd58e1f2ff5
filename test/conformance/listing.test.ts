import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ALL, Format, ObjectProperty, Operation, ROOT } from '../../src/index.ts';
import { bytes, open } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { answer, dataOf, expectAnswers, FIRST, MISSING, namesOf, SECOND, str, u32 } from './support.ts';

const stores = [
  { files: { 'a.txt': 'abc', 'dir/b.jpg': 'b', 'dir/sub/c.txt': 'c' }, capacity: 0x1_0000_0005, description: 'Card' },
  { files: { 'd.png': 'd' } },
];

test('storages are listed and described with the bytes of §5.2', async () => {
  const { initiator } = await open({ stores });
  expect(await dataOf(initiator, Operation.GetStorageIDs)).toEqual(bytes('02000000 01000100 01000200'));
  expect(await dataOf(initiator, Operation.GetStorageInfo, FIRST)).toEqual(
    bytes(`0300 0200 0000 0500000001000000 0000000001000000 ffffffff ${str('Card')} ${str('00010001')}`),
  );
  for (const id of [0, ALL, MISSING])
    expect(await answer(initiator, Operation.GetStorageInfo, [id])).toBe('InvalidStorageID');
});

test('GetObjectHandles and GetNumObjects select by storage, format and parent', async () => {
  const { initiator } = await open({ stores });
  const dir = await initiator.find('dir');
  const cases: [number[], string][] = [
    [[ALL, 0, 0], 'a.txt b.jpg c.txt d.png dir sub'],
    [[ALL, 0, ROOT], 'a.txt d.png dir'],
    [[FIRST, 0, ROOT], 'a.txt dir'],
    [[SECOND], 'd.png'],
    [[ALL, 0, dir], 'b.jpg sub'],
    [[FIRST, Format.Association, dir], 'sub'],
    [[ALL, Format.Text, 0], 'a.txt c.txt'],
    [[ALL, ALL, 0], 'b.jpg d.png'],
    [[ALL, Format.MP3, 0], ''],
  ];
  for (const [params, names] of cases) {
    const [storageId, format = 0, parent = 0] = params as [number];
    const handles = await initiator.handles({ storageId, format, parent });
    expect((await namesOf(initiator, handles)).sort().join(' '), `parameters ${params}`).toBe(names);
    expect((await initiator.request(Operation.GetNumObjects, params)).params).toEqual([handles.length]);
  }
});

test('GetObjectHandles and GetNumObjects say which parameter is wrong', async () => {
  const { initiator } = await open({ stores });
  for (const code of [Operation.GetObjectHandles, Operation.GetNumObjects]) {
    await expectAnswers(initiator, code, [
      [[MISSING], 'InvalidStorageID'],
      [[0], 'InvalidStorageID'],
      [[ALL, 0x1001], 'InvalidCodeFormat'],
      [[ALL, 0x1_3000], 'InvalidCodeFormat'],
      [[ALL, 0, MISSING], 'InvalidObjectHandle'],
      [[ALL, 0, await initiator.find('a.txt')], 'InvalidParentObject'],
      [[SECOND, 0, await initiator.find('dir')], 'InvalidParentObject'],
    ]);
  }
});

test('ObjectInfo has the bytes of §5.3.1, for a folder at the root and a file below it', async () => {
  const { initiator } = await open({ files: { 'dir/a.txt': 'abc' } });
  const [dir, file] = [await initiator.find('dir'), await initiator.find('dir/a.txt')];
  const noPicture = `0000 ${'00000000'.repeat(6)}`;
  const tail = `${str('20240101T120000').repeat(2)} 00`;
  expect(await dataOf(initiator, Operation.GetObjectInfo, dir)).toEqual(
    bytes(`01000100 0130 0000 00000000 ${noPicture} 00000000 0100 00000000 00000000 ${str('dir')} ${tail}`),
  );
  expect(await dataOf(initiator, Operation.GetObjectInfo, file)).toEqual(
    bytes(`01000100 0430 0000 03000000 ${noPicture} ${u32(dir)} 0000 00000000 00000000 ${str('a.txt')} ${tail}`),
  );
});

test('every operation on one object refuses a handle that names none', async () => {
  const { initiator } = await open({ stores });
  const cases: [code: number, rest: number[], data?: string][] = [
    [Operation.GetObjectInfo, []],
    [Operation.GetObject, []],
    [Operation.GetThumb, []],
    [Operation.DeleteObject, []],
    [Operation.SetObjectProtection, [1]],
    [Operation.MoveObject, [FIRST]],
    [Operation.CopyObject, [FIRST]],
    [Operation.GetPartialObject, [0, 1]],
    [Operation.GetObjectPropValue, [ObjectProperty.Name]],
    [Operation.SetObjectPropValue, [ObjectProperty.Name], '00'],
    [Operation.GetObjectReferences, []],
    [Operation.SetObjectReferences, [], '00000000'],
    [Operation.GetPartialObject64, [0, 0, 1]],
    [Operation.SendPartialObject, [0, 0, 1], '00'],
    [Operation.TruncateObject, []],
    [Operation.BeginEditObject, []],
    [Operation.EndEditObject, []],
  ];
  for (const [code, rest, data] of cases) {
    for (const handle of code === Operation.DeleteObject ? [0, MISSING] : [0, MISSING, ALL]) {
      const response = await answer(initiator, code, [handle, ...rest], data === undefined ? data : bytes(data));
      expect(response, code.toString(16)).toBe('InvalidObjectHandle');
    }
  }
});

test('the format of a listed object can be asked about, even one that only the INI file knows', async () => {
  const config = join(folder({ 'MtpSim.ini': '[ExtensionFormatcodeMapping]\nraw=0xB301\n' }), 'MtpSim.ini');
  const { initiator } = await open({ config, stores: [{ files: { 'a.raw': 'a' } }] });
  expect((await initiator.objectInfo(await initiator.find('a.raw'))).objectFormat).toBe(0xb301);
  expect(await initiator.objectPropsSupported(0xb301)).toContain(ObjectProperty.ObjectSize);
});
