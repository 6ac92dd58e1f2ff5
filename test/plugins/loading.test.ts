import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/index.ts';
import { answer, str } from '../conformance/support.ts';
import { mtpsim, PROJECT, serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const EXAMPLE = readFileSync(`${PROJECT}examples/vendor-operation.js`, 'utf8');

test('the example works from a folder that has no copy of the package', async () => {
  const cwd = folder({ 'example.mjs': EXAMPLE, 'store/DCIM/a.jpg': 'x' });
  const { ready, output } = await serve(['--plugin', 'example.mjs', '--store', 'store', '--trace'], { cwd });
  const initiator = await connect(ready.ptpip);
  onTestFinished(() => initiator.close());
  expect((await initiator.deviceInfo()).operationsSupported).toContain(0x9001);
  const handle = await initiator.find('DCIM/a.jpg');
  expect((await initiator.request(0x9001, [handle])).data.toString('hex')).toBe(str('DCIM/a.jpg'));
  expect(await answer(initiator, 0x9001, [999])).toBe('InvalidObjectHandle');
  await expect.poll(() => output.stderr, { timeout: 60_000 }).toContain(`GetObjectPath(handle=${handle}) -> OK`);
});

test('the manual shows the example as it is', () => {
  expect(readFileSync(`${PROJECT}docs/plugins.md`, 'utf8')).toContain(EXAMPLE.replace(/^\/\/.*\n/, ''));
});

test("[Plugins] loads modules from the INI file's folder, once each, and not those set to 0", async () => {
  const publishing = "export default { name: 'p', setup: (device) => { device.warn('up'); device.publish('k', 5); } };";
  const root = folder({
    'MtpSim.ini': '[Plugins]\nlib\\My_Plug-in.mjs=1\nmissing.js=0\n',
    'lib/My_Plug-in.mjs': publishing,
  });
  const args = ['--config', join(root, 'MtpSim.ini'), '--plugin', join(root, 'lib/My_Plug-in.mjs')];
  const { ready, child, ended } = await serve(args);
  child.kill();
  expect(ready.k).toBe(5);
  expect((await ended).stderr.match(/\bup$/gm)).toHaveLength(1);
});

test('[Plugins] turns built-in ones on and off, and options beat it', async () => {
  const config = (text: string) => join(folder({ 'a.ini': `[Plugins]\n${text}` }), 'a.ini');
  const { device } = await start({ config: config('Trace=1\nfault=0') });
  expect((await device.trace()).trace).toBe(true);
  await expect(device.faults()).rejects.toThrow('unknown command "faults"');
  const { device: other } = await start({ config: config('trace=0\nfault=0'), faults: ['* hang'], trace: true });
  expect([(await other.trace()).trace, (await other.faults()).length]).toEqual([true, 1]);
});

test.each([
  ['trase=1', {}, /MtpSim\.ini:2: the plug-in "trase" is neither built in nor a file .*did you mean trace\?/],
  ['a.mjs=1', { 'a.mjs': 'export default {' }, /MtpSim\.ini:2: the plug-in ".*a\.mjs" cannot be loaded: /],
  ['a.mjs=1', { 'a.mjs': 'export const x = 1;' }, /the default export of ".*a\.mjs" is not a plug-in/],
])('a plug-in that cannot be used is bad usage, with its cause (%#)', async (line, files, message) => {
  const cwd = folder({ 'MtpSim.ini': `[Plugins]\n${line}`, ...files });
  const { status, stderr } = await mtpsim(['--port', '0'], { cwd });
  expect([status, stderr.trim().split('\n')]).toEqual([2, [expect.stringMatching(message)]]);
});

test("check runs no plug-in's code", async () => {
  const cwd = folder({ 'MtpSim.ini': '[Plugins]\na.mjs=1', 'a.mjs': 'process.exit(9)' });
  expect((await mtpsim(['check', 'MtpSim.ini'], { cwd })).status).toBe(0);
});
