import { describe, expect, test } from 'vitest';
import { filesIn, folder } from '../support/folders.ts';
import {
  beginUpload,
  CANCELLED,
  cancel,
  data,
  dial,
  endData,
  expectInStep,
  firstHandle,
  greet,
  HELLO,
  hex,
  listening,
  OK,
  PROBE,
  PROBE_RESPONSE,
  request,
  response,
  session,
  startData,
  u32,
} from './wire.ts';

const SEND_OBJECT = '0d10';
const GET_OBJECT = '0910';
const UNKNOWN_LENGTH = '14000000 09000000 02000000 ffffffffffffffff';

async function uploading(size: number) {
  const root = folder();
  const wires = await session({ stores: [root] });
  return { ...wires, root, handle: await beginUpload(wires.commands, 'a.txt', size) };
}

test.each([
  ['a.txt', 'hello', '14000000 09000000 02000000 0500000000000000', '11000000 0c000000 02000000 68656c6c6f'],
  ['empty', '', '14000000 09000000 02000000 0000000000000000', '0c000000 0c000000 02000000'],
])('sends the object %s as Start Data, End Data and a response', async (name, text, start, end) => {
  const { commands } = await session({ files: { [name]: text } });
  await commands.send('16000000 06000000 01000000 0910 02000000', u32(await firstHandle(commands)));
  expect([await commands.next(), await commands.next(), await commands.next()]).toEqual(
    [start, end, '0e000000 07000000 0120 02000000'].map(hex),
  );
});

test('answers a failed download with a response alone', async () => {
  const { commands } = await session();
  await commands.send(request(1, GET_OBJECT, 1, 0x777));
  expect(await commands.next()).toBe(hex('0e000000 07000000 0920 01000000'));
});

test.each([
  ['with its last bytes in End Data', 2, [startData(2, 5), data(2, 'he'), endData(2, 'llo')]],
  ['with empty packets', 2, [startData(2, 5), data(2, ''), data(2, 'hello'), endData(2)]],
  ['of unknown length', 2, [UNKNOWN_LENGTH, data(2, 'he'), endData(2, 'llo')]],
  ['whose data phase is given as unknown', 3, [startData(2, 5), endData(2, 'hello')]],
])('takes an upload %s', async (_, phase, packets) => {
  const { commands, root } = await uploading(5);
  await commands.send(request(phase, SEND_OBJECT, 2), ...packets);
  expect(await commands.next()).toBe(response(OK, 2));
  expect(filesIn(root)).toEqual({ 'a.txt': 'hello' });
  await expectInStep(commands);
});

test('with an unknown data phase, does not wait for data that the operation does not take', async () => {
  const { commands } = await session();
  await commands.send(request(3, '0310', 1));
  expect(await commands.next()).toBe(response(OK, 1));
});

test.each([
  ['no data phase', [request(1, SEND_OBJECT, 2)], []],
  ['Start Data and End Data', [request(2, SEND_OBJECT, 2), startData(2, 0), endData(2)], []],
  ['Start Data alone, as gphoto2 sends it', [request(2, SEND_OBJECT, 2), startData(2, 0)], []],
  ['End Data after the response', [request(2, SEND_OBJECT, 2), startData(2, 0)], [endData(2)]],
])('takes an empty upload with %s', async (_, packets, late) => {
  const { commands, root } = await uploading(0);
  await commands.send(...packets);
  expect(await commands.next()).toBe(response(OK, 2));
  await commands.send(...late);
  await expectInStep(commands);
  expect(filesIn(root)).toEqual({ 'a.txt': '' });
});

test.each(['hell', 'hello!'])('keeps nothing when five bytes are declared and %j arrives', async (text) => {
  const { commands, root } = await uploading(5);
  await commands.send(request(2, SEND_OBJECT, 2), startData(2, 5), endData(2, text));
  expect(await commands.next()).toBe(response('0720', 2));
  await expectInStep(commands);
  expect(filesIn(root)).toEqual({});
});

test('reads the data of an unsupported operation before it answers', async () => {
  const { commands } = await session();
  await commands.send(request(2, 'ff9f', 1), startData(1, 4), data(1, 'ab'), endData(1, 'cd'));
  expect(await commands.next()).toBe(response('0520', 1));
  await expectInStep(commands);
});

test('understands packets that arrive a byte at a time', async () => {
  const { address, commands, events, root } = await uploading(5);
  const newcomer = await dial(address);
  const upload = request(2, SEND_OBJECT, 2) + startData(2, 5) + data(2, 'he') + endData(2, 'llo');
  for (const [wire, stream] of [
    [newcomer, HELLO],
    [commands, upload],
  ] as const) {
    for (const byte of stream.match(/../g)!) {
      // The probe's round trip lets the device read each byte before the next is sent.
      await Promise.all([wire.send(byte), events.send(PROBE)]);
      await events.next();
    }
  }
  expect((await newcomer.next())!.slice(8, 16)).toBe('02000000');
  expect(await commands.next()).toBe(response(OK, 2));
  expect(filesIn(root)).toEqual({ 'a.txt': 'hello' });
});

test('answers pipelined requests in order, uploads among them', async () => {
  const { commands, root } = await uploading(5);
  const ids = Array.from({ length: 500 }, (_, index) => index + 3);
  const unsupported = (id: number) =>
    id % 2 ? request(1, 'ff9f', id) : request(2, 'ff9f', id) + startData(id, 1) + endData(id, 'x');
  await commands.send(request(2, SEND_OBJECT, 2), startData(2, 5), endData(2, 'hello'), ...ids.map(unsupported));
  expect(await commands.next()).toBe(response(OK, 2));
  for (const id of ids) expect(await commands.next()).toBe(response('0520', id));
  expect(filesIn(root)).toEqual({ 'a.txt': 'hello' });
});

test('sends an event to the other initiator, and not to its maker', async () => {
  const { address } = await listening();
  const [maker, other] = [await greet(address), await greet(address)];
  const handle = await beginUpload(maker.commands, 'a.txt', 0);
  await maker.commands.send(request(1, SEND_OBJECT, 2));
  expect(await other.events.next()).toBe(hex(`12000000 08000000 0240 ffffffff ${u32(handle)}`));
  await maker.events.send(PROBE);
  expect(await maker.events.next()).toBe(PROBE_RESPONSE);
});

test('answers a probe in the middle of an upload, and ignores a probe response', async () => {
  const { commands, events } = await uploading(5);
  await commands.send(request(2, SEND_OBJECT, 2), startData(2, 5), data(2, 'he'));
  await events.send(PROBE_RESPONSE, PROBE);
  expect(await events.next()).toBe(PROBE_RESPONSE);
  await commands.send(endData(2, 'llo'));
  expect(await commands.next()).toBe(response(OK, 2));
});

type Side = 'commands' | 'events';

describe.each<[Side[], string]>([
  [['commands'], cancel(2)],
  [['events'], cancel(2)],
  [['commands', 'events'], cancel(2)],
  [['events', 'commands'], cancel(2)],
  [['events'], '0e000000 08000000 0140 02000000'],
])('a cancel on %j, sent as %s,', (sides, packet) => {
  test.each([
    ['before its Start Data', [], [startData(2, 5), data(2, 'he')]],
    ['in the middle', [startData(2, 5), data(2, 'he')], [endData(2, 'llo')]],
  ])('ends an upload %s with one response, and leaves no file', async (_, before, underWay) => {
    const wires = await uploading(5);
    await wires.commands.send(request(2, SEND_OBJECT, 2), ...before, PROBE);
    expect(await wires.commands.next()).toBe(PROBE_RESPONSE);
    for (const side of sides) await wires[side].send(packet);
    expect(await wires.commands.next()).toBe(response(CANCELLED, 2));
    await wires.commands.send(...underWay);
    await expectInStep(wires.commands);
    expect(filesIn(wires.root)).toEqual({});
  });

  test('ends a download after a whole packet, with one response', async () => {
    const wires = await session({ files: { huge: { size: '1TiB' } } });
    await wires.commands.send(request(1, GET_OBJECT, 2, await firstHandle(wires.commands)));
    expect(await wires.commands.next()).toBe(hex('14000000 09000000 02000000 0000000000010000'));
    for (const side of sides) await wires[side].send(packet);
    let last;
    do last = (await wires.commands.nextBytes())!;
    while (last.readUInt32LE(4) === 10);
    expect(last.toString('hex')).toBe(response(CANCELLED, 2));
    await expectInStep(wires.commands);
  });

  test('is swallowed when that transaction is not running', async () => {
    const wires = await session();
    await expectInStep(wires.commands, 2);
    await wires.commands.send(request(2, 'ff9f', 3), startData(3, 1));
    for (const side of sides) {
      await wires[side].send(packet, PROBE);
      expect(await wires[side].next()).toBe(PROBE_RESPONSE);
    }
    await wires.commands.send(endData(3, 'x'));
    expect(await wires.commands.next()).toBe(response('0520', 3));
  });
});
