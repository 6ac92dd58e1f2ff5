/** Folders whose changes no notice reports: past the limit of watches, or on a file system that sends none. */
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import * as chokidar from 'chokidar';
import { describe, expect, test, vi } from 'vitest';
import { Event, type Initiator, ObjectProperty, Operation, Response } from '../../src/index.ts';
import { filesIn, folder } from '../support/folders.ts';
import { handlesByPath, hosted, move, onHost, PATIENTLY, refusal, rename, SECOND, session } from './support.ts';

vi.mock('node:fs', async (importOriginal) => {
  const fs = await importOriginal<typeof import('node:fs')>();
  const watch = () => {
    throw Object.assign(new Error('no watches left'), { code: 'ENOSPC' });
  };
  return { ...fs, watch, readdirSync: vi.fn(fs.readdirSync) };
});

vi.mock('chokidar', { spy: true });

test('deleting a log that was rotated deletes the old file, and not the new one', async () => {
  const { root, initiator, at, mv } = await hosted({ log: 'second', 'log.1': 'first' });
  const { log = 0 } = await handlesByPath(initiator);
  mv('log.1', 'log.2');
  mv('log', 'log.1');
  writeFileSync(at('log'), 'third');
  await initiator.delete(log);
  expect(filesIn(root)).toEqual({ log: 'third', 'log.2': 'first' });
});

test.each<[string, (store: ReturnType<typeof onHost>) => void]>([
  ['onto an older one', ({ mv }) => mv('log', 'log.1')],
  [
    'after more was written to it',
    ({ at, mv }) => {
      writeFileSync(at('log'), 'second, and longer');
      mv('log', 'log.2');
    },
  ],
])('the handle of a log that was rotated %s is invalid', async (_, rotate) => {
  const store = await hosted({ log: 'second', 'log.1': 'first' });
  const { log = 0 } = await handlesByPath(store.initiator);
  rotate(store);
  writeFileSync(store.at('log'), 'third');
  const before = filesIn(store.root);
  await expect(store.initiator.delete(log)).rejects.toMatchObject(refusal(Response.InvalidObjectHandle));
  expect(filesIn(store.root)).toEqual(before);
});

describe("what has taken an object's name unnoticed", () => {
  type Step = (initiator: Initiator, handle: number) => Promise<unknown>;
  const STEPS: [string, string, Step][] = [
    ['deleted', 'a', (initiator, handle) => initiator.delete(handle)],
    ['deleted with all that it holds', 'd/', (initiator, handle) => initiator.delete(handle)],
    ['renamed', 'a', (initiator, handle) => rename(initiator, handle, 'b')],
    ['moved to another storage', 'a', (initiator, handle) => move(initiator, handle, SECOND)],
    ['edited', 'a', (initiator, handle) => initiator.request(Operation.BeginEditObject, [handle])],
    [
      'dated',
      'a',
      (initiator, handle) => initiator.setObjectProperty(handle, ObjectProperty.DateModified, '20010101T000000'),
    ],
  ];
  test.each(STEPS)('is not %s, until the device has seen it', async (_, path, step) => {
    const { at, mv } = onHost(folder({ 'store/a': 'old', 'store/d/x': 'old' }));
    const { initiator } = await session({ stores: [at('store'), folder()] });
    const handle = (await handlesByPath(initiator))[path]!;
    for (const name of ['a', 'd']) mv(`store/${name}`, name);
    mkdirSync(at('store/d'));
    for (const name of ['a', 'd/x']) writeFileSync(at(`store/${name}`), 'new');
    await expect(step(initiator, handle)).rejects.toMatchObject(refusal(Response.AccessDenied));
    expect(filesIn(at('store'))).toEqual({ a: 'new', 'd/x': 'new' });
    await step(initiator, handle);
  });
});

test('a listing gives present sizes', async () => {
  const { initiator, at } = await hosted({ a: 'a' });
  const [handle = 0] = await initiator.handles();
  writeFileSync(at('a'), 'longer');
  await initiator.handles();
  expect((await initiator.objectInfo(handle)).objectCompressedSize).toBe(6);
});

test('polling reports every kind of change unasked', async () => {
  const root = folder({ 'd/': '' });
  const { at, mv } = onHost(root);
  const { initiator, warnings } = await session({ stores: [root], watch: 'poll' });
  await handlesByPath(initiator);
  const next = async (code: number) => (await initiator.nextEvent(code)).params;
  writeFileSync(at('d/.new.swp'), '');
  const [handle = 0] = await next(Event.ObjectAdded);
  writeFileSync(at('d/.new.swp'), 'longer');
  expect(await next(Event.ObjectPropChanged)).toEqual([handle, ObjectProperty.ObjectSize]);
  await next(Event.ObjectPropChanged);
  mv('d/.new.swp', 'moved');
  expect(await next(Event.ObjectPropChanged)).toEqual([handle, ObjectProperty.ObjectFileName]);
  rmSync(at('moved'));
  expect([await next(Event.ObjectRemoved), warnings]).toEqual([[handle], []]);
});

test('polling slows down for a large folder, and not for one that was listed before it', async () => {
  const files = Object.fromEntries(Array.from({ length: 1000 }, (_, number) => [`d/${number}`, '']));
  const { initiator } = await session({ stores: [folder(files)], watch: 'poll' });
  const { mock } = vi.mocked(chokidar.watch).mockClear();
  const intervals = () => mock.calls.map(([, options]) => options?.pollingInterval);
  const parent = await initiator.find('d');
  await expect.poll(intervals, PATIENTLY).toEqual([250]);
  await initiator.handles({ parent });
  await expect.poll(intervals, PATIENTLY).toEqual([250, 500]);
});

test('the add command does not read the folder again', async () => {
  const { device } = await hosted({ 'd/a': '' });
  await device.add('d/first', 'x');
  vi.mocked(readdirSync).mockClear();
  await device.add('d/second', 'x');
  expect(readdirSync).not.toHaveBeenCalled();
});
