import { chmodSync, cpSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { connect, Operation, Response } from '../../src/index.ts';
import { launch, MTPSIM } from '../support/command.ts';
import { filesIn, folder } from '../support/folders.ts';
import {
  beginEdit,
  contents,
  freeSpace,
  halfUpload,
  hosted,
  onHost,
  PATIENTLY,
  refusal,
  served,
  session,
} from './support.ts';

const halfWritten = (root: string) =>
  expect.poll(() => Object.values(filesIn(root)).some((text) => text.startsWith('xxx')), PATIENTLY).toBe(true);

test('an upload is under its name nowhere until it is whole', async () => {
  const { root, device, initiator } = await hosted();
  const { resume, outcome } = await halfUpload(initiator, 'a');
  await halfWritten(root);
  expect(filesIn(root)).not.toHaveProperty('a');
  expect(await contents(await device.connect())).toEqual({});
  resume();
  expect(await outcome).toMatchObject({ code: Response.OK });
  expect(filesIn(root)).toEqual({ a: 'x'.repeat(200_000) });
});

test('a cancelled upload leaves nothing, even in a folder that the host has just renamed', async () => {
  const { root, initiator, mv } = await hosted({ 'd/': '' });
  const { cancel, resume, outcome } = await halfUpload(initiator, 'a', await initiator.find('d'));
  await halfWritten(root);
  mv('d', 'e');
  cancel();
  resume();
  expect(await outcome).toMatchObject({ code: Response.TransactionCancelled });
  expect(filesIn(root)).toEqual({});
});

test.each(['store', 'store/d'])('half an upload is not published after the host swaps %s for a copy', async (path) => {
  const { at, mv } = onHost(folder({ 'store/d/': '' }));
  const { initiator } = await session({ stores: [at('store')] });
  const { resume, outcome } = await halfUpload(initiator, 'a', await initiator.find('d'));
  await halfWritten(at('store'));
  cpSync(at(path), at('copy'), { recursive: true });
  mv(path, 'old');
  mv('copy', path);
  resume();
  expect(await outcome).toMatchObject({ code: Response.AccessDenied });
  expect(Object.keys(filesIn(at('store')))).toEqual([]);
});

test('a dropped link leaves nothing, and gives the room back', async () => {
  const { root, device, initiator } = await hosted({}, { capacity: 300_000 });
  await halfUpload(initiator, 'a');
  await halfWritten(root);
  await initiator.close();
  const other = await device.connect();
  await expect.poll(() => freeSpace(other), PATIENTLY).toBe(300_000);
  await expect.poll(() => readdirSync(root), PATIENTLY).toEqual([]);
});

test('an upload never replaces a file that appeared meanwhile', async () => {
  const { root, initiator, at } = await hosted();
  const { resume, outcome } = await halfUpload(initiator, 'a');
  await halfWritten(root);
  writeFileSync(at('a'), "the host's");
  resume();
  expect(await outcome).toMatchObject({ code: Response.AccessDenied });
  expect(filesIn(root)).toEqual({ a: "the host's" });
});

test('an upload follows its folder when the host renames that', async () => {
  const { root, initiator, mv } = await hosted({ 'd/': '' });
  const { resume, outcome } = await halfUpload(initiator, 'a', await initiator.find('d'));
  await halfWritten(root);
  mv('d', 'e');
  resume();
  expect(await outcome).toMatchObject({ code: Response.OK });
  expect(Object.keys(filesIn(root))).toEqual(['e/a']);
});

test('an upload that the disk refuses half-way leaves nothing, and the device goes on', async () => {
  const root = folder();
  const command = [process.execPath, MTPSIM, '--json', '--port', '0', '--store', root];
  const { output } = launch('sh', ['-c', 'ulimit -f 100 && exec "$@"', 'sh', ...command]);
  await expect.poll(() => output.stdout, PATIENTLY).toContain('\n');
  const initiator = await connect(JSON.parse(output.stdout).ptpip);
  onTestFinished(() => initiator.close());
  await expect(initiator.upload('big', Buffer.alloc(2_000_000))).rejects.toMatchObject(
    refusal(Response.ObjectTooLarge),
  );
  await initiator.upload('small', 'fits');
  expect(filesIn(root)).toEqual({ small: 'fits' });
});

test('after SIGKILL no half upload or edit shows, and the next run clears away their parts', async () => {
  const root = folder({ old: 'old' });
  const { initiator, kill } = await served(['--store', root]);
  await beginEdit(initiator, await initiator.find('old'), 'NEW');
  await halfUpload(initiator, 'a');
  await halfWritten(root);
  await kill();
  expect(readdirSync(root).sort()).toEqual([expect.stringMatching(/\.part$/), expect.stringMatching(/\.part$/), 'old']);
  expect(await contents((await served(['--store', root])).initiator)).toEqual({ old: 'old' });
  expect(readdirSync(root)).toEqual(['old']);
});

test("an edit keeps the file's permissions", async () => {
  const { root, initiator, at } = await hosted({ a: 'old text' });
  chmodSync(at('a'), 0o750);
  const handle = await initiator.find('a');
  await beginEdit(initiator, handle, 'new');
  await initiator.request(Operation.EndEditObject, [handle]);
  expect([filesIn(root), statSync(at('a')).mode & 0o777]).toEqual([{ a: 'new text' }, 0o750]);
});

test('an edit never replaces what the host wrote meanwhile', async () => {
  const { root, initiator, at } = await hosted({ a: 'old' });
  const handle = await initiator.find('a');
  await beginEdit(initiator, handle, 'new');
  writeFileSync(at('a'), "the host's");
  expect((await initiator.transact(Operation.EndEditObject, [handle])).code).toBe(Response.AccessDenied);
  expect(filesIn(root)).toEqual({ a: "the host's" });
});
