import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Event } from '../../src/index.ts';
import { EventQueue, MAX_QUEUED_EVENTS } from '../../src/transport/event-queue.ts';
import { filesIn, folder } from '../support/folders.ts';
import {
  beginUpload,
  cancel,
  data,
  dial,
  endData,
  expectInStep,
  firstHandle,
  greet,
  HELLO,
  OK,
  PROBE,
  request,
  response,
  session,
  startData,
} from './wire.ts';

const MALFORMED = [
  ['a length of zero', '00000000 06000000'],
  ['a length below the header', '07000000 0d000000'],
  ['a length of 4 GiB', 'ffffffff 06000000'],
  ['a length just over the limit', '01100000 01000000'],
  ['type 0', '08000000 00000000'],
  ['type 15', '08000000 0f000000'],
  ['a request that is cut short', '0e000000 06000000 01000000 0110'],
  ['a request with six parameters', request(1, '0110', 1, 1, 2, 3, 4, 5, 6)],
  ['data with no room for its transaction', '0b000000 0a000000 010000'],
  ['a name with no end', `1a000000 01000000 ${'00'.repeat(16)} 4100`],
  ['data that nothing declared', 'ffffffff 0a000000 01000000 00'],
  ['Start Data that nothing declared', startData(1, 5)],
  ['a response', response(OK, 1)],
  ['an Init Command Ack', `22000000 02000000 01000000 ${'00'.repeat(16)} 0000 00000100`],
  ['an Init Event Ack', '08000000 04000000'],
  ['an Init Fail', '0c000000 05000000 01000000'],
  ['HTTP', Buffer.from('GET / HTTP/1.1\r\n\r\n').toString('hex')],
];

test.each(MALFORMED)('drops only the client that sends %s, on any connection', async (_, packet) => {
  const { address, commands, warnings } = await session();
  for (const wire of [await dial(address), (await greet(address)).commands, (await greet(address)).events]) {
    await wire.send(packet);
    expect(await wire.next()).toBeUndefined();
  }
  expect(warnings).toEqual(Array(3).fill(expect.stringMatching(/^dropped the initiator at 127\.0\.0\.1:\d+.*: \w/)));
  await expectInStep(commands);
});

test.each([
  ['a second handshake', HELLO],
  ['another request', request(1, '0410', 3)],
  ['a second Start Data', startData(2, 5)],
  ["another transaction's data", endData(3, 'llo')],
])('drops a client that sends %s inside an upload, and keeps no file', async (_, packet) => {
  const root = folder();
  const { device, commands } = await session({ stores: [root] });
  await beginUpload(commands, 'a.txt', 5);
  await commands.send(request(2, '0d10', 2), startData(2, 5), data(2, 'he'), packet);
  expect(await commands.next()).toBeUndefined();
  await device.stop();
  expect(filesIn(root)).toEqual({});
});

test('survives well-formed packets in any order', async () => {
  const { address, commands, warnings } = await session({ files: { 'a.txt': 'hello' } });
  const id = fc.integer({ min: 1, max: 2 });
  const packet = fc.oneof(
    fc
      .tuple(fc.nat(4), fc.constantFrom('0110', '0210', '0310', '0910', '0c10', '0d10', 'ff9f'), id, fc.nat(2))
      .map((fields) => request(...fields)),
    fc.tuple(id, fc.nat(2)).map((fields) => startData(...fields)),
    id.chain((id) => fc.constantFrom(data(id, 'x'), endData(id, 'x'), endData(id), cancel(id), PROBE)),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(packet, { maxLength: 8 }), async (packets) => {
      const other = await greet(address);
      await other.commands.send(...packets, '08000000 00000000');
      while (await other.commands.next());
      other.events.socket.destroy();
    }),
  );
  expect(warnings.filter((warning) => !warning.startsWith('dropped the initiator'))).toEqual([]);
  await expectInStep(commands);
});

/** Shows what the device holds for its sockets, in either direction. */
function watchBacklog() {
  const sockets = new Set<Socket>();
  const watch = (message) => sockets.add(message.socket);
  subscribe('net.server.socket', watch);
  onTestFinished(() => void unsubscribe('net.server.socket', watch));
  return {
    isStuck: () => [...sockets].some((socket) => socket.writableLength > 0),
    largest: () => Math.max(...[...sockets].map((socket) => socket.writableLength + socket.readableLength)),
  };
}

test.each([
  ['a huge object', (handle: number) => request(1, '0910', 2, handle)],
  ['the answers to many requests', () => request(1, '0110', 2).repeat(100_000)],
])('holds little for a client that never reads %s, and serves the others', async (_, packets) => {
  const backlog = watchBacklog();
  const { address, commands } = await session({ files: { huge: { size: '1TiB' } } });
  const deaf = await greet(address);
  void deaf.commands.send(packets(await firstHandle(deaf.commands)));
  await expect.poll(backlog.isStuck, { timeout: 100_000 }).toBe(true);
  for (let id = 1; id < 50; id++) await expectInStep(commands, id);
  expect(backlog.largest()).toBeLessThan(2 * 2 ** 20);
});

test('stops answering the probes of a client that never reads its event connection', async () => {
  const backlog = watchBacklog();
  const { commands, events } = await session();
  const probes = PROBE.repeat(20_000);
  while (!backlog.isStuck()) await events.send(probes).then(() => expectInStep(commands));
  for (let round = 0; round < 5; round++) await events.send(probes).then(() => expectInStep(commands));
  expect(backlog.largest()).toBeLessThan(256 * 1024);
});

test('keeps a bounded number of unread events, and then one UnreportedStatus', () => {
  const queue = new EventQueue();
  for (let handle = 1; handle <= 2 * MAX_QUEUED_EVENTS; handle++) {
    queue.push({ code: Event.ObjectAdded, transactionId: 0, params: [handle] });
  }
  const taken = Array.from({ length: MAX_QUEUED_EVENTS + 2 }, () => queue.shift());
  expect(taken.slice(-3)).toEqual([
    { code: 0x4002, transactionId: 0, params: [MAX_QUEUED_EVENTS] },
    { code: 0x400e, transactionId: 0xffffffff, params: [] },
    undefined,
  ]);
});
