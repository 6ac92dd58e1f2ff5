import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import { launch, MTPSIM, mtpsim, serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

async function controlled(options: DeviceOptions = {}, cwd = folder()) {
  const { device } = await start({ control: true, ...options });
  const env = { ...process.env, MTPSIM_CONTROL: device.control };
  return { device, env, ctl: (...words: string[]) => mtpsim(['ctl', ...words], { env, cwd }) };
}

test('prints a table for people, with names made safe, and one line of JSON for scripts', async () => {
  const { ctl, device } = await controlled({ files: { 'a\u001b[2J.txt': 'abc', 'dir/': '' } });
  expect(await ctl('ls')).toMatchObject({
    status: 0,
    stdout: [
      'HANDLE  STORAGEID   FORMAT       SIZE  MODIFIED         FOLDER  PATH',
      '1       0x00010001  Text         3     20240101T120000  no      a\\u001b[2J.txt',
      '2       0x00010001  Association  0     20240101T120000  yes     dir\n',
    ].join('\n'),
  });
  expect((await ctl('ls', '--json')).stdout).toBe(`${JSON.stringify(await device.ls())}\n`);
});

test('keeps each word whole, takes one word as a line, and finds host files from its own folder', async () => {
  const { ctl } = await controlled({}, folder({ 'host file': 'one\ntwo' }));
  await ctl('add', "Ann's file", 'from=host file');
  expect(await ctl('mv "Ann\'s file" moved')).toMatchObject({ status: 0 });
  expect(await ctl('cat', 'moved')).toMatchObject({ status: 0, stdout: 'one\ntwo' });
});

test.each([
  ['lock', 0, ''],
  ['lokc', 2, 'mtpsim: unknown command "lokc"; did you mean lock?\n'],
  ['wait GetObject timeout=0', 1, 'mtpsim: timed out: no matching GetObject came in 0 ms\n'],
])('`ctl %s` prints no result, and exits with %i', async (line, status, stderr) => {
  expect(await (await controlled()).ctl(...line.split(' '))).toMatchObject({ status, stdout: '', stderr });
});

test('subscribe prints a line for each transaction and event, until the device stops', async () => {
  const { device, env } = await controlled();
  const [plain, json] = [[], ['--json']].map((flags) =>
    launch(process.execPath, [MTPSIM, 'ctl', ...flags, 'subscribe'], { env }),
  );
  await Promise.all([plain!, json!].map(({ child }) => once(child.stdout, 'data')));
  await device.connect();
  await device.wait('OpenSession');
  await device.add('new');
  await device.stop();
  expect(await plain!.ended).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /^subscribed .*\n.* OpenSession\(sessionId=1\) -> OK .*\n.* event ObjectAdded\(1\)\n$/,
    ),
  });
  const lines = (await json!.ended).stdout.trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { subscribed: ['transactions', 'events'] },
    { type: 'transaction', operation: 'OpenSession' },
    { type: 'event', event: 'ObjectAdded' },
  ]);
});

test('finds a device by serial, says why it cannot, and returns from quit once the device has gone', async () => {
  const { env, ended, ready } = await serve(['/t', '/s:on']);
  await serve([], { env });
  const ctl = (...words: string[]) => mtpsim(['ctl', ...words], { env });
  expect(await ctl('status')).toMatchObject({ status: 1, stderr: expect.stringContaining('test interface off') });
  expect(await ctl('--serial', 'on', 'quit')).toMatchObject({ status: 0 });
  await start({ transport: 'ptpip', port: ready.ptpip.port });
  expect(await ended).toMatchObject({ status: 0 });
  expect(await ctl('--serial', 'on', 'status')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the device with the serial "on" is not running'),
  });
});

test.each([
  ['hello\n', 'that is not a control pipe'],
  ['', 'the device closed the control pipe without an answer'],
])('fails in one line when the other end says %j', async (reply, message) => {
  const path = join(folder(), 'other');
  const server = createServer((socket) => socket.once('data', () => socket.end(reply))).listen(path);
  onTestFinished(() => void server.close());
  const { status, stderr } = await mtpsim(['ctl', '--control-path', path, 'status']);
  expect([status, ...stderr.trimEnd().split('\n')]).toEqual([1, expect.stringContaining(message)]);
});
