import { createHash } from 'node:crypto';
import { appendFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  DeviceProperty,
  Format,
  type Initiator,
  InputError,
  LinkError,
  ObjectProperty,
  startDevice,
} from '../../src/index.ts';
import { filesIn, folder } from '../support/folders.ts';
import { handlesByPath, idOf, move, onHost, rename, SECOND, served, session } from './support.ts';

const { Name } = ObjectProperty;
const { DeviceFriendlyName } = DeviceProperty;

/** All that should outlast a run, by path. */
async function remembered(initiator: Initiator) {
  const handles = Object.entries({ ...(await handlesByPath(initiator)), ...(await handlesByPath(initiator, SECOND)) });
  const pathOf = new Map(handles.map(([path, handle]) => [handle, path]));
  const objects: Record<string, unknown> = {};
  for (const [path, handle] of handles) {
    objects[path] = {
      id: await idOf(initiator, handle),
      name: await initiator.objectProperty(handle, Name),
      format: (await initiator.objectInfo(handle)).objectFormat,
      references: (await initiator.references(handle)).map((each) => pathOf.get(each)),
    };
  }
  return { objects, friendlyName: await initiator.deviceProperty(DeviceFriendlyName) };
}

test('properties, playlists, albums and IDs survive renames, moves between storages and SIGKILL', async () => {
  const roots = [folder({ 'm/n/a.mp3': 'a', 'm/b.mp3': 'b', 'c.mp3': 'c', 'gone.mp3': '', untouched: '' }), folder()];
  const args = [...roots.flatMap((root) => ['--store', root]), '--state', folder()];
  const { initiator, kill } = await served(args);
  const {
    'm/n/a.mp3': a = 0,
    'm/b.mp3': b = 0,
    'c.mp3': c = 0,
    'gone.mp3': gone = 0,
    'm/': m = 0,
  } = await handlesByPath(initiator);
  const id = await idOf(initiator, a);
  const playlist = await initiator.upload('list', '', { objectFormat: Format.AbstractAudioVideoPlaylist });
  await initiator.setReferences(playlist, [c, a, gone, c]);
  await initiator.setReferences(await initiator.upload('album', '', { objectFormat: Format.AbstractAudioAlbum }), [
    b,
    a,
  ]);
  await initiator.setObjectProperty(a, Name, ' Grüße "1"\n');
  await initiator.setDeviceProperty(DeviceFriendlyName, 'Mine');
  await initiator.delete(gone);
  await initiator.upload('gone.mp3', 'another');
  await rename(initiator, c, 'd.mp3');
  await move(initiator, m, SECOND);
  await rename(initiator, m, 'music');
  const before = await remembered(initiator);
  expect(before).toMatchObject({
    friendlyName: 'Mine',
    objects: {
      'music/n/a.mp3': { id, name: ' Grüße "1"\n' },
      list: { format: Format.AbstractAudioVideoPlaylist, references: ['d.mp3', 'music/n/a.mp3', 'd.mp3'] },
      album: { format: Format.AbstractAudioAlbum, references: ['music/b.mp3', 'music/n/a.mp3'] },
    },
  });
  await kill();

  const { initiator: again } = await served(args);
  expect(await again.references(await again.find('album'))).toHaveLength(2);
  expect(await remembered(again)).toEqual(before);
});

test("properties and IDs follow the host's swaps, and a new file does not inherit a renamed one's ID", async () => {
  const root = folder({ a: 'a', b: 'bb', c: 'ccc' });
  const { at, mv, swap } = onHost(root);
  const options = { stores: [root], state: folder() };
  const first = await session(options);
  const { a = 0, b = 0, c = 0 } = await handlesByPath(first.initiator);
  await first.initiator.setObjectProperty(a, Name, 'First');
  const ids = await Promise.all([a, b, c].map((handle) => idOf(first.initiator, handle)));
  swap('a', 'b');
  mv('c', 'd');
  await first.initiator.handles();
  await first.device.stop();
  expect(readdirSync(options.state)).toEqual(['state.json']);
  writeFileSync(at('c'), 'new');

  const { initiator } = await session(options);
  const idAt = async (path: string) => idOf(initiator, await initiator.find(path));
  expect([await idAt('b'), await idAt('a'), await idAt('d')]).toEqual(ids);
  expect(ids).not.toContain(await idAt('c'));
  expect(await initiator.objectProperty(await initiator.find('b'), Name)).toBe('First');
});

/** As version 1 wrote it. Every later MtpSim must go on reading these bytes. */
const VERSION_1 = `{"format":"mtpsim-state","version":1,"sections":{
"catalog":{"minted":1},
"deviceProperties":{"0xD402":["STR","Küche"]},
"folder:6893b50f861cafd3bb854434e2e0b541":{
  "list":{"id":"00000000000000000000000000000001","properties":{"0xDC02":["UINT16","47621"]},"references":["00000000000000000000000000000003"]},
  "d":{"id":"00000000000000000000000000000002"}},
"folder:00000000000000000000000000000002":{
  "a.mp3":{"id":"00000000000000000000000000000003","properties":{"0xDC44":["STR","Title"]}}}}}
`;

const withState = (saved: Parameters<typeof folder>[0]) => ({
  stores: [folder({ list: '', 'd/a.mp3': '' })],
  state: folder(saved),
  serial: 'S',
});

test.each([
  ['as it was written', VERSION_1],
  ['after an editor saved it as UTF-16', Buffer.from(`\ufeff${VERSION_1}`, 'utf16le')],
])('reads a version 1 state file %s', async (_, text) => {
  const { initiator } = await session(withState({ 'state.json': text }));
  const list = await initiator.find('list');
  const [song = 0] = await initiator.references(list);
  expect((await initiator.objectInfo(list)).objectFormat).toBe(Format.AbstractAudioVideoPlaylist);
  expect([await idOf(initiator, song), await initiator.objectProperty(song, Name)]).toEqual([3n, 'Title']);
  expect(await initiator.deviceProperty(DeviceFriendlyName)).toBe('Küche');
});

test("an untouched object's ID is a hash of the serial number, the storage ID and its path", async () => {
  const digest = (text: string) => createHash('sha256').update(text).digest('hex').slice(0, 32);
  const { initiator } = await session(withState({}));
  expect(await idOf(initiator, await initiator.find('d/a.mp3'))).toBe(
    BigInt(`0x${digest(`${digest(`${digest('S/65537')}/d`)}/a.mp3`)}`),
  );
});

test.each([
  ['is empty', '', 'damaged'],
  ['is cut short', VERSION_1.slice(0, 90), 'damaged'],
  ['is newer', VERSION_1.replace('"version":1', '"version":3'), 'upgrade MtpSim'],
  ['has no version', VERSION_1.replace('"version":1,', ''), 'damaged'],
  ['has a bad value', VERSION_1.replace('47621', 'many'), 'entry for "list"'],
  ['has a bad counter', VERSION_1.replace('"minted":1', '"minted":"x"'), 'minted'],
  ['has a bad folder ID', VERSION_1.replace('folder:00', 'folder:'), 'names no folder'],
  ['has a bad move', VERSION_1.replace('"catalog"', '"unfinished":{"/a":[1]},"catalog"'), 'move of "/a"'],
  ['has a bad device property', VERSION_1.replace('0xD402', 'name'), 'device property'],
])('a state file that %s is refused and left as it is', async (_, text, cause) => {
  const saved = { 'state.json': text, 'state.journal': '["other","key",1]\n' };
  const options = withState(saved);
  const error = await startDevice(options).catch((each) => each);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(join(options.state, 'state.json'));
  expect(error.message).toContain(cause);
  expect(filesIn(options.state)).toEqual(saved);
});

test('a damaged journal is named, and deleting the state file is a fresh start', async () => {
  const options = withState({ 'state.json': VERSION_1, 'state.journal': 'rubbish\n' });
  await expect(startDevice(options)).rejects.toThrow(`${join(options.state, 'state.journal')}: `);
  rmSync(join(options.state, 'state.json'));
  const { initiator } = await session(options);
  expect(await initiator.references(await initiator.find('list'))).toEqual([]);
});

test('half a line at the end of the journal harms neither earlier changes nor later ones', async () => {
  const options = withState({ 'state.json': VERSION_1 });
  appendFileSync(join(options.state, 'state.journal'), '["deviceProperties","0xD402",["STR","Later"]]\n["cata');
  const first = await session(options);
  await first.initiator.setObjectProperty(await first.initiator.find('list'), Name, 'Latest');
  await first.device.stop();
  const { initiator } = await session(options);
  expect(await initiator.deviceProperty(DeviceFriendlyName)).toBe('Later');
  expect(await initiator.objectProperty(await initiator.find('list'), Name)).toBe('Latest');
});

test('an ephemeral store saves nothing, and an ephemeral device not even its own properties', async () => {
  for (const ephemeral of [false, true]) {
    const state = folder();
    const { device, initiator } = await session({
      stores: [{ root: folder({ a: '' }), mode: 'ephemeral' }],
      state,
      ephemeral,
    });
    const handle = await initiator.find('a');
    await initiator.setObjectProperty(handle, Name, 'Edited');
    await initiator.setReferences(await initiator.upload('list', ''), [handle]);
    if (ephemeral) await initiator.setDeviceProperty(DeviceFriendlyName, 'Mine');
    await device.stop();
    expect(readdirSync(state)).toEqual([]);
  }
});

/** Kills the device at its nth change to the host or to the journal, just before it. */
const KILLER = `
const fs = require('node:fs');
let left = Number(process.env.KILL_AT);
for (const name of ['appendFileSync', 'renameSync', 'unlinkSync', 'rmdirSync']) {
  const real = fs[name];
  fs[name] = (...args) => (left-- === 0 ? process.kill(process.pid, 'SIGKILL') : real(...args));
}`;

test.each([
  ['a rename', (initiator: Initiator, handle: number) => rename(initiator, handle, 'e')],
  ['a move to another storage', (initiator: Initiator, handle: number) => move(initiator, handle, SECOND)],
])('a kill at any step of %s costs no ID, property or reference', { timeout: 300_000 }, async (_, change) => {
  const killer = join(folder({ 'killer.cjs': KILLER }), 'killer.cjs');
  let step = 0;
  for (let isDone = false; !isDone; step++) {
    const options = { stores: [folder({ list: '', 'd/a.mp3': 'a' }), folder()], state: folder() };
    const before = await session(options);
    const { list = 0, 'd/': d = 0, 'd/a.mp3': a = 0 } = await handlesByPath(before.initiator);
    await before.initiator.setObjectProperty(a, Name, 'Title');
    await before.initiator.setReferences(list, [d, a]);
    const ids = [await idOf(before.initiator, d), await idOf(before.initiator, a)];
    await before.device.stop();

    const env = { NODE_OPTIONS: `--require ${killer}`, KILL_AT: String(step) };
    const args = [...options.stores.flatMap((root) => ['--store', root]), '--state', options.state];
    const doomed = await served(args, { env });
    isDone = await change(doomed.initiator, await doomed.initiator.find('d')).then(
      () => true,
      (error) => (error instanceof LinkError ? false : Promise.reject(error)),
    );
    await doomed.kill();

    const { initiator, device } = await session(options);
    const found = await initiator.references(await initiator.find('list'));
    const foundIds = [];
    for (const handle of found) foundIds.push(await idOf(initiator, handle));
    expect(foundIds, `killed at step ${step}`).toEqual(ids);
    expect(await initiator.objectProperty(found[1]!, Name)).toBe('Title');
    await device.stop();
    expect(filesIn(options.state)['state.json']).not.toContain('unfinished');
  }
  expect(step).toBeGreaterThan(3);
});
