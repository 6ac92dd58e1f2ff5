import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { data, endData, HELLO, OK, PROBE, PROBE_RESPONSE, request, response, startData } from '../ptpip/wire.ts';
import { MTPSIM, PROJECT } from '../support/command.ts';
import { bytes } from '../support/devices.ts';
import { controllersForAll, FIRST_CONTROLLER } from './controllers.ts';
import { type GuestDevice, launchDevice, mtpsim, startDevice } from './device.ts';
import { content, converse, eventually, guest, sharedFolder } from './guest.ts';

const FILES = { 'large.bin': content('large', 600_000), 'small.bin': content('small', 5000) };
const NAME = 'Sim <&"> é';
const store = sharedFolder(FILES);
let device: GuestDevice;

controllersForAll();
beforeAll(async () => {
  const config = join(sharedFolder({ 'a.ini': `[Device]\nFriendlyName=${NAME}\n` }), 'a.ini');
  device = await launchDevice(['/b', '--config', config, '--store', store]);
});
afterAll(async () => expect(await device.stop()).toMatchObject({ status: 0, stderr: '' }));

const connections = async () => (await device.ctl('status')).connections;

/** Python's socket, in a session. `sizes` has the length of each L2CAP packet that came. */
async function outsider(mtu: number, mode: 'basic' | 'ertm') {
  const client = converse('/usr/bin/python3', [
    `${PROJECT}test/kernel/l2cap-client.py`,
    ...[FIRST_CONTROLLER, '4097', String(mtu), mode],
  ]);
  onTestFinished(async () => {
    await client.close();
    await eventually(async () => expect(await connections()).toEqual([]));
  });
  const agreed = await client.next();
  const sizes: number[] = [];
  let held = Buffer.alloc(0);
  const send = (...packets: string[]) => client.ask(`send ${packets.join()}`);
  /** Whether that many bytes came before the link ended. */
  async function hold(count: number) {
    if (held.length >= count) return true;
    const packets = (await client.ask(`take ${count - held.length}`)).split(' ').map(bytes);
    sizes.push(...packets.map(({ length }) => length));
    held = Buffer.concat([held, ...packets]);
    return held.length >= count;
  }
  async function next() {
    if (!(await hold(4)) || !(await hold(held.readUInt32LE()))) return undefined;
    const packet = held.subarray(0, held.readUInt32LE());
    held = held.subarray(packet.length);
    return packet.toString('hex');
  }
  /** The rest of a GetObject that has been asked for. */
  async function download(id: number, size: number) {
    expect(await next()).toBe(startData(id, size));
    await hold(size);
    const payloads: Buffer[] = [];
    for (let packet = await next(); packet !== response(OK, id); packet = await next())
      payloads.push(bytes(packet!).subarray(12));
    expect(Math.max(...payloads.map(({ length }) => length))).toBe(4096);
    return Buffer.concat(payloads);
  }
  // Where an L2CAP packet ends means nothing, and an empty one is no end.
  await send(HELLO.slice(0, 6), '', HELLO.slice(6) + request(1, '0210', 0, 1));
  expect((await next())?.slice(8, 16)).toBe('02000000');
  expect(await next()).toBe(response(OK, 0));
  await send(request(1, '0710', 1, 0xffffffff, 0, 0));
  expect([await next(), await next(), await next()][2]).toBe(response(OK, 1));
  return { agreed, sizes, send, next, download };
}

test('the ready line has the address and the first dynamic PSM', () => {
  expect(device.ready.bluetooth).toEqual({ address: FIRST_CONTROLLER, psm: 4097 });
});

test('an outside client in Basic mode with the smallest MTU gets no larger packet, and the whole file', async () => {
  const client = await outsider(48, 'basic');
  expect(client.agreed).toMatch(/mode 0$/);
  expect(await connections()).toMatchObject([{ transport: 'bluetooth', peer: '00:AA:01:01:00:42 (Test)' }]);
  await client.send(request(1, '0910', 2, 2));
  expect((await client.download(2, 5000)).equals(FILES['small.bin'])).toBe(true);
  expect(Math.max(...client.sizes)).toBe(48);
});

test('a client with retransmission loses nothing while it does not read', async () => {
  const client = await outsider(672, 'ertm');
  expect(client.agreed).toBe('mtu 8192 mode 3');
  await client.send(request(1, '0910', 2, 1));
  // Long enough to fill its socket, on the guest's clock.
  await guest.sh('sleep 2');
  expect((await client.download(2, 600_000)).equals(FILES['large.bin'])).toBe(true);
  expect(Math.max(...client.sizes)).toBe(672);
});

test('it takes a packet as large as the MTU that it offers', async () => {
  const client = await outsider(672, 'ertm');
  const text = 'x'.repeat(8192 - 12);
  await client.send(request(1, 'c495', 2, 2));
  expect(await client.next()).toBe(response(OK, 2));
  await client.send(request(2, 'c295', 3, 2, 0, 0, text.length), startData(3, text.length), data(3, text), endData(3));
  expect(await client.next()).toBe(response(OK, 3, text.length));
  await client.send(request(1, 'c595', 4, 2));
  expect(await client.next()).toBe(response(OK, 4));
  expect(readFileSync(join(store, 'small.bin'), 'utf8')).toBe(text);
});

test('a restart ends the link, and comes back at the same PSM', async () => {
  const first = await outsider(672, 'ertm');
  await device.ctl('restart');
  expect(await first.next()).toBeUndefined();
  const second = await outsider(672, 'ertm');
  await second.send(PROBE);
  expect(await second.next()).toBe(PROBE_RESPONSE);
});

test('a second device takes the next PSM, where inspect finds it', async () => {
  const second = await startDevice('/b', '/s:2', '--profile', 'camera');
  expect(second.ready.bluetooth.psm).toBe(4099);
  const source = `bluetooth:${FIRST_CONTROLLER.toLowerCase()}@0x1003`;
  const { status, stdout } = await mtpsim('inspect', source, '--keep-personal');
  expect([status, /<SerialNumber.*/.exec(stdout)?.[0]]).toEqual([0, expect.stringMatching(/\b2\b/)]);
});

test('what record saw over Bluetooth is replayed', async () => {
  const recording = join(sharedFolder(), 'it.mtprec');
  const live = await startDevice('/b', '/s:2', '--store', sharedFolder({ old: 'old' }));
  const source = `bluetooth:${FIRST_CONTROLLER}@${live.ready.bluetooth.psm}`;
  const recorder = converse(process.execPath, [MTPSIM, 'record', source, '-o', recording, '/p', '/s:3', '--json']);
  onTestFinished(() => recorder.kill('SIGKILL'));
  const visitor = converse(process.execPath, [`${PROJECT}test/kernel/visitor.js`]);
  onTestFinished(() => visitor.close());
  const { pipe } = JSON.parse(await recorder.next());
  expect(await visitor.ask(`pipe:${pipe} new`)).toBe('new old');
  recorder.kill();
  expect(await recorder.ended).toMatchObject({ status: 0, stderr: '' });
  await live.stop();

  const replayed = await startDevice('/p', '/s:3', '--replay', recording);
  expect(await visitor.ask(`pipe:${replayed.ready.pipe} new`)).toBe('new old');
});

test('doctor names the remedy for a controller that accepts no connections', async () => {
  await guest.sh('hciconfig hci0 noscan');
  onTestFinished(() => guest.sh('hciconfig hci0 pscan'));
  const { stdout } = await guest.run(process.execPath, [MTPSIM, 'doctor'], { env: { CC: 'false' } });
  expect(stdout).toMatch(/^bluetooth +yes .*accepts no connections yet; run `bluetoothctl discoverable on`/m);
});

// Last, since BlueZ sets the controllers up in its own way.
test('BlueZ serves the record while the device is plugged in, whichever of them starts first', async () => {
  const daemon = (program: string, ...args: string[]) => {
    const running = converse(program, args);
    const stop = async () => {
      running.kill();
      await running.ended;
    };
    onTestFinished(stop);
    return { ...running, stop };
  };
  const records = () => guest.sh('hciconfig hci0 pscan; sdptool -i hci1 search --bdaddr "$1" 0x0100', FIRST_CONTROLLER);
  await guest.sh('mkdir -p /run/dbus');
  await daemon('dbus-daemon', '--system', '--nofork', '--nopidfile', '--print-address').next();
  await device.ctl('restart');

  daemon('/usr/sbin/bluetoothd', '--nodetach');
  await eventually(async () => expect(await records()).toContain(`Service Name: ${NAME}\n`));
  expect(await records()).toMatch(
    /UUID 128: b6e0c1a4-52d7-4f38-9a6b-6d747073696d\n.*\n +"L2CAP" \(0x0100\)\n +PSM: 4097\n/,
  );
  await device.ctl('unplug');
  await eventually(async () => expect(await records()).not.toContain(NAME));
  await device.ctl('plug');
  expect(await records()).toContain(NAME);
});
