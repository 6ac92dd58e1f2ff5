import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LIBRARY_DEFAULTS, resolveSettings } from '../../src/device/settings.ts';
import { Simulator } from '../../src/device/simulator.ts';
import type { DeviceOptions } from '../../src/index.ts';
import { listenForPrograms } from '../../src/transport/usb/usbip/usbip-server.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { hex } from './host.ts';
import { Client, importOf, submit, submitted } from './usbip-client.ts';

const [OPEN, CLAIM, RELEASE, GET_DRIVER, DETACH, ATTACH, MAY_CONFIGURE] = [1, 2, 3, 4, 5, 6, 7];
const [ENOENT, EACCES, EBUSY, EINVAL, EPIPE, ENODATA, ESHUTDOWN, EHOSTUNREACH] = [2, 13, 16, 22, 32, 61, 108, 113];
const IMPORT_REPLY_SIZE = 320;

const hostRequest = (request: number, number = 0) =>
  submit(1, { endpoint: 0, length: 256, flags: 0x2000_0000, setup: `80 0${request} 0000 0${number}00 0001` });

async function imported(address: ConstructorParameters<typeof Client>[0], busId = '1-1') {
  const client = new Client(address).send(importOf(busId));
  await client.take(IMPORT_REPLY_SIZE);
  const expectAnswer = (request: number, answer: number | string, number = 0) =>
    client
      .send(hostRequest(request, number))
      .expect(
        typeof answer === 'number'
          ? submitted(1, -answer, 0)
          : submitted(1, 0, answer.length, hex(Buffer.from(answer))),
      );
  return { client, expectAnswer };
}

async function serve(options: DeviceOptions = {}) {
  const simulator = await Simulator.start(resolveSettings(options, LIBRARY_DEFAULTS));
  const host = simulator.bus.usb.addHost('libusb');
  const path = join(folder(), 'usbip');
  const listener = await listenForPrograms(host, path, expect.unreachable);
  onTestFinished(() => simulator.stop().then(() => listener.close()));
  const open = (busId?: string) => imported({ path }, busId);
  return { host, open, run: (line: string) => simulator.commands.run(line) };
}

test.each([
  [CLAIM, ENOENT, EHOSTUNREACH],
  [RELEASE, ENOENT, ENOENT],
  [GET_DRIVER, ENODATA, ENODATA],
  [DETACH, EINVAL, EHOSTUNREACH],
  [ATTACH, EINVAL, EHOSTUNREACH],
])('request %i gives %i for no such interface, and %i while unconfigured', async (request, absent, unconfigured) => {
  const { client, expectAnswer } = await (await serve()).open();
  await expectAnswer(request, absent, 9);
  await client.send(submit(1, { endpoint: 0, setup: '00 09 0000 0000 0000' })).expect(submitted(1, 0, 0));
  await expectAnswer(request, unconfigured);
});

test('one connection at a time holds an interface, until it ends', async () => {
  const { open } = await serve({ profile: 'android-adb' });
  const [first, second] = [await open(), await open()];
  await first.expectAnswer(MAY_CONFIGURE, 0);
  await first.expectAnswer(CLAIM, 0);
  await first.expectAnswer(CLAIM, 0);
  await second.expectAnswer(CLAIM, EBUSY);
  await second.expectAnswer(RELEASE, EINVAL);
  await second.expectAnswer(GET_DRIVER, 'usbfs');
  await second.expectAnswer(MAY_CONFIGURE, EBUSY);
  await second.expectAnswer(CLAIM, 0, 1);
  first.client.socket.end();
  await first.client.take();
  await second.expectAnswer(CLAIM, 0);
});

test('a connection that is detached has its transfers shut down until it claims again', async () => {
  const { open } = await serve();
  const [holder, other] = [await open(), await open()];
  const status = submit(3, { endpoint: 0, length: 4, setup: 'a1 67 0000 0000 0400' });
  await holder.expectAnswer(CLAIM, 0);
  holder.client.send(submit(2, { endpoint: 1, length: 512 }));
  await holder.expectAnswer(OPEN, 0);
  await other.expectAnswer(DETACH, 0);
  await holder.client.send(status).expect(submitted(2, -ESHUTDOWN, 0), submitted(3, -ESHUTDOWN, 0));
  await holder.expectAnswer(CLAIM, 0);
  await holder.client.send(status).expect(submitted(3, 0, 4, '0400 0120'));
});

test('a detached kernel driver is back after a replug, and gone after reset', async () => {
  const { open, run } = await serve({ hostFailure: 'kernel-driver' });
  const { expectAnswer } = await open();
  await expectAnswer(DETACH, 0);
  await expectAnswer(GET_DRIVER, ENODATA);
  await expectAnswer(ATTACH, '\x01');
  await expectAnswer(DETACH, 0);
  await run('restart');
  const again = await open();
  await again.expectAnswer(GET_DRIVER, 'usb-storage');
  await run('reset');
  await again.expectAnswer(ATTACH, 0);
  expect(await run('host-failure')).toEqual({ hostFailure: 'none' });
});

test('the other program waits for an interface that is claimed, and the listeners hear of each change', async () => {
  const { open, run, host } = await serve();
  const states: unknown[] = [];
  host.stateListeners.add((device) => states.push([host.driverOf(device, 0), host.isAccessible(device)]));
  const { expectAnswer } = await open();
  await expectAnswer(CLAIM, 0);
  await run('host-failure interface-busy');
  await expectAnswer(RELEASE, 0);
  await expectAnswer(CLAIM, EBUSY);
  await run('host-failure permission-denied');
  await run('restart');
  expect(states).toEqual([...Array(3).fill(['usbfs', true]), [undefined, false]]);
});

test('each device on a bus has its own failure', async () => {
  const ini = join(folder({ 'second.ini': '[USBTransport]\nHostFailure=permission-denied' }), 'second.ini');
  const { open, run } = await serve({ addDevices: [ini] });
  const [first, second] = [await open('1-1'), await open('1-2')];
  await first.expectAnswer(OPEN, 0);
  await second.expectAnswer(OPEN, EACCES);
  await run('host-failure none device=2');
  await second.expectAnswer(OPEN, 0);
  await expect(run('host-failure busy')).rejects.toThrow(/interface-busy/);
});

test('the server on TCP passes such a request to the device, as any other server would', async () => {
  const { device } = await start({ transport: 'usbip', announce: false, hostFailure: 'permission-denied' });
  await (await imported(device.usbip!)).expectAnswer(OPEN, EPIPE);
});
