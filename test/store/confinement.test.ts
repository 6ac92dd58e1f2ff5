import { execFileSync } from 'node:child_process';
import { chmodSync, lstatSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Initiator, ObjectProperty, Operation, Response } from '../../src/index.ts';
import { PROJECT, run } from '../support/command.ts';
import { filesIn, folder } from '../support/folders.ts';
import {
  beginEdit,
  contents,
  FIRST,
  handlesByPath,
  hosted,
  move,
  onHost,
  refusal,
  rename,
  SECOND,
  session,
} from './support.ts';

const SECRETS = { a: 'secret', 'sub/b': 'secret' };

test.each(['', '.', '..', '../out', '..\\out', 'd/x', '.mtpsim-1-a.part', 'é'.repeat(128)])(
  'refuses %j as the name of an upload, a folder or a rename',
  async (name) => {
    const around = folder({ 'store/a': 'a', 'store/d/': '' });
    const { initiator } = await session({ stores: [join(around, 'store')] });
    await expect(initiator.upload(name, 'x')).rejects.toMatchObject(refusal(Response.InvalidDataset));
    await expect(initiator.createFolder(name)).rejects.toMatchObject(refusal(Response.InvalidDataset));
    await expect(rename(initiator, await initiator.find('a'), name)).rejects.toMatchObject(
      refusal(Response.InvalidObjectPropValue),
    );
    expect(readdirSync(around, { recursive: true }).sort()).toEqual(['store', 'store/a', 'store/d']);
  },
);

test('links that leave the store are not listed, written through, replaced or deleted through', async () => {
  const outside = folder(SECRETS);
  const { initiator, at } = await hosted({ mine: 'mine', 'd/': '' }, { allowFormat: true });
  const links = { file: 'a', folder: 'sub', dangling: 'new', 'd/mine': 'sub' };
  for (const [name, target] of Object.entries(links)) symlinkSync(join(outside, target), at(name));
  expect(await contents(initiator)).toEqual({ mine: 'mine', 'd/': '' });
  const mine = await initiator.find('mine');
  for (const name of ['file', 'folder', 'dangling']) {
    await expect(initiator.upload(name, 'x')).rejects.toMatchObject(refusal(Response.InvalidDataset));
    await expect(rename(initiator, mine, name)).rejects.toMatchObject(refusal(Response.InvalidObjectPropValue));
  }
  await expect(move(initiator, mine, FIRST, await initiator.find('d'))).rejects.toMatchObject(
    refusal(Response.AccessDenied),
  );
  expect((await initiator.transact(Operation.FormatStore, [FIRST, 0])).code).toBe(Response.PartialDeletion);
  expect(filesIn(outside)).toEqual(SECRETS);
  expect(Object.keys(links).every((name) => lstatSync(at(name)).isSymbolicLink())).toBe(true);
});

const ATTEMPTS: Record<string, (initiator: Initiator, handles: Record<string, number>) => Promise<unknown>> = {
  download: (initiator, handles) => initiator.download(handles['d/a']!),
  list: (initiator, handles) => initiator.handles({ parent: handles['d/sub/']! }),
  upload: (initiator, handles) => initiator.upload('new', 'x', { storageId: FIRST, parentObject: handles['d/']! }),
  delete: (initiator, handles) => initiator.delete(handles['d/a']!),
  rename: (initiator, handles) => rename(initiator, handles['d/a']!, 'renamed'),
  edit: (initiator, handles) => beginEdit(initiator, handles['d/a']!, 'x'),
  touch: (initiator, handles) =>
    initiator.setObjectProperty(handles['d/a']!, ObjectProperty.DateModified, '20010101T000000'),
  'move in': (initiator, handles) => move(initiator, handles.top!, FIRST, handles['d/']),
  'move out': (initiator, handles) => move(initiator, handles['d/a']!, FIRST),
  'move to another storage': (initiator, handles) => move(initiator, handles['d/a']!, SECOND),
  copy: (initiator, handles) => initiator.request(Operation.CopyObject, [handles['d/a']!, FIRST, 0]),
};

test.each(Object.keys(ATTEMPTS))('cannot %s through a folder that became a link after it was listed', async (name) => {
  const [outside, root, other] = [folder(SECRETS), folder({ top: 'top', 'd/a': 'a', 'd/sub/b': 'b' }), folder()];
  const { initiator } = await session({ stores: [root, other] });
  const handles = await handlesByPath(initiator);
  rmSync(join(root, 'd'), { recursive: true });
  symlinkSync(outside, join(root, 'd'));
  await expect(ATTEMPTS[name]!(initiator, handles)).rejects.toHaveProperty('code', expect.any(Number));
  expect([filesIn(outside), filesIn(other)]).toEqual([SECRETS, {}]);
  expect(await contents(initiator)).toEqual({ top: 'top' });
});

test('a file that became a link or a FIFO after it was listed is not read', async () => {
  const outside = folder(SECRETS);
  const { initiator, at } = await hosted({ link: 'a', fifo: 'b' });
  const handles = await initiator.handles();
  for (const name of ['link', 'fifo']) rmSync(at(name));
  symlinkSync(join(outside, 'a'), at('link'));
  execFileSync('mkfifo', [at('fifo')]);
  expect(handles).toHaveLength(2);
  for (const handle of handles)
    await expect(initiator.download(handle)).rejects.toMatchObject(refusal(Response.InvalidObjectHandle));
});

test('a link to a file inside the store is that file, and moves to another storage beside its target', async () => {
  const [from, to] = [folder({ 'd/target': 'bytes' }), folder()];
  symlinkSync('target', join(from, 'd/link'));
  const { initiator } = await session({ stores: [from, to] });
  await move(initiator, await initiator.find('d'), SECOND);
  expect([readdirSync(from), filesIn(to)]).toEqual([[], { 'd/link': 'bytes', 'd/target': 'bytes' }]);
});

test.each<[string, (at: (name: string) => string) => unknown, string]>([
  ['a FIFO', (at) => execFileSync('mkfifo', [at('odd')]), 'neither a file nor a folder'],
  ['a link loop', (at) => symlinkSync('odd', at('odd')), 'loop'],
  ['a link to its own folder', (at) => symlinkSync('.', at('odd')), 'link to a folder'],
  ['a link to nothing', (at) => symlinkSync('gone', at('odd')), 'link to nothing'],
  ['a name of 255 characters', (at) => writeFileSync(at('n'.repeat(255)), ''), 'up to 254'],
  ['a name with a backslash', (at) => writeFileSync(at('a\\b'), ''), 'backslash'],
  [
    'a name that is not UTF-8',
    (at) => writeFileSync(Buffer.concat([Buffer.from(at('caf')), Buffer.of(0xe9)]), ''),
    'not valid UTF-8',
  ],
])('%s costs one entry and one warning', async (_, make, cause) => {
  const { initiator, at, warnings } = await hosted({ a: 'a', z: 'z' });
  make(at);
  await initiator.handles();
  expect(await contents(initiator)).toEqual({ a: 'a', z: 'z' });
  expect(warnings).toEqual([expect.stringContaining(cause)]);
});

test('an unreadable file or folder costs one entry and one warning', async () => {
  const root = folder({ open: '', closed: '', 'locked/': '' });
  const { at } = onHost(root);
  for (const name of ['closed', 'locked']) chmodSync(at(name), 0);
  chmodSync(root, 0o755);
  // Root can read anything, so the device runs as nobody once it has loaded.
  const script = `
    import { startDevice } from './dist/index.js';
    const device = await startDevice({ stores: [process.argv[1]] });
    if (process.getuid() === 0) process.setuid(65534);
    const initiator = await device.connect();
    for (const handle of await initiator.handles({ parent: 0 })) console.log((await initiator.objectInfo(handle)).filename);
    process.exit();`;
  const { stdout, stderr } = await run(process.execPath, ['--input-type=module', '-e', script, root], { cwd: PROJECT });
  chmodSync(at('locked'), 0o700);
  expect(stdout).toBe('open\n');
  expect(stderr.match(/(closed|locked)" is left out: permission denied/g)).toHaveLength(2);
});

test('what lies more than 256 levels deep is left out, with one warning, and is not deleted', async () => {
  const deep = `${'d/'.repeat(300)}a`;
  const { root, initiator, warnings } = await hosted({ [deep]: 'kept' }, { capacity: 100 });
  const handles = await initiator.handles({ parent: 0 });
  expect([handles.length, warnings]).toEqual([256, [expect.stringContaining('more than 256 levels deep')]]);
  await expect(initiator.delete(handles[0]!)).rejects.toMatchObject(refusal(Response.AccessDenied));
  expect(filesIn(root)).toEqual({ [deep]: 'kept' });
});

test('a deep folder that lies behind a new link is not read', async () => {
  const path = 'd/'.repeat(30);
  const { at, mv } = onHost(folder({ [`store/${path}a`]: 'a' }));
  const { initiator } = await session({ stores: [at('store')] });
  const parent = await initiator.find(path.slice(0, -1));
  mv('store/d', 'outside');
  symlinkSync('../outside', at('store/d'));
  await expect(initiator.handles({ parent })).rejects.toMatchObject(refusal(Response.InvalidObjectHandle));
});
