import { once } from 'node:events';
import { expect, test } from 'vitest';
import type { Device, DeviceOptions } from '../../src/index.ts';
import { bytes, start } from '../support/devices.ts';
import { command, dataHeader, hex, ok, pattern, response, SESSION_NOT_OPEN } from './host.ts';
import { be, Client, importOf, padded, submit, submitted, unlink } from './usbip-client.ts';

const LIST = '0111 8005 00000000';
const record = (address: number, speed: number) =>
  `${padded('/sys/devices/platform/mtpsim/usb1/1-1', 256)} ${padded('1-1', 32)}
   00000001 ${be(address)} ${be(speed)} 1d6b 0100 0100 000000 01 01 01`;

const unlinked = (sequence: number, status: number) =>
  `00000004 ${be(sequence)} ${'00'.repeat(12)} ${be(status)} ${'00'.repeat(24)}`;

async function importing(device: Device, address = 2) {
  const client = new Client(device.usbip!).send(importOf('1-1'));
  await client.expect('0111 0003 00000000', record(address, 3));
  return client;
}

async function inSession(options: DeviceOptions = {}) {
  const started = await start({ transport: 'usbip', announce: false, ...options });
  const client = await importing(started.device);
  await client.expectAnswer(command(0x1002, 0, 1), ok(0));
  return { ...started, client };
}

/** A session in which GetObject has been asked for a file of 600 bytes. */
async function downloading(options: DeviceOptions = {}) {
  const session = await inSession({ files: { a: pattern(600) }, ...options });
  const [file] = await session.device.ls('/');
  await session.client
    .send(submit(3, { endpoint: 1, data: command(0x1009, 1, file!.handle) }))
    .expect(submitted(3, 0, 16));
  return { ...session, container: dataHeader(0x1009, 1, 612) + hex(pattern(600)) };
}

test.each([
  ['full', 2],
  ['high', 3],
  ['super', 5],
] as const)('the list has one device at %s speed, and its interface', async (usbSpeed, number) => {
  const { device } = await start({ transport: 'usbip', announce: false, usbSpeed });
  expect(device.usbip).toMatchObject({ host: '127.0.0.1', busid: '1-1' });
  expect(await new Client(device.usbip!).send(LIST).take()).toBe(
    hex(`0111 0005 00000000 00000001 ${record(2, number)} 060101 00`),
  );
});

test('an import of another bus ID, or of a device in use, is refused and disturbs nobody', async () => {
  const { device, client } = await inSession();
  expect(await new Client(device.usbip!).send(importOf('1-2')).take()).toBe(hex('0111 0003 00000004'));
  expect(await new Client(device.usbip!).send(importOf('1-1')).take()).toBe(hex('0111 0003 00000002'));
  await client.expectAnswer(command(0x1003, 1), ok(1));
});

test('requests are understood however the stream is cut', async () => {
  const { device } = await start({ transport: 'usbip', announce: false });
  const client = new Client(device.usbip!);
  await once(client.socket, 'connect');
  const stream = importOf('1-1') + submit(1, { endpoint: 1, data: command(0x1002, 0, 1) });
  for (const byte of bytes(stream)) {
    client.socket.write(Buffer.of(byte));
    await new Promise(setImmediate);
  }
  await client.expect('0111 0003 00000000', record(2, 3), submitted(1, 0, 16));
});

test('control transfers overtake a read that waits, and a stall is EPIPE', async () => {
  const { client } = await inSession();
  client.send(
    submit(3, { endpoint: 1, length: 512 }),
    submit(4, { endpoint: 0, length: 8, setup: '80 06 0001 0000 0800' }),
    submit(5, { endpoint: 0, setup: '21 64 0000 0000 0600', data: '0140 00000000' }),
    submit(6, { endpoint: 0, length: 10, setup: '80 06 000a 0000 0a00' }),
    submit(7, { endpoint: 5, length: 10 }),
  );
  await client.expect(submitted(4, 0, 8, '1201000200000040'), submitted(5, 0, 6));
  await client.expect(submitted(6, -32, 0), submitted(7, -32, 0));
});

test('a client that writes "not isochronous" as the document does gets the same back', async () => {
  const { client } = await inSession();
  client.send(submit(3, { endpoint: 0, length: 1, setup: '80 08 0000 0000 0100', packets: 0xffffffff }));
  await client.expect(`00000003 00000003 ${'00'.repeat(16)} 00000001 00000000 ffffffff ${'00'.repeat(12)} 01`);
});

test('babble is EOVERFLOW, and a short read under URB_SHORT_NOT_OK is EREMOTEIO, each with its bytes', async () => {
  const { client, container } = await downloading();
  client.send(submit(4, { endpoint: 1, length: 4 }), submit(5, { endpoint: 1, length: 512, flags: 1 }));
  await client.expect(submitted(4, -75, 4, container.slice(0, 8)), submitted(5, -121, 100, container.slice(1024)));
});

test('URB_ZERO_PACKET ends data of unknown length', async () => {
  const { client } = await inSession();
  client.send(
    submit(3, { endpoint: 1, data: command(0x100d, 1) }),
    submit(4, { endpoint: 1, data: dataHeader(0x100d, 1, 0xffffffff) + '00'.repeat(500), flags: 0x40 }),
    submit(5, { endpoint: 1, length: 512 }),
  );
  await client.expect(submitted(3, 0, 12), submitted(4, 0, 512), submitted(5, 0, 12, response(0x2015, 1)));
});

test('an unlinked transfer has no reply and takes no event; an unlink that comes late has status 0', async () => {
  const { client, device } = await inSession();
  client.send(submit(3, { endpoint: 2, length: 28 }), unlink(4, 3), unlink(5, 3), unlink(6, 2));
  await client.expect(unlinked(4, -104), unlinked(5, 0), unlinked(6, 0));
  await device.event(0x4008);
  await client.send(submit(7, { endpoint: 2, length: 28 })).expect(submitted(7, 0, 12, '0c000000 0400 0840 ffffffff'));
});

test('an unlinked transfer that holds packets is answered with them', async () => {
  const { client, device, container } = await downloading({ faults: ['GetObject hang at=550'] });
  await client.send(submit(4, { endpoint: 1, length: 4096 }), unlink(5, 0)).expect(unlinked(5, 0));
  await expect.poll(() => device.faults(), { timeout: 60_000 }).toMatchObject([{ hits: 1 }]);
  await client.send(unlink(6, 4)).expect(submitted(4, -104, 512, container.slice(0, 1024)), unlinked(6, 0));
});

test('a port reset ends the waiting transfers and the session', async () => {
  const { client } = await inSession();
  client.send(submit(3, { endpoint: 2, length: 28 }), submit(4, { endpoint: 0, setup: '23 03 0400 0100 0000' }));
  await client.expect(submitted(3, -108, 0), submitted(4, 0, 0));
  await client.expectAnswer(command(0x1004, 1), response(SESSION_NOT_OPEN, 1));
});

test('a client that goes in mid-transfer leaves a fresh device for the next', async () => {
  const { client, device } = await downloading();
  client.socket.end();
  await client.take();
  await (await importing(device)).expectAnswer(command(0x1004, 1), response(SESSION_NOT_OPEN, 1));
});

test('unplug ends the import and empties the list, and plug brings a new address (pitfall 20)', async () => {
  const { client, device } = await downloading();
  await client.send(submit(4, { endpoint: 2, length: 28 }), unlink(5, 0)).expect(unlinked(5, 0));
  await device.unplug();
  expect(await client.take()).toBe(hex(submitted(4, -108, 0)));
  expect(await new Client(device.usbip!).send(LIST).take()).toBe(hex('0111 0005 00000000 00000000'));
  expect(await new Client(device.usbip!).send(importOf('1-1')).take()).toBe(hex('0111 0003 00000004'));
  await device.plug();
  await (await importing(device, 3)).expectAnswer(command(0x1002, 0, 1), ok(0));
});

test('transfers beyond 1024, or beyond 128 MiB, that wait at once get ENOMEM', async () => {
  const { client } = await inSession();
  client.send(...[3, 4, 5].map((sequence) => submit(sequence, { endpoint: 1, length: 64 << 20 })));
  await client.send(unlink(6, 3), unlink(7, 4)).expect(submitted(5, -12, 0), unlinked(6, -104), unlinked(7, -104));
  client.send(...Array.from({ length: 1025 }, (_, index) => submit(10 + index, { endpoint: 2, length: 28 })));
  await client.expect(submitted(1034, -12, 0));
});

const READ = submit(1, { endpoint: 1, length: 8 });

test.each([
  ['another protocol', false, hex(Buffer.from('GET / HTTP/1.1\r\n')), 'does not speak USB/IP 1.1.1'],
  ['an unknown operation', false, '0111 8001 00000000', 'not a USB/IP operation'],
  ['an unknown command', true, `00000009 ${'00'.repeat(44)}`, '9 is not a USB/IP command'],
  ['a huge transfer', true, submit(1, { endpoint: 1, length: 0xffffffff }), 'not 4294967295'],
  ['endpoint 16', true, submit(1, { endpoint: 16, length: 8 }), "not an endpoint's number"],
  ['direction 2', true, READ.replace('00010002 00000001', '00010002 00000002'), '2 is not a direction'],
  ['isochronous packets', true, submit(1, { endpoint: 1, length: 8, packets: 2 }), 'no isochronous endpoint'],
  ['a setup packet that goes the other way', true, submit(1, { endpoint: 0, setup: '8006000100001200' }), 'one way'],
  ['a sequence number twice', true, READ + READ, 'sequence number 1 twice'],
])('a client that sends %s is dropped with a warning, and the next is served', async (_, isImported, junk, cause) => {
  const { device, warnings } = await start({ transport: 'usbip', announce: false });
  const client = isImported ? await importing(device) : new Client(device.usbip!);
  expect(await client.send(junk).take()).toBe('');
  expect(warnings).toEqual([expect.stringContaining(cause)]);
  await (await importing(device)).expectAnswer(command(0x1002, 0, 1), ok(0));
});

test('a client of the open port gets no preview, even with the flag of the libusb stand-in', async () => {
  const { device, client } = await inSession({ files: { a: pattern(4000) } });
  const [file] = await device.ls('/');
  const request = command(0x1009, 1, file!.handle);
  const container = hex(dataHeader(0x1009, 1, 4012)) + hex(pattern(4000));
  await client.send(submit(1, { endpoint: 1, data: request })).expect(submitted(1, 0, request.length / 2));
  for (const index of [0, 1, 2]) {
    client.send(submit(2, { endpoint: 1, length: 512, flags: 0x4000_0000 }));
    await client.expect(submitted(2, 0, 512, container.slice(index * 1024, (index + 1) * 1024)));
  }
});
