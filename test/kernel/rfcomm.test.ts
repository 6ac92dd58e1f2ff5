/** The serial transport on the kernel's RFCOMM terminals, with BlueZ's `rfcomm` tool making them. */
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { MTPSIM, PROJECT } from '../support/command.ts';
import { controllersForAll, FIRST_CONTROLLER } from './controllers.ts';
import { startDevice } from './device.ts';
import { converse, eventually, guest, sharedFolder } from './guest.ts';

controllersForAll();
beforeAll(async () => {
  await guest.sh('modprobe rfcomm');
});

/** It slows the command that it runs threefold, so it gets only what the one processor has to spare. */
function rfcomm(...args: string[]) {
  const tool = converse('nice', ['-n', '19', 'stdbuf', '-oL', 'rfcomm', '--raw', ...args]);
  async function stop() {
    tool.kill();
    await tool.ended;
  }
  onTestFinished(stop);
  return { ...tool, stop };
}

const AT_USUAL_PRIORITY = ['nice', '-n', '-19'];

async function dial() {
  const call = rfcomm('-i', 'hci1', 'connect', '1', FIRST_CONTROLLER, '1');
  expect(await call.next()).toMatch(/^Connected \/dev\/rfcomm1/);
  await eventually(() => guest.sh('test -c /dev/rfcomm0'));
  return call;
}

function visitor() {
  const program = converse(process.execPath, [`${PROJECT}test/kernel/visitor.js`]);
  onTestFinished(() => program.close());
  return (name: string) => program.ask(`serial:/dev/rfcomm1 ${name}`);
}

test('rfcomm starts a device for a caller, and ends it when the caller hangs up', async () => {
  const device = [process.execPath, MTPSIM, '--transport', 'serial', '--store', sharedFolder(), '--json'];
  const listener = rfcomm(
    '-i',
    'hci0',
    '--',
    'watch',
    '0',
    '1',
    ...AT_USUAL_PRIORITY,
    ...device,
    '--serial-port',
    '{}',
  );
  expect(await listener.next()).toBe('Waiting for connection on channel 1');
  const call = await dial();
  await eventually(() => expect(listener.output.stdout).toContain('"path":"/dev/rfcomm0"'));
  expect(await visitor()('a')).toBe('a');
  await call.stop();
  await eventually(() => expect(listener.output.stdout).toMatch(/Disconnected\nWaiting/));
  await guest.sh('! test -e /proc/$1', /"pid":(\d+)/.exec(listener.output.stdout)![1]!);
});

test('a device on /dev/rfcomm0 serves one caller, and the next after that one has hung up', async () => {
  const watcher = rfcomm('-i', 'hci0', 'watch', '0', '1');
  expect(await watcher.next()).toBe('Waiting for connection on channel 1');
  const first = await dial();
  const device = await startDevice('--transport', 'serial', '--serial-port', '/dev/rfcomm0', '--store', sharedFolder());
  const visit = visitor();
  expect(await visit('a')).toBe('a');

  await first.stop();
  await eventually(() => expect(device.output.stderr).toContain('"/dev/rfcomm0" has gone'));
  await eventually(() => expect(watcher.output.stdout).toMatch(/Disconnected\nWaiting/));
  await dial();
  expect(await visit('b')).toBe('a b');
});
