import { once } from 'node:events';
import { createConnection } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import {
  ALL,
  connect,
  DataType,
  Event,
  Format,
  ObjectProperty,
  Operation,
  Response,
  ROOT,
} from '../../../src/index.ts';
import { answer, FIRST, propList, refusal } from '../../conformance/support.ts';
import { pipeClient } from '../../control/support.ts';
import { dial, greet, HELLO, hex, request, u32 } from '../../ptpip/wire.ts';
import { PATIENTLY } from '../../store/support.ts';
import { PROJECT, run } from '../../support/command.ts';
import { bytes } from '../../support/devices.ts';
import { be, importOf, submit } from '../../usb/usbip-client.ts';
import { CAP, cappedDevice, MIB, slowTest } from './support.ts';

const times = (count: number) => Array.from({ length: count }, (_, index) => index);
const generating = (rule: string) => cappedDevice(['--config', 'a.ini'], { 'a.ini': `[Store0]\nGenerate=${rule}` });

test('a line on the control pipe may be 1 MiB of anything, and no more', async () => {
  const { ready, stop } = await cappedDevice();
  const { ask } = await pipeClient(ready.control);
  for (const [line, error] of [
    ['['.repeat(MIB / 2) + ']'.repeat(MIB / 2), 'batches are not served'],
    [`{"method":"ls","params":[${'{},'.repeat(349_000)}{}]}`, 'an argument must be text'],
    ['ls'.padEnd(MIB, ' a'), 'ls'],
    ['\x01'.repeat(MIB), 'unknown command'],
    ['a'.repeat(MIB + 1), 'a line holds up to 1048576 bytes'],
  ] as const)
    expect((await ask(line)).error.message).toContain(error);
  await stop();
});

slowTest('a command from the page may be 8 MiB of anything, and no more', async () => {
  const { ready, stop } = await cappedDevice();
  const post = async (body: string) => (await fetch(new URL('command', ready.ui), { method: 'POST', body })).status;
  expect(await post('{"name":"status"}'.padEnd(8 * MIB))).toBe(200);
  expect(await post('['.repeat(4 * MIB) + ']'.repeat(4 * MIB))).toBe(413);
  expect(await post(`[${'{},'.repeat(2_796_000)}{}]`)).toBe(413);
  expect(await post(`[${'"ab",'.repeat(1_677_000)}1]`)).toBe(400);
  await stop();
});

slowTest('cat gives 16 MiB, and no more', async () => {
  const { ready, stop } = await generating(`a ${16 * MIB + 1}`);
  const { ask } = await pipeClient(ready.control);
  expect(Buffer.byteLength((await ask('cat a offset=1')).result.base64, 'base64')).toBe(16 * MIB);
  expect((await ask('cat a')).error.message).toContain('add offset and length');
  await stop();
});

slowTest('there may be 1000 fault rules, and no more', async () => {
  const { ready, stop } = await cappedDevice();
  const { ask } = await pipeClient(ready.control);
  const rule = `fault GetThumb path=${'a/'.repeat(100)}* hang`;
  for (const _ of times(1000)) expect((await ask(rule)).error).toBeUndefined();
  expect((await ask(rule)).error.message).toContain('there are 1000 fault rules already');
  await stop();
});

slowTest('120,000 transactions pass the history, the page and a subscriber that does not read', async () => {
  const { ready, stop } = await generating(`${'folder/'.repeat(10)}photo.jpg 1`);
  const [subscriber, { ask }] = [await pipeClient(ready.control), await pipeClient(ready.control)];
  await subscriber.ask('subscribe');
  subscriber.socket.pause();
  const initiator = await connect(ready.ptpip);
  const handle = await initiator.find(`${'folder/'.repeat(10)}photo.jpg`);
  for (const _ of times(120_000)) await initiator.transact(Operation.GetObjectInfo, [handle]);
  expect((await ask('wait GetObjectInfo')).result.sequence).toBeGreaterThan(20_000);
  subscriber.socket.resume();
  const asking = setInterval(() => initiator.transact(Operation.GetStorageIDs), 100);
  onTestFinished(() => clearInterval(asking));
  while ((await subscriber.read()).method !== 'dropped');
  clearInterval(asking);
  await initiator.close().then(stop);
});

slowTest('256 initiators may have a session, and a further one is refused', async () => {
  const { ready, stop } = await cappedDevice();
  for (const _ of times(256)) await greet(ready.ptpip);
  const further = await dial(ready.ptpip);
  await further.send(HELLO);
  expect(await further.next()).toBe(hex('0c000000 05000000 02000000'));
  await stop();
});

slowTest('1024 sockets may wait with 4 KiB each until their time is up, and a further one is closed', async () => {
  const { ready, output, stop } = await cappedDevice();
  const sockets = [];
  for (const _ of times(1024)) sockets.push(await dial(ready.ptpip));
  for (const { send } of sockets) await send(u32(4096), u32(1), '00'.repeat(4087));
  expect(await (await dial(ready.ptpip)).next()).toBeUndefined();
  for (const { next } of sockets) expect(await next()).toBeUndefined();
  const { commands } = await greet(ready.ptpip);
  await commands.send(u32(4097) + request(1, '0110', 1).slice(8));
  expect(await commands.next()).toBeUndefined();
  await stop();
  expect(output.stderr).toContain('4097');
});

slowTest('USB/IP may have 128 MiB or 1024 transfers waiting, each of up to 64 MiB', async () => {
  const { ready, output, stop } = await cappedDevice(['--transport', 'usbip', '--usbip-port', '0', '--no-announce']);
  const ENOMEM = be(-12);
  /** Sends the transfers, and waits for a reply that starts so, or else for the end of the connection. */
  async function converse(transfers: (string | Buffer)[], wanted?: string) {
    const socket = createConnection(ready.usbip).on('error', () => {});
    const closed = once(socket, 'close').catch(() => {});
    let replies = '';
    socket.on('data', (chunk) => (replies += chunk.toString('hex')));
    for (const each of [importOf('1-1'), ...transfers]) socket.write(typeof each === 'string' ? bytes(each) : each);
    if (wanted) await expect.poll(() => replies, PATIENTLY).toContain(hex(wanted));
    if (wanted) socket.end();
    await closed;
  }
  const reply = (sequence: number, status = '') => `00000003 ${be(sequence)} ${'00'.repeat(12)} ${status}`;
  const reads = (count: number, length: number) =>
    times(count).map((index) => submit(index + 1, { endpoint: 1, length }));
  await converse(reads(3, 64 * MIB), reply(3, ENOMEM));
  await converse(reads(1025, 512), reply(1025, ENOMEM));
  const write = bytes(submit(1, { endpoint: 1 }));
  write.writeUInt32BE(64 * MIB, 24);
  await converse([write, Buffer.alloc(64 * MIB)], reply(1));
  await converse(reads(1, 64 * MIB + 1));
  await stop();
  expect(output.stderr).toContain('a transfer holds up to 67108864 bytes');
});

/** What a script prints that has a `device` of the library's, and has claimed its interface as `usb`. */
async function overWebUsb(body: string) {
  const script = `
    import { startDevice } from './dist/index.js';
    const device = await startDevice({ onWarning() {} });
    const [usb] = await device.webusb().getDevices();
    await usb.open();
    await usb.claimInterface(0);
    ${body}
    await device.stop();`;
  const { status, stdout, stderr } = await run(process.execPath, ['--input-type=module', '-e', script], {
    cwd: PROJECT,
    env: CAP,
  });
  expect(status, stderr).toBe(0);
  return stdout;
}

slowTest('a WebUSB transfer may have 32 MiB, and no more', async () => {
  const printed = await overWebUsb(`
    for (const size of [${32 * MIB}, ${32 * MIB + 1}])
      console.log(await usb.transferOut(1, new Uint8Array(size)).then(() => 'sent', ({ name }) => name));`);
  expect(printed).toBe('sent\nDataError\n');
});

slowTest('16,384 events may wait, and UnreportedStatus stands for the rest', async () => {
  const printed = await overWebUsb(`
    await usb.transferOut(1, Buffer.from('10000000010002100000000001000000', 'hex'));
    await usb.transferIn(1, 512);
    for (let handle = 1; handle <= 20_000; handle++) await device.event('ObjectAdded', handle);
    let count = 0;
    while ((await usb.transferIn(2, 28)).data.getUint16(6, true) !== ${Event.UnreportedStatus}) count++;
    console.log(count);`);
  expect(printed).toBe('16384\n');
});

slowTest('an initiator may nest 256 folders of the longest names, and declare just under 8 PiB', async () => {
  const ini = `[Store0]\nGenerate=a 1\nCapacity=${Number.MAX_SAFE_INTEGER}`;
  const { ready, stop } = await cappedDevice(['--config', 'a.ini'], { 'a.ini': ini });
  const initiator = await connect(ready.ptpip);
  const inside = (parentObject: number) => initiator.createFolder('€'.repeat(254), { storageId: FIRST, parentObject });
  let folder = ROOT;
  for (const _ of times(256)) folder = await inside(folder);
  expect(await refusal(inside(folder))).toBe('InvalidParentObject');
  const name = propList([0, ObjectProperty.ObjectFileName, 'b']);
  const beginUpload = (high: number) =>
    answer(initiator, Operation.SendObjectPropList, [FIRST, 0, Format.Undefined, high, 0], name);
  expect([await beginUpload(2 ** 21), await beginUpload(2 ** 21 - 1)]).toEqual(['ObjectTooLarge', 'OK']);
  await initiator.close().then(stop);
});

slowTest('2001 host folders may be visited, with a warning about the last', async () => {
  const folders = Object.fromEntries(times(2000).map((index) => [`store/${index}/`, '']));
  const { ready, output, stop } = await cappedDevice(['--store', 'store'], folders);
  const initiator = await connect(ready.ptpip);
  expect(await initiator.handles({ parent: 0 })).toHaveLength(2000);
  await initiator.close().then(stop);
  expect(output.stderr).toContain('2000 folders are watched already');
});

slowTest('a folder of 500,000 generated files may be listed', async () => {
  const { ready, stop } = await generating('IMG_{000001..500000}.JPG 1');
  const initiator = await connect(ready.ptpip);
  expect(await initiator.handles()).toHaveLength(500_000);
  await initiator.close().then(stop);
});

/** A device that replays these answers, after one to OpenSession. */
function replaying(answers: [code: number, params: number[], data: Buffer][]) {
  const line = (entry: object) => Buffer.from(`${JSON.stringify(entry)}\n`);
  const usb = { vendorId: 1, productId: 1, release: 1, speed: 'high', interfaceName: 'MTP' };
  const device = { manufacturer: 'a', model: 'a', serialNumber: 'a', usb };
  const common = { type: 'transaction', connection: 1, response: Response.OK, responseParams: [] };
  const recording = Buffer.concat([
    line({ format: 'mtpsim-recording', version: 1, device }),
    line({ ...common, id: 1, code: Operation.OpenSession, transactionId: 0, params: [1] }),
    ...answers.flatMap(([code, params, data], index) => [
      line({ type: 'data', id: index + 2, length: data.length }),
      data,
      Buffer.from('\n'),
      line({ ...common, id: index + 2, code, transactionId: index + 1, params, announced: data.length }),
    ]),
  ]);
  return cappedDevice(['--replay', 'a.mtprec'], { 'a.mtprec': recording });
}

slowTest('a recording may have 200,000 transactions', async () => {
  const { ready, stop } = await replaying(
    times(200_000).map((index) => [Operation.GetObject, [index + 1], Buffer.from('abcd')]),
  );
  const initiator = await connect(ready.ptpip);
  expect(String(await initiator.download(200_000))).toBe('abcd');
  await initiator.close().then(stop);
});

slowTest('a recording may list 20 properties of each of 200,000 objects', async () => {
  const properties = (handle: number) =>
    propList(
      [handle, ObjectProperty.ObjectFileName, `${handle}.jpg`],
      [handle, ObjectProperty.ParentObject, 0, DataType.UINT32],
      ...Array(18).fill([handle, ObjectProperty.Name, 'photo']),
    ).subarray(4);
  const list = Buffer.concat([bytes(u32(20 * 200_000)), ...times(200_000).map((index) => properties(index + 1))]);
  const { ready, output, stop } = await replaying([
    [Operation.GetObjectPropList, [ALL, 0, ALL], list],
    [Operation.GetObject, [200_000], Buffer.from('abcd')],
  ]);
  const initiator = await connect(ready.ptpip);
  expect(String(await initiator.download(200_000))).toBe('abcd');
  await initiator.close().then(stop);
  expect(output.stderr).toContain('200000.jpg');
});
