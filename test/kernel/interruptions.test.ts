import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { u32 } from '../conformance/support.ts';
import { command, dataHeader, hex, objectInfo, ok, response } from '../usb/host.ts';
import { deviceForAll, ROUTES, untilOnBus } from './device.ts';
import { content, eventually, session, sharedFolder } from './guest.ts';
import { rawHost } from './raw-host.ts';

/** More than the device and the kernel hold between them, so that a transfer of it cannot end unread. */
const BIG = content('big', 2_000_000);
const FILES = { 'big.bin': BIG, 'packet.bin': content('packet', 500), 'small.bin': content('small', 70_000) };
const [GET_OBJECT, SEND_OBJECT] = [0x1009, 0x100d];

describe.each(Object.entries(ROUTES))('through %s', (routeName, route) => {
  const [store, source] = [sharedFolder(FILES), sharedFolder(FILES)];
  const device = deviceForAll(...route, '--store', store);
  const target = () => join(sharedFolder(), 'file');
  const handleOf = async (name: string) =>
    (await device.ctl('ls')).find((entry: { path: string }) => entry.path === name).handle;
  const expectStoreUnchanged = () => eventually(() => expect(readdirSync(store).sort()).toEqual(Object.keys(FILES)));

  async function expectDownload(
    client: ReturnType<typeof session>,
    name: keyof typeof FILES = 'small.bin',
    verb = 'get',
  ) {
    const path = target();
    const answer = await client.ask(`${verb} ${name} ${path}`);
    expect(answer).toMatch(/^ok/);
    expect(readFileSync(path).equals(FILES[name])).toBe(true);
    return answer;
  }

  beforeEach(async () => void (await device.ctl('clear')));

  test('libmtp meets a fault from the control pipe, and succeeds at the next try', async () => {
    const client = session('libmtp');
    await device.ctl('fault GetObject respond=DeviceBusy times=1');
    await device.ctl('fault DeleteObject respond=AccessDenied');
    expect(await client.ask('rm small.bin')).toMatch(/^error .*200f/);
    // Its own code for a response where data was due.
    expect(await client.ask(`get small.bin ${target()}`)).toMatch(/^error .*02fe/);
    await expectDownload(client);
    await client.close();
  });

  test('mtp-rs streams a file whole and in windows', async () => {
    const client = session('mtp-rs');
    const chunks = Number((await expectDownload(client, 'big.bin', 'stream')).slice(3));
    expect(chunks).toBeGreaterThan(1);
    expect(await expectDownload(client, 'big.bin', 'windows')).toBe('ok 8');
    await client.close();
  });

  test('SET_INTERFACE ends the session on the gadget alone', async () => {
    const host = await rawHost();
    expect(await host.control('01 0b 0000 0000 0000')).toBe('');
    if (routeName !== 'gadget') return host.expectWorking();
    await host.untilIdle();
    await host.write(command(0x1004, 1));
    expect(await host.read()).toBe(response(0x2003, 1));
  });

  test('mtp-rs receives events', async () => {
    const client = session('mtp-rs');
    await client.ask('ls');
    await device.ctl('add new.txt hello');
    const handle = await handleOf('new.txt');
    expect(await client.ask('event')).toBe(`ok added ${handle} new.txt`);
    await device.ctl('rm new.txt');
    expect(await client.ask('event')).toBe(`ok removed ${handle}`);
    await client.close();
  });

  test.each(['mtp-rs', 'libmtp'] as const)('%s cancels a download and an upload, and goes on', async (name) => {
    const client = session(name);
    expect(await client.ask(`cancel-get big.bin ${target()} 100000`)).toMatch(/^error .*cancel/i);
    await expectDownload(client);
    expect(await client.ask(`cancel-put ${source}/big.bin cancelled.bin 100000`)).toMatch(/^error .*cancel/i);
    await expectDownload(client);
    await client.close();
    await expectStoreUnchanged();
  });

  test('a container that fills its packet is followed by a zero-length one, unless a fault leaves it out', async () => {
    const [host, handle] = [await rawHost(), await handleOf('packet.bin')];
    const container = (id: number) => dataHeader(GET_OBJECT, id, 512) + hex(FILES['packet.bin']);
    await host.write(command(GET_OBJECT, 1, handle));
    expect([await host.read(512), await host.read(512), await host.read(512)]).toEqual([container(1), '', ok(1)]);
    await device.ctl('fault GetObject no-zlp');
    await host.write(command(GET_OBJECT, 2, handle));
    expect(await host.read()).toBe(container(2) + ok(2));
  });

  test('an upload that fills its packet needs no zero-length one', async () => {
    const [host, info] = [await rawHost(), hex(objectInfo('full.bin', 1012))];
    await host.write(command(0x100c, 1, 0x10001, 0xffffffff));
    await host.write(dataHeader(0x100c, 1, 12 + info.length / 2) + info);
    expect(await host.read()).toContain(response(0x2001, 1, 0, 0, 0).slice(0, 24));
    await host.write(command(SEND_OBJECT, 2));
    await host.write(dataHeader(SEND_OBJECT, 2, 1024) + hex(BIG.subarray(0, 1012)));
    expect(await host.read()).toBe(ok(2));
    expect(readFileSync(join(store, 'full.bin'))).toEqual(BIG.subarray(0, 1012));
    await device.ctl('rm full.bin');
  });

  test('Cancel ends a write that the host is not reading, and a command may follow at once', async () => {
    const host = await rawHost();
    await host.write(command(GET_OBJECT, 1, await handleOf('big.bin')));
    expect(await host.read(512)).toBe(dataHeader(GET_OBJECT, 1, 12 + BIG.length) + hex(BIG.subarray(0, 500)));
    expect(await host.status()).toBe(hex('0400 1920'));
    expect(await host.control('21 64 0000 0000 0600', `0140 ${u32(1)}`)).toBe('');
    await host.expectWorking();
  });

  test('a stall comes after the bytes before it, and the status names the endpoint to clear', async () => {
    const host = await rawHost();
    await device.ctl('fault GetObject stall at=1012');
    await host.write(command(GET_OBJECT, 1, await handleOf('small.bin')));
    expect((await host.read(1024)).slice(24)).toBe(hex(FILES['small.bin'].subarray(0, 1012)));
    expect(await host.read()).toBe('LIBUSB_ERROR_PIPE');
    expect(await host.status()).toBe(hex(`0800 1f20 ${host.bulkIn}000000`));
    expect(await host.ask(`clear ${host.bulkIn}`)).toBe('');
    await host.untilIdle();
    await host.expectWorking();
  });

  test('a stall in an upload halts both pipes, and Device Reset clears them', async () => {
    const host = await rawHost();
    await device.ctl('fault SendObject stall');
    await host.write(command(SEND_OBJECT, 1));
    await host.write(dataHeader(SEND_OBJECT, 1, 100));
    expect(await host.read()).toBe('LIBUSB_ERROR_PIPE');
    expect(await host.status()).toBe(hex(`0c00 1f20 ${host.bulkIn}000000 ${host.bulkOut}000000`));
    expect(await host.ask(`out ${host.bulkOut} 00`)).toBe('LIBUSB_ERROR_PIPE');
    await host.openSession();
    await host.expectWorking();
  });

  test('an unknown class request is stalled, and a bus reset ends the session', async () => {
    const host = await rawHost();
    expect(await host.control('a1 70 0000 0000 0400')).toBe('LIBUSB_ERROR_PIPE');
    expect(await host.control('21 70 0000 0000 0000')).toBe('LIBUSB_ERROR_PIPE');
    await host.expectWorking();
    expect(await host.ask('reset')).toBe('');
    await host.write(command(0x1004, 1));
    expect(await host.read()).toBe(response(0x2003, 1));
  });

  test('libmtp starts afresh after a program that died in mid-download', async () => {
    const host = await rawHost();
    await host.write(command(GET_OBJECT, 1, await handleOf('big.bin')));
    await host.read(512);
    await host.close();
    const client = session('libmtp');
    await expectDownload(client);
    await client.close();
  });

  test('an unplug fails the download in progress, and after a plug it succeeds', async () => {
    await device.ctl('fault GetObject hang at=100000 times=1');
    const path = target();
    const answer = session('libmtp').ask(`get big.bin ${path}`);
    await eventually(() => expect(statSync(path).size).toBeGreaterThan(80_000));
    await device.ctl('unplug');
    expect(await answer).toMatch(/^error/);
    await untilOnBus(0);
    await device.ctl('plug');
    await device.arrive();
    const client = session('libmtp');
    await expectDownload(client, 'big.bin');
    await client.close();
  });

  test('a disconnect in mid-upload leaves no part of the file, and the upload succeeds afterwards', async () => {
    await device.ctl('fault SendObject disconnect at=300000 times=1');
    const upload = `put ${source}/big.bin again.bin`;
    await device.returnAfter(async () => expect(await session('libmtp').ask(upload)).toMatch(/^error/));
    await expectStoreUnchanged();
    const client = session('libmtp');
    expect(await client.ask(upload)).toBe('ok');
    expect(readFileSync(join(store, 'again.bin')).equals(BIG)).toBe(true);
    await client.close();
  });

  test('SIGTERM ends the device while the host has a download and an event unread', async () => {
    const host = await rawHost();
    await host.write(command(GET_OBJECT, 1, await handleOf('big.bin')));
    await host.read(512);
    await device.ctl('add unheard.txt hello');
    expect(await device.stop()).toMatchObject({ status: 0, stderr: '' });
    await untilOnBus(0);
    expect(await host.read()).toBe('LIBUSB_ERROR_NO_DEVICE');
  });
});
