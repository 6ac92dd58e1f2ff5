import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ALL, Format, ObjectProperty, Operation, Protection, ROOT } from '../../src/index.ts';
import { bytes, open } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import { answer, dataOf, everything, expectAnswers, FIRST, MISSING, refusal, SECOND, textOf, u32 } from './support.ts';

const files = { 'a.txt': 'a', 'dir/b.jpg': 'b', 'dir/sub/c.txt': 'c' };

async function openTree(second = {}) {
  const opened = await open({ stores: [{ files }, second] });
  const find = (path: string) => opened.initiator.find(path);
  return {
    ...opened,
    a: await find('a.txt'),
    dir: await find('dir'),
    sub: await find('dir/sub'),
    c: await find('dir/sub/c.txt'),
  };
}

test('deleting a folder takes all below it', async () => {
  const { initiator, dir, c } = await openTree();
  await initiator.delete(dir);
  expect(await everything(initiator)).toEqual(['a.txt']);
  expect(await refusal(initiator.objectInfo(c))).toBe('InvalidObjectHandle');
});

test('the wildcard deletes one format, or everything, on every storage', async () => {
  const { initiator } = await openTree({ files: { 'd.txt': 'd' } });
  await expectAnswers(initiator, Operation.DeleteObject, [
    [[ALL, 1], 'InvalidCodeFormat'],
    [[ALL, Format.Text], 'OK'],
  ]);
  expect(await everything(initiator)).toEqual(['b.jpg', 'dir', 'sub']);
  await initiator.delete(ALL);
  expect(await everything(initiator)).toEqual([]);
});

test('a protected object keeps itself and the folders above it, until it is unprotected', async () => {
  const { initiator, dir, c } = await openTree();
  await expectAnswers(initiator, Operation.SetObjectProtection, [
    [[c, 2], 'InvalidParameter'],
    [[c, 1], 'OK'],
  ]);
  await expectAnswers(initiator, Operation.DeleteObject, [
    [[c], 'ObjectWriteProtected'],
    [[dir], 'PartialDeletion'],
    [[ALL], 'PartialDeletion'],
    [[ALL], 'ObjectWriteProtected'],
  ]);
  expect(await everything(initiator)).toEqual(['c.txt', 'dir', 'sub']);
  await initiator.request(Operation.SetObjectProtection, [c, 0]);
  expect(await answer(initiator, Operation.DeleteObject, [dir])).toBe('OK');
});

const [OK, DENIED, PROTECTED] = ['OK', 'AccessDenied', 'ObjectWriteProtected'];

test.each([
  [
    'ReadOnly',
    { read: OK, part: OK, rename: DENIED, refer: DENIED, move: PROTECTED, edit: PROTECTED, remove: PROTECTED },
  ],
  ['ReadOnlyData', { read: OK, part: OK, rename: OK, refer: OK, move: OK, edit: PROTECTED, remove: PROTECTED }],
  ['NonTransferable', { read: DENIED, part: DENIED, rename: OK, refer: OK, move: OK, edit: OK, remove: OK }],
] as const)('%s protection allows what §5.3.1.3 says', async (name, expected) => {
  const { initiator, a, dir } = await openTree();
  await initiator.request(Operation.SetObjectProtection, [a, Protection[name]]);
  expect((await initiator.objectInfo(a)).protectionStatus).toBe(Protection[name]);
  expect({
    read: await refusal(initiator.download(a)),
    part: await answer(initiator, Operation.GetPartialObject, [a, 0, 1]),
    rename: await refusal(initiator.setObjectProperty(a, ObjectProperty.ObjectFileName, 'z.txt')),
    refer: await refusal(initiator.setReferences(a, [dir])),
    move: await answer(initiator, Operation.MoveObject, [a, FIRST, dir]),
    edit: await refusal(
      initiator.request(Operation.BeginEditObject, [a]).then(() => initiator.request(Operation.EndEditObject, [a])),
    ),
    remove: await refusal(initiator.delete(a)),
  }).toEqual(expected);
});

test('a read-only store refuses every change', async () => {
  const root = folder({ 'a.txt': 'a' });
  const { initiator } = await open({ stores: [{ root, mode: 'read-only' }, {}] });
  const a = await initiator.find('a.txt');
  const attempts = [
    initiator.delete(a),
    initiator.delete(ALL),
    initiator.createFolder('dir', { storageId: FIRST }),
    initiator.setObjectProperty(a, ObjectProperty.Name, 'b'),
    initiator.setReferences(a, [a]),
    initiator.request(Operation.FormatStore, [FIRST]),
    initiator.request(Operation.SetObjectProtection, [a, 1]),
    initiator.request(Operation.MoveObject, [a, SECOND]),
    initiator.request(Operation.CopyObject, [a, FIRST]),
    initiator.request(Operation.BeginEditObject, [a]),
    initiator.request(Operation.InitiateCapture, [FIRST]),
  ];
  expect(await Promise.all(attempts.map(refusal))).toEqual(attempts.map(() => 'StoreReadOnly'));
  expect(filesIn(root)).toEqual({ 'a.txt': 'a' });
});

test.each([
  ['ReadOnly', 'StoreReadOnly', 'StoreReadOnly'],
  ['ReadOnlyWithDeletion', 'AccessDenied', 'OK'],
])(
  'a host folder that the profile makes %s takes no upload, and deletes as §5.2.2.3 says',
  async (access, all, one) => {
    const xml = `<DeviceProfile version="1" extends="generic"><Storages><Storage access="${access}"/></Storages></DeviceProfile>`;
    const profile = join(folder({ 'profile.xml': xml }), 'profile.xml');
    const { initiator } = await open({ profile, stores: [folder({ a: 'a' })] });
    expect(await refusal(initiator.upload('b', 'b'))).toBe('StoreReadOnly');
    await expectAnswers(initiator, Operation.DeleteObject, [
      [[ALL], all],
      [[await initiator.find('a')], one],
    ]);
  },
);

test('FormatStore empties one storage, protected objects too', async () => {
  const { initiator, c } = await openTree({ files: { 'd.txt': 'd' } });
  await initiator.request(Operation.SetObjectProtection, [c, 1]);
  await expectAnswers(initiator, Operation.FormatStore, [
    [[ALL], 'InvalidStorageID'],
    [[FIRST, 9], 'InvalidParameter'],
    [[FIRST, 2], 'OK'],
  ]);
  expect(await everything(initiator)).toEqual(['d.txt']);
  const { maxCapacity, freeSpaceInBytes } = await initiator.storageInfo(FIRST);
  expect(freeSpaceInBytes).toBe(maxCapacity);
});

test('a host folder is emptied in one request only with AllowFormat', async () => {
  const [guarded, allowed] = [folder({ a: 'a' }), folder({ b: 'b' })];
  const { initiator, warnings } = await open({ stores: [guarded, { root: allowed, allowFormat: true }] });
  await expectAnswers(initiator, Operation.FormatStore, [
    [[FIRST], 'StoreReadOnly'],
    [[SECOND], 'OK'],
  ]);
  expect(await refusal(initiator.delete(ALL))).toBe('AccessDenied');
  expect([filesIn(guarded), filesIn(allowed)]).toEqual([{ a: 'a' }, {}]);
  expect(warnings.join()).toContain('AllowFormat=1');
});

test('a moved object keeps its handle, content and persistent ID, within a storage and between two', async () => {
  const { initiator, sub, c } = await openTree();
  const id = await initiator.objectProperty(c, ObjectProperty.PersistentUniqueObjectIdentifier);
  for (const [storageId, root] of [
    [FIRST, 0],
    [SECOND, ROOT],
  ] as const) {
    await initiator.request(Operation.MoveObject, [sub, storageId, root]);
    expect(await initiator.find('sub/c.txt', storageId)).toBe(c);
    expect(await initiator.objectInfo(c)).toMatchObject({ storageId, parentObject: sub });
    expect(await initiator.objectProperty(c, ObjectProperty.PersistentUniqueObjectIdentifier)).toBe(id);
    expect(await textOf(initiator, c)).toBe('c');
  }
  expect(await everything(initiator, FIRST)).toEqual(['a.txt', 'b.jpg', 'dir']);
});

test('a copy of a folder has its content and properties, under new handles and IDs', async () => {
  const { initiator, sub, c } = await openTree();
  await initiator.setObjectProperty(c, ObjectProperty.Name, 'Title');
  const { params } = await initiator.request(Operation.CopyObject, [sub, SECOND, 0]);
  expect(params).toEqual([await initiator.find('sub', SECOND)]);
  const copy = await initiator.find('sub/c.txt', SECOND);
  const idOf = (handle: number) => initiator.objectProperty(handle, ObjectProperty.PersistentUniqueObjectIdentifier);
  expect(await idOf(copy)).not.toBe(await idOf(c));
  await initiator.delete(c);
  expect([await textOf(initiator, copy), await initiator.objectProperty(copy, ObjectProperty.Name)]).toEqual([
    'c',
    'Title',
  ]);
});

test('a move or a copy to a bad place changes nothing', async () => {
  const { initiator, a, dir, sub, c } = await openTree({ capacity: 1 });
  await initiator.upload('a.txt', 'other', { parentObject: sub });
  const before = await initiator.propertyList(ALL);
  for (const code of [Operation.MoveObject, Operation.CopyObject]) {
    await expectAnswers(initiator, code, [
      [[a, MISSING], 'InvalidStorageID'],
      [[a, FIRST, MISSING], 'InvalidObjectHandle'],
      [[a, FIRST, c], 'InvalidParentObject'],
      [[a, SECOND, dir], 'InvalidParentObject'],
      [[dir, FIRST, dir], 'InvalidParentObject'],
      [[dir, FIRST, sub], 'InvalidParentObject'],
      [[dir, SECOND], 'StoreFull'],
      [[a, FIRST, sub], 'AccessDenied'],
    ]);
  }
  expect(await initiator.propertyList(ALL)).toEqual(before);
});

test('references keep their order and repeats, follow a move, and lose what is deleted', async () => {
  const { initiator, a, c } = await openTree();
  const list = await initiator.sendObjectInfo({ filename: 'list', objectFormat: Format.AbstractAudioVideoPlaylist });
  expect(await initiator.references(list)).toEqual([]);
  const data = bytes(`03000000 ${u32(c)} ${u32(a)} ${u32(c)}`);
  await initiator.request(Operation.SetObjectReferences, [list], { data });
  expect(await refusal(initiator.setReferences(list, [a, MISSING]))).toBe('InvalidObjectReference');
  await initiator.request(Operation.MoveObject, [c, SECOND]);
  expect(await dataOf(initiator, Operation.GetObjectReferences, list)).toEqual(data);
  await initiator.delete(c);
  expect(await initiator.references(list)).toEqual([a]);
});

test('a folder with AssociationDesc 1 refers to its children, and cannot be told otherwise', async () => {
  const { initiator } = await open();
  const dir = await initiator.createFolder('dir', { associationDesc: 1 });
  const child = await initiator.upload('a', 'a', { parentObject: dir });
  expect(await initiator.references(dir)).toEqual([child]);
  expect(await refusal(initiator.setReferences(dir, []))).toBe('AccessDenied');
});
