import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Event, type Initiator, ObjectProperty, Response } from '../../src/index.ts';
import { filesIn, folder } from '../support/folders.ts';
import { contents, FIRST, handlesByPath, idOf, onHost, refusal, session } from './support.ts';

const FILES = { 'top/store/list': '', 'top/store/d/a.mp3': 'a', 'top/store/plain': 'p' };

async function annotated() {
  const around = folder(FILES);
  const options = { stores: [join(around, 'top/store')], state: folder() };
  const running = await session(options);
  const { list = 0, 'd/a.mp3': song = 0 } = await handlesByPath(running.initiator);
  await running.initiator.setObjectProperty(song, ObjectProperty.Name, 'Title');
  await running.initiator.setReferences(list, [song]);
  return { ...running, ...onHost(around), options, song };
}

async function remembered(initiator: Initiator) {
  const [song = 0] = await initiator.references(await initiator.find('list'));
  const ids = [await idOf(initiator, song), await idOf(initiator, await initiator.find('plain'))];
  return { ids, title: await initiator.objectProperty(song, ObjectProperty.Name) };
}

type Host = ReturnType<typeof onHost>;
const standIn = (path: string, make: (at: string) => unknown) =>
  [
    ({ at, mv }: Host) => {
      mv(path, 'away');
      make(at(path));
    },
    ({ at, mv }: Host) => {
      rmSync(at(path), { recursive: true, force: true });
      mv('away', path);
    },
  ] as const;

test.each([
  ['the root is renamed', ...standIn('top/store', () => {})],
  ["the root's parent is renamed", ...standIn('top', () => {})],
  ['the root gives way to an empty folder, as in an unmount', ...standIn('top/store', (path) => mkdirSync(path))],
  ['the root gives way to a file', ...standIn('top/store', (path) => writeFileSync(path, ''))],
  ['the root gives way to a link', ...standIn('top/store', (path) => symlinkSync('../away', path))],
  ['a folder is moved out of the store', ...standIn('top/store/d', () => {})],
  ['a folder gives way to an empty one', ...standIn('top/store/d', (path) => mkdirSync(path))],
  ['a file can no longer be shown', ...standIn('top/store/d/a.mp3', (path) => symlinkSync('nothing', path))],
])('playlists, properties and IDs are back, also after a restart, if for a while %s', async (_, leave, comeBack) => {
  for (const stopsMeanwhile of [false, true]) {
    const store = await annotated();
    const { initiator, device, options } = store;
    const before = await remembered(initiator);
    leave(store);
    await initiator.handles({ parent: 0 });
    if (stopsMeanwhile) await device.stop();
    comeBack(store);
    if (!stopsMeanwhile) await initiator.handles({ parent: 0 });
    if (!stopsMeanwhile) expect(await remembered(initiator)).toEqual(before);
    await device.stop();
    expect(await remembered((await session(options)).initiator)).toEqual(before);
  }
});

test('a reference to a file that was away for a while, as in an unmount, outlasts a restart', async () => {
  const store = await annotated();
  const { initiator, device, options } = store;
  for (const change of standIn('top/store', (path) => mkdirSync(path))) {
    change(store);
    await initiator.handles();
  }
  await initiator.setReferences(await initiator.find('list'), [await initiator.find('plain')]);
  await device.stop();
  const again = (await session(options)).initiator;
  expect(await again.references(await again.find('list'))).toEqual([await again.find('plain')]);
});

test('a new folder does not inherit from one of the same name that was moved out', async () => {
  const { initiator, at, mv, device, options } = await annotated();
  mv('top/store/d', 'away');
  await initiator.handles();
  cpSync(at('away'), at('top/store/d'), { recursive: true });
  expect(await initiator.objectProperty(await initiator.find('d/a.mp3'), ObjectProperty.Name)).toBe('a.mp3');
  await device.stop();
  expect(readFileSync(join(options.state, 'state.json'), 'utf8')).not.toContain('Title');
});

test('a store without its folder is unavailable, and comes back unasked with its handles', async () => {
  const { initiator, device, warnings, mv, at, song } = await annotated();
  mv('top/store', 'away');
  expect((await initiator.nextEvent(Event.StoreRemoved)).params).toEqual([FIRST]);
  expect((await device.status()).stores).toMatchObject([{ rootMissing: true, capacity: 0, free: 0 }]);
  expect([await initiator.storageIds(), await device.ls()]).toEqual([[0x1_0000], []]);
  await expect(device.add('new', 'x')).rejects.toThrow('is missing');
  for (const attempt of [
    () => initiator.storageInfo(FIRST),
    () => initiator.handles({ storageId: FIRST }),
    () => initiator.download(song),
    () => initiator.delete(song),
    () => initiator.upload('new', 'x'),
  ])
    await expect(attempt()).rejects.toMatchObject(refusal(Response.StoreNotAvailable));
  await device.reset();
  expect(warnings).toEqual([
    expect.stringMatching(/store" is unavailable until its folder is back: it does not exist/),
  ]);

  mv('away', 'top/store');
  expect((await initiator.nextEvent(Event.StoreAdded)).params).toEqual([FIRST]);
  expect(String(await initiator.download(song))).toBe('a');
  expect(Object.keys(filesIn(at('top/store'))).sort()).toEqual(['d/a.mp3', 'list', 'plain']);
});

describe.each(['native', 'poll'] as const)('with the %s watcher', (watch) => {
  test.each(['at once', 'after the device has noticed'])('a root that is made anew %s is watched', async (moment) => {
    const { at } = onHost(folder({ 'store/d/old': '', 'fixtures/d/fresh': '' }));
    const { initiator } = await session({ stores: [at('store')], watch });
    await contents(initiator);
    rmSync(at('store'), { recursive: true });
    if (moment !== 'at once') await initiator.nextEvent(Event.StoreRemoved);
    cpSync(at('fixtures'), at('store'), { recursive: true });
    await initiator.nextEvent(Event.ObjectAdded);
    expect(await contents(initiator)).toEqual({ 'd/': '', 'd/fresh': '' });
    for (const path of ['new', 'd/newer']) {
      writeFileSync(at(`store/${path}`), '');
      let name = '';
      while (!path.endsWith(name) || name === '')
        name = (await initiator.objectInfo((await initiator.nextEvent(Event.ObjectAdded)).params[0]!)).filename;
    }
  });
});
