import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { MTPSIM, PROJECT, mtpsim as runHere } from '../support/command.ts';
import { folder } from '../support/folders.ts';
import { addControllers, FIRST_CONTROLLER } from './controllers.ts';
import { startDevice, untilOnBus } from './device.ts';
import { content, converse, eventually, guest, sharedFolder } from './guest.ts';
import { INITIATORS } from './initiators.ts';

test('U, P, I and B switch at run time and keep the content, and a switch that fails changes nothing', async () => {
  const device = await startDevice('/p', '--store', sharedFolder(), '--ephemeral');
  const visitor = converse(process.execPath, [`${PROJECT}test/kernel/visitor.js`]);
  onTestFinished(() => visitor.close());
  const sources = { P: `pipe:${device.ready.pipe}`, I: 'ptpip://127.0.0.1', B: `bluetooth:${FIRST_CONTROLLER}` };
  const visit = (key: keyof typeof sources, name: string) => visitor.ask(`${sources[key]} ${name}`);
  async function press(key: string, transport: string) {
    device.stdin.write(`${key}\n`);
    await eventually(async () => expect((await device.ctl('transport')).transports).toEqual([transport]));
  }

  device.stdin.write('B\n');
  await eventually(() =>
    expect(device.output.stderr).toContain('cannot start Bluetooth: this machine has no Bluetooth controller'),
  );
  expect(await visit('P', 'a')).toBe('a');

  onTestFinished(await addControllers());
  await press('B', 'bluetooth');
  expect(await visit('B', 'b')).toBe('a b');
  expect(await visit('P', 'x')).toContain('nothing listens there');

  await press('u', 'gadget');
  await untilOnBus(1);
  await INITIATORS.libmtp.upload([join(sharedFolder({ c: 'c' }), 'c')]);
  expect((await INITIATORS.libmtp.list()).sort()).toEqual(['a', 'b', 'c']);
  expect(await visit('B', 'x')).toContain('nothing listens there');

  await press('I', 'ptpip');
  await untilOnBus(0);
  expect(await visit('I', 'd')).toBe('a b c d');

  await press('P', 'pipe');
  expect(await visit('P', 'e')).toBe('a b c d e');
  expect(await visit('I', 'x')).toContain('nothing listens there');
  expect((await device.stop()).status).toBe(0);
});

test('what record saw of a gadget is replayed where there is none', async () => {
  const photo = content('photo', 300_000);
  const device = await startDevice('/u', '--profile', 'camera', '--store', sharedFolder({ 'a.jpg': photo }));
  await device.arrive();
  const shared = sharedFolder();
  const recording = join(shared, 'it.mtprec');
  const recorder = converse(process.execPath, [MTPSIM, 'record', 'usb', '-o', recording, '/i', '/s:2', '--json']);
  onTestFinished(() => recorder.kill('SIGKILL'));
  await recorder.next();
  const fetch = `gphoto2 --camera "PTP/IP Camera" --port ptpip:$MTPSIM_PTPIP:\${MTPSIM_PTPIP#*:} -p 1 --filename copy`;
  await guest.sh(`cd "$1"; MTPSIM_PTPIP=127.0.0.1:15740; ${fetch}`, shared);
  expect(readFileSync(join(shared, 'copy')).equals(photo)).toBe(true);
  recorder.kill();
  expect(await recorder.ended).toMatchObject({ status: 0, stderr: '' });
  await device.stop();

  const cwd = folder();
  const replayed = await runHere(['run', '--replay', recording, '--', 'sh', '-c', fetch], {
    cwd,
    env: { ...process.env, HOME: cwd },
  });
  expect(replayed.status, replayed.stderr).toBe(0);
  expect(readFileSync(join(cwd, 'copy')).equals(photo)).toBe(true);
});
