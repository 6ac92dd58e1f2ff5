/** Several runs over one folder and one saved state. */
import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connect, Format, type Initiator, ObjectProperty } from '../../src/index.ts';
import { serve } from '../support/command.ts';
import { folder } from '../support/folders.ts';
import { handlesByPath, idOf, move, rename, SECOND, session } from './support.ts';

const { Name, Artist } = ObjectProperty;
const objectFormat = Format.MP3;
const set = async (initiator: Initiator, path: string, code: number, value: string) =>
  initiator.setObjectProperty(await initiator.find(path), code, value);
const get = async (initiator: Initiator, path: string, code: number) =>
  initiator.objectProperty(await initiator.find(path), code);

type Work = (one: Initiator, other: Initiator) => Promise<unknown>;

/** Each ends with a song that one run has titled and the other has given an artist. */
test.each<[string, string, Work]>([
  ['each sets a property', 'd/a.mp3', (one) => set(one, 'd/a.mp3', Name, 'Title')],
  [
    'one uploads into a new folder',
    'new/b.mp3',
    async (one) => {
      await one.upload('b.mp3', 'b', { objectFormat, parentObject: await one.createFolder('new') });
      await set(one, 'new/b.mp3', Name, 'Title');
    },
  ],
  [
    'one renames the file and its folder',
    'e/b.mp3',
    async (one) => {
      await set(one, 'd/a.mp3', Name, 'Title');
      await rename(one, await one.find('d/a.mp3'), 'b.mp3');
      await rename(one, await one.find('d'), 'e');
    },
  ],
  [
    'one puts a new file in the place of an old one',
    'd/a.mp3',
    async (one, other) => {
      await set(other, 'd/a.mp3', Name, 'Old');
      await rename(one, await one.find('d/a.mp3'), 'old.mp3');
      await one.upload('a.mp3', 'new', { objectFormat, parentObject: await one.find('d') });
      await set(one, 'd/a.mp3', Name, 'Title');
    },
  ],
  [
    'one moves the folder to another storage',
    'd/a.mp3',
    async (one, other) => {
      await set(other, 'd/a.mp3', Name, 'Title');
      await move(one, await one.find('d'), SECOND);
    },
  ],
])('nothing is lost when %s', async (_, path, work) => {
  const options = { stores: [folder({ 'd/a.mp3': 'a' }), folder()], state: folder() };
  const [one, other] = [await session(options), await session(options)];
  for (const { initiator } of [one, other]) await initiator.handles({ parent: 0 });
  await work(one.initiator, other.initiator);
  const id = await idOf(one.initiator, await one.initiator.find(path));
  await set(other.initiator, path, Artist, 'Artist');
  for (const { device } of [one, other]) await device.stop();

  const { initiator } = await session(options);
  expect([await get(initiator, path, Name), await get(initiator, path, Artist)]).toEqual(['Title', 'Artist']);
  expect(await idOf(initiator, await initiator.find(path))).toBe(id);
});

test('a run that first saw a file without its saved entry does not overwrite that when the file is renamed', async () => {
  const options = { stores: [folder()], state: folder() };
  const [one, other] = [await session(options), await session(options)];
  const handle = await one.initiator.upload('a', 'a');
  await other.initiator.handles();
  await one.initiator.setObjectProperty(handle, Name, 'Title');
  await rename(one.initiator, handle, 'b');
  expect(await get(other.initiator, 'b', Name)).toBe('Title');
});

test('processes that start, change the same folder and stop at the same time lose nothing', async () => {
  const [root, state] = [folder({ 'shared.mp3': '' }), folder()];
  const titles: Record<string, unknown> = {};
  async function runs(lane: number) {
    for (let run = 0; run < 2; run++) {
      const device = await serve(['--store', root, '--state', state]);
      const initiator = await connect(device.ready.ptpip);
      for (let file = 0; file < 15 + 10 * lane; file++) {
        const name = `${lane}-${run}-${file}.mp3`;
        const handle = await initiator.upload(`${name}.new`, 'x');
        await initiator.setObjectProperty(handle, Name, `Title of ${name}`);
        await rename(initiator, handle, name);
        titles[name] = `Title of ${name}`;
      }
      device.child.kill(lane === 0 ? 'SIGKILL' : 'SIGTERM');
      expect((await device.ended).stderr).toBe('');
    }
  }
  await Promise.all([0, 1, 2, 3].map(runs));

  const { initiator } = await session({ stores: [root], state });
  const found: Record<string, unknown> = {};
  for (const [name, handle] of Object.entries(await handlesByPath(initiator)))
    found[name] = await initiator.objectProperty(handle, Name);
  expect(found).toEqual({ ...titles, 'shared.mp3': 'shared.mp3' });
});

test('the old lock of a run that was killed in another container is removed', async () => {
  const options = { stores: [folder({ a: '' })], state: folder() };
  const lock = join(options.state, 'state.lock.00000000-1-0');
  writeFileSync(lock, '');
  utimesSync(lock, 1000, 1000);
  const { initiator, device, warnings } = await session(options);
  await set(initiator, 'a', Name, 'Title');
  await device.stop();
  expect([readdirSync(options.state), warnings]).toEqual([['state.json'], []]);
});
