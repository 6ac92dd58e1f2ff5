import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ALL, Event, Operation, Response } from '../../src/index.ts';
import { filesIn, folder } from '../support/folders.ts';
import {
  beginEdit,
  contents,
  FIRST,
  freeSpace,
  halfUpload,
  handlesByPath,
  hosted,
  move,
  PATIENTLY,
  refusal,
  rename,
  SECOND,
  session,
} from './support.ts';

const BEFORE = { 'd/a': 'aaa', b: 'bb', c: 'c' };
const AFTER = { 'e/a': 'Xaa', 'e/b': 'bb', new: 'n' };

test.each([
  ['write', AFTER],
  ['ephemeral', BEFORE],
] as const)(
  'a store in %s mode shows every change, and leaves the host folder as its mode says',
  async (mode, onHost) => {
    const { root, device, initiator } = await hosted(BEFORE, { mode });
    const handles = await handlesByPath(initiator);
    await initiator.upload('new', 'n');
    await initiator.delete(handles.c!);
    await move(initiator, handles.b!, FIRST, handles['d/']);
    await rename(initiator, handles['d/']!, 'e');
    await beginEdit(initiator, handles['d/a']!, 'X');
    await initiator.request(Operation.EndEditObject, [handles['d/a']!]);
    expect(await contents(initiator)).toEqual({ ...AFTER, 'e/': '' });
    await device.stop();
    expect(filesIn(root)).toEqual(onHost);
  },
);

test('a read-only store refuses every change', async () => {
  const { root, initiator } = await hosted(BEFORE, { mode: 'read-only', allowFormat: true });
  const { b = 0, 'd/': d = 0 } = await handlesByPath(initiator);
  for (const change of [
    () => initiator.upload('new', 'n'),
    () => initiator.createFolder('new'),
    () => initiator.delete(b),
    () => initiator.delete(ALL),
    () => rename(initiator, b, 'x'),
    () => move(initiator, b, FIRST, d),
    () => beginEdit(initiator, b, 'x'),
    () => initiator.setReferences(b, [d]),
    () => initiator.request(Operation.CopyObject, [b, FIRST, d]),
    () => initiator.request(Operation.FormatStore, [FIRST, 0]),
  ]) {
    await expect(change()).rejects.toMatchObject(refusal(Response.StoreReadOnly));
  }
  expect(filesIn(root)).toEqual(BEFORE);
});

test.each([
  ['FormatStore', Operation.FormatStore, FIRST, Response.StoreReadOnly],
  ['deleting everything', Operation.DeleteObject, ALL, Response.AccessDenied],
])('%s empties a host folder only with AllowFormat', async (_, code, target, response) => {
  const guarded = await hosted(BEFORE);
  expect((await guarded.initiator.transact(code, [target, 0])).code).toBe(response);
  expect(filesIn(guarded.root)).toEqual(BEFORE);
  expect(guarded.warnings).toEqual([expect.stringContaining('AllowFormat=1')]);

  const allowed = await hosted(BEFORE, { allowFormat: true });
  await allowed.initiator.request(code, [target, 0]);
  expect(readdirSync(allowed.root)).toEqual([]);

  const ephemeral = await hosted(BEFORE, { mode: 'ephemeral' });
  await ephemeral.initiator.request(code, [target, 0]);
  expect(await contents(ephemeral.initiator)).toEqual({});
  expect(filesIn(ephemeral.root)).toEqual(BEFORE);
});

test.each(['write', 'ephemeral'] as const)('a %s store fills to the byte, and deleting makes room', async (mode) => {
  const { device, initiator, at } = await hosted(BEFORE, { mode, capacity: 10 });
  const observer = await device.connect();
  expect(await freeSpace(initiator)).toBe(4);
  await expect(initiator.upload('x', '12345')).rejects.toMatchObject(refusal(Response.StoreFull));
  const handle = await initiator.upload('x', '1234');
  expect((await observer.nextEvent(Event.StoreFull)).params).toEqual([FIRST]);
  await expect(beginEdit(initiator, handle, '12345')).rejects.toMatchObject(refusal(Response.StoreFull));
  await initiator.delete(await initiator.find('d'));
  expect(await freeSpace(initiator)).toBe(3);
  writeFileSync(at('b'), 'bbbb');
  await expect.poll(() => freeSpace(initiator), PATIENTLY).toBe(1);
});

test('room that is promised to one initiator is refused to another until its session ends', async () => {
  const { device, initiator } = await session({ stores: [{ capacity: 10 }] });
  const other = await device.connect();
  await other.sendObjectInfo({ filename: 'a', objectCompressedSize: 6 });
  await expect(initiator.upload('b', '12345')).rejects.toMatchObject(refusal(Response.StoreFull));
  await other.closeSession();
  expect(await freeSpace(initiator)).toBe(10);
});

test('a move between storages keeps handles, and one that does not fit changes nothing', async () => {
  const [from, to] = [folder({ 'd/e/a': 'aaa', 'd/b': 'b', 'big/x': '12', 'big/y': '34' }), folder()];
  const { initiator } = await session({ stores: [from, { root: to, capacity: 7 }] });
  const before = await handlesByPath(initiator);
  await move(initiator, before['d/']!, SECOND);
  await expect(move(initiator, before['big/']!, SECOND)).rejects.toMatchObject(refusal(Response.StoreFull));
  expect({ ...(await handlesByPath(initiator)), ...(await handlesByPath(initiator, SECOND)) }).toEqual(before);
  expect([filesIn(from), filesIn(to)]).toEqual([
    { 'big/x': '12', 'big/y': '34' },
    { 'd/e/a': 'aaa', 'd/b': 'b' },
  ]);
});

test('warns when a real file moves to a store that will not keep it', async () => {
  const { initiator, warnings } = await session({ stores: [folder({ a: 'a' }), {}] });
  await move(initiator, await initiator.find('a'), SECOND);
  expect(warnings).toEqual([expect.stringMatching(/"a" is moving .* ephemeral store/)]);
});

test('handles follow name order, whatever order the files were made in', async () => {
  const paths = ['B', 'a', 'd/1', 'd/10', 'd/2', 'é'];
  for (const order of [paths, paths.toReversed()]) {
    const { initiator } = await hosted(Object.fromEntries(order.map((path) => [path, ''])));
    expect(await handlesByPath(initiator)).toEqual({ B: 1, a: 2, 'd/': 3, é: 4, 'd/1': 5, 'd/10': 6, 'd/2': 7 });
  }
});

test.each(['write', 'ephemeral'] as const)(
  'stopping a busy %s store leaves no scratch file, descriptor or watch',
  async (mode) => {
    const [root, scratch] = [folder({ 'd/a': 'aaa', big: Buffer.alloc(4_000_000) }), folder()];
    vi.stubEnv('TMPDIR', scratch);
    onTestFinished(() => void vi.unstubAllEnvs());
    const watches = () => process.getActiveResourcesInfo().filter((kind) => kind === 'FSEventWrap').length;
    const openFiles = () =>
      readdirSync('/dev/fd').filter((each) => statSync(`/dev/fd/${each}`, { throwIfNoEntry: false })?.isFile()).length;
    const openBefore = openFiles();

    const { device, initiator } = await session({ stores: [{ root, mode }] });
    await initiator.delete(await initiator.upload('x', 'x'));
    await beginEdit(initiator, await initiator.find('d/a'), 'X');
    await halfUpload(await device.connect(), 'y');
    const sink = { write: () => initiator.closed };
    initiator.transact(Operation.GetObject, [await initiator.find('big')], { sink }).catch(() => {});
    await expect.poll(() => [watches(), openFiles() - openBefore], PATIENTLY).toEqual([2, 3]);

    await device.stop();
    expect(openFiles()).toBe(openBefore);
    expect(readdirSync(scratch)).toEqual([]);
    expect(Object.keys(filesIn(root)).sort()).toEqual(['big', 'd/a']);
    await expect.poll(watches, PATIENTLY).toBe(0);
  },
);
