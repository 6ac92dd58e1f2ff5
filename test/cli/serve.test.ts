import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/index.ts';
import { mtpsim, PROJECT, serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';

async function reach(args: string[], cwd = folder()) {
  const running = await serve(args, { cwd });
  const initiator = await connect(running.ready.ptpip);
  onTestFinished(() => initiator.close());
  return { ...running, initiator };
}

test('serves the sample content from any folder, and never changes it', async () => {
  const { initiator, ready, child } = await reach([]);
  expect(ready).toMatchObject({ event: 'ready', pid: child.pid, serial: '1', ptpip: { host: '127.0.0.1' } });
  const handle = await initiator.find('README.txt');
  const content = await initiator.download(handle);
  await initiator.delete(handle);
  expect(readFileSync(`${PROJECT}stores/sample/README.txt`)).toEqual(content);
});

const CONFIGURED = {
  'MtpSim.ini': '[Device]\nProfile=camera\nSerialNumber=0012\n[Store0]\nRoot Path=a',
  'a/': '',
  'b/': '',
};

test.each([
  [[], { model: 'Camera', serialNumber: '0012' }, 'a/new.txt'],
  [
    ['--profile', 'android-phone', '--serial', '007', '--store', 'b'],
    { model: 'Android Phone', serialNumber: '007' },
    'b/new.txt',
  ],
])('reads MtpSim.ini in the current folder, under the flags %j', async (args, identity, written) => {
  const cwd = folder(CONFIGURED);
  const { initiator } = await reach(args, cwd);
  expect(await initiator.deviceInfo()).toMatchObject(identity);
  await initiator.upload('new.txt', 'hello');
  expect(filesIn(cwd)).toEqual({ 'MtpSim.ini': CONFIGURED['MtpSim.ini'], [written]: 'hello' });
});

test.each(['SIGINT', 'SIGTERM'] as const)('outlives its standard input, and ends cleanly on %s', async (signal) => {
  const { child, initiator, ended } = await reach([]);
  await new Promise((resolve) => child.stdin.end(resolve));
  expect(await initiator.storageIds()).toEqual([0x10001]);
  child.kill(signal);
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
  await initiator.closed;
});

test('fails with status 1 and a remedy when its port is in use', async () => {
  const { port } = (await start({ transport: 'ptpip' })).device.ptpip!;
  expect(await mtpsim(['--transport', 'ptpip', '--port', `${port}`], { cwd: folder() })).toMatchObject({
    status: 1,
    stderr: `mtpsim: cannot listen on 127.0.0.1:${port}: the port is in use; stop the other program, or give --port 0 for a free one\n`,
  });
});

test.each([
  [['--port', '70000'], /--port "70000" is out of range/],
  [['--profile', 'camra'], /did you mean camera\?/],
  [['--store', 'nowhere'], /"nowhere" does not exist/],
  [['--config', 'bad.ini'], /^bad\.ini:1: /],
  [['chek'], /did you mean check\?/],
])('refuses %j in one line, with exit status 2', async (args, message) => {
  const { status, stderr } = await mtpsim(args, { cwd: folder({ 'bad.ini': '[Device' }) });
  expect(status).toBe(2);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(message)]);
});
