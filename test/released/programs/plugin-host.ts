// Loads plugin.ts from its file, and checks the effect of each thing that it does.
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { connect, Event, encode, ObjectPropList, Operation, Response, startDevice } from 'mtpsim';
import { seen } from './plugin.js';

const warnings: string[] = [];
const device = await startDevice({
  profile: 'echo.xml',
  friendlyName: 'Phone',
  files: { 'a.txt': 'hello' },
  plugins: ['plugin.js'],
  seed: 5,
  clock: { now: () => 1000, sleep: (milliseconds, signal) => setTimeout(milliseconds, undefined, { signal }) },
  onWarning: (message) => warnings.push(message),
});
const assertSeen = (name: keyof typeof seen, value: unknown) =>
  assert.ok(JSON.stringify(seen[name])?.includes(JSON.stringify(value)), `${name}: ${JSON.stringify(seen[name])}`);

assert.equal((await device.status()).endpoints.loadedAt, 1000);
assert.deepEqual(await device.report(), [{ group: 'released', name: 'is loaded', status: 'passed' }]);
assert.deepEqual(seen.random, [[0.7390977208994727, 0.5810392307755059]]);

const [usb] = await device.webusb().getDevices();
assert.equal(usb?.configurations[0]?.interfaces[0]?.alternates[0]?.interfaceClass, 0xfe);
const initiator = await connect(usb, { openSession: false });
const vendorRequest = { requestType: 'vendor', recipient: 'device', request: 0x77, value: 0, index: 0 } as const;
assert.equal((await usb?.controlTransferIn(vendorRequest, 1))?.data?.getUint8(0), 7);
assertSeen('usb', [0, 'ok', 'webusb']);
assertSeen('plug', 'number');

assert.deepEqual((await initiator.request(0x9003, [1], { data: Buffer.from('020000000304', 'hex') })).params, [7]);
assert.equal((await initiator.transact(0x9003, [1], { data: Uint8Array.of(1) })).code, Response.InvalidParameter);
assertSeen('attach', [1, 'webusb', 'string', 512, 512]);
await initiator.openSession(3);
const handle = await initiator.find('a.txt');
const described = await initiator.request(0x9001, [handle]);
assert.deepEqual([described.data.toString('hex'), described.params], ['050005612e747874', [8]]);
assertSeen('request', ['Describe', 'Describe']);
assertSeen('decoded', { width: 1 });

await initiator.request(0x9002, [handle], { data: Buffer.from('je') });
assertSeen('received', 'je');
const download = await initiator.request(Operation.GetObject, [handle]);
assert.deepEqual([String(download.data), download.params], ['JELLO', [42]]);
assert.deepEqual(await initiator.nextEvent(0xc002), {
  code: 0xc002,
  transactionId: download.transactionId,
  params: [2],
});
assertSeen('transaction', [['upper case'], ['a.txt in session 3']]);
for (const kind of ['start', 'data', 'response']) assertSeen('frame', kind);
assert.equal((await initiator.transact(Operation.DeleteObject, [handle])).code, Response.ObjectWriteProtected);
assert.deepEqual(await initiator.objectInfo(1000), await initiator.objectInfo(1));
await initiator.upload('b.txt', 'abc');
assert.equal(String(await device.cat('b.txt')), 'cba');

await device.rm('b.txt');
const added = await device.add('c.txt', '');
assert.deepEqual((await initiator.nextEvent(Event.ObjectAdded)).params, [added.handle, 9]);
assert.ok(initiator.events.every(({ code }) => code !== Event.ObjectRemoved));
assertSeen('event', Event.ObjectAdded);
assertSeen('change', 'removed');

const echo = (await device.services()).find(({ name }) => name === 'Echo');
const inputs = encode(ObjectPropList, [
  { handle: 0, code: 0xd901, type: 0xffff, value: 'ab' },
  { handle: 0, code: 0xd902, type: 2, value: 2 },
]);
const sent = await initiator.request(Operation.SendObjectPropList, [echo?.storageId ?? 0, 0, 0xb7f0, 0, 0], {
  data: inputs,
});
await initiator.nextEvent(Event.MethodComplete);
assert.equal(await initiator.objectProperty(sent.params[2] ?? 0, 0xd901), 'abab');

const poked = await device.command('poke 4 one two three label=x renumber=1');
assert.deepEqual(poked, { number: 4, word: 'one', label: 'x', renumber: true, rest: ['two', 'three'], text: 'Phone' });
assert.deepEqual((await initiator.nextEvent(0xc001)).params, [4]);
assert.notEqual(await initiator.find('a.txt'), handle);

const cancel = new AbortController();
const hanging = initiator.transact(0x9004, [], { signal: cancel.signal });
await device.waitForStart('Hang', { timeout: '1min' });
cancel.abort();
assert.equal((await hanging).code, Response.TransactionCancelled);
assertSeen('cancel', 'Hang');

await initiator.transact(Operation.GetStorageIDs, [], { data: Uint8Array.of(1) }).catch(() => {});
assertSeen('irregularity', 'unexpectedData');
await initiator.transact(Operation.ResetDevice).catch(() => {});
assertSeen('usb', [0x81, 'stall', 'webusb']);
await initiator.close();

const second = await device.connect();
await second.transact(Operation.PowerDown).catch(() => {});
await second.closed;

await device.command('control on');
assertSeen('testInterface', [true, true]);
await device.reset();
await device.stop();
assert.deepEqual([seen.reset, seen.restored, seen.stop, seen.detach], [[true], [true], [true], [1, 2]]);
assert.deepEqual(warnings, ['a warning']);
console.log('done');
