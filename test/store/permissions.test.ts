import { chmodSync, chownSync, lstatSync, readdirSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ObjectProperty, Operation, Response } from '../../src/index.ts';
import { start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import { beginEdit, hosted, move, refusal, SECOND, session } from './support.ts';

const modeOf = (path: string) => statSync(path).mode & 0o777;
const ownerOf = (path: string) => [statSync(path).uid, statSync(path).gid];

test("an edit's working copy is private, and the file keeps its mode", async () => {
  const { root, initiator, at } = await hosted({ a: 'secret' });
  chmodSync(at('a'), 0o640);
  const handle = await initiator.find('a');
  await beginEdit(initiator, handle, 'x');
  expect(readdirSync(root).map((name) => modeOf(at(name)))).toEqual([0o600, 0o640]);
  await initiator.request(Operation.EndEditObject, [handle]);
  expect([filesIn(root), modeOf(at('a'))]).toEqual([{ a: 'xecret' }, 0o640]);
});

test.each([Operation.CopyObject, Operation.MoveObject])(
  'operation %i keeps the modes of what it copies',
  async (code) => {
    const [from, to] = [folder({ 'd/a': 'secret' }), folder()];
    chmodSync(join(from, 'd'), 0o700);
    chmodSync(join(from, 'd/a'), 0o600);
    const { initiator } = await session({ stores: [from, to] });
    await initiator.request(code, [await initiator.find('d'), SECOND, 0]);
    expect(['d', 'd/a'].map((path) => modeOf(join(to, path)))).toEqual([0o700, 0o600]);
  },
);

test("what a device edits, moves or makes in a user's folder is that user's, also when root runs it", async () => {
  const [from, to] = [folder({ edited: 'a', moved: 'b' }), folder()];
  const owner = process.getuid!() === 0 ? [54_321, 54_322] : ownerOf(from);
  for (const path of [from, join(from, 'edited'), join(from, 'moved')]) chownSync(path, owner[0]!, owner[1]!);
  const { initiator } = await session({ stores: [from, to] });
  const edited = await initiator.find('edited');
  await beginEdit(initiator, edited, 'x');
  await initiator.request(Operation.EndEditObject, [edited]);
  await move(initiator, await initiator.find('moved'), SECOND);
  await initiator.upload('file', 'x', { parentObject: await initiator.createFolder('new') });
  const paths = [join(to, 'moved'), ...['edited', 'new', 'new/file'].map((path) => join(from, path))];
  expect(paths.map(ownerOf)).toEqual(paths.map(() => owner));
});

test('a read-only file is not edited, also if it becomes one during the edit', async () => {
  const { root, initiator, device, at } = await hosted({ a: 'kept' });
  const handle = await initiator.find('a');
  await beginEdit(initiator, handle, 'x');
  chmodSync(at('a'), 0o444);
  for (const code of [Operation.EndEditObject, Operation.BeginEditObject])
    await expect(initiator.request(code, [handle])).rejects.toMatchObject(refusal(Response.AccessDenied));
  await expect(device.add('a', 'new', { replace: true })).rejects.toThrow('AccessDenied');
  expect(filesIn(root)).toEqual({ a: 'kept' });
});

test("setting a link's date leaves its target's", async () => {
  const { initiator, at } = await hosted({ target: 'a' });
  utimesSync(at('target'), 1000, 1000);
  symlinkSync('target', at('link'));
  const link = await initiator.find('link');
  await initiator.setObjectProperty(link, ObjectProperty.DateModified, '20010101T000000Z');
  expect([statSync(at('target')).mtimeMs, lstatSync(at('link')).mtimeMs]).toEqual([1_000_000, Date.UTC(2001, 0)]);
});

test.each([
  [{}, [expect.stringMatching(/"pixel" has the quirk copy-clash-says-ok, which can overwrite files in .*--ephemeral/)]],
  [{ ephemeral: true }, []],
  [{ readOnly: true }, []],
  [{ profile: 'android-phone' }, []],
])('a profile whose quirk overwrites files warns only on a write-through store: %j', async (options, expected) => {
  expect((await start({ profile: 'pixel', stores: [folder()], ...options })).warnings).toEqual(expected);
});
