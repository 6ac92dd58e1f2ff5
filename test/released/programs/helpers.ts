// A user's program that calls the functions of `mtpsim/plugin` that need no device, the deprecated ones too.
import assert from 'node:assert/strict';
import * as api from 'mtpsim/plugin';

const { codec } = api;
const hexOf = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

function assertCodec<Value>(layout: api.Codec<Value>, value: NoInfer<Value>, hex: string) {
  assert.equal(hexOf(api.encode(layout, value)), hex);
  assert.equal(hexOf(codec.encode(layout, api.decode(layout, Buffer.from(hex, 'hex')))), hex);
}

for (const layout of [codec.uint8, codec.int8]) assertCodec(layout, 1, '01');
for (const layout of [codec.uint16, codec.int16, codec.hex16, codec.named(api.formatCodes)])
  assertCodec(layout, 1, '0100');
for (const layout of [codec.uint32, codec.int32, codec.hex32]) assertCodec(layout, 1, '01000000');
assertCodec(codec.uint64, 1n, '01'.padEnd(16, '0'));
assertCodec(codec.uint128, 1n, '01'.padEnd(32, '0'));
assertCodec(codec.int64, -1n, 'f'.repeat(16));
assertCodec(codec.int128, -1n, 'f'.repeat(32));
assertCodec(codec.boolean, true, '01');
assertCodec(codec.string, 'a', '0261000000');
assertCodec(codec.byteArray, Uint8Array.of(7), '0100000007');
assertCodec(codec.fixedBytes(1), Uint8Array.of(7), '07');
assertCodec(codec.remainingBytes, Uint8Array.of(7, 8), '0708');
assertCodec(codec.array(codec.uint8, codec.uint16), [7], '010007');
assertCodec(codec.parameters(5), [7], '07000000');
assertCodec(api.valueCodec(api.DataType.UINT16), 7, '0700');
const head = codec.dataset({ wide: codec.boolean, kind: codec.constant('number') });
const tail = (wide: boolean) => codec.dataset({ value: wide ? codec.uint16 : codec.uint8 });
const number = codec.dependent(head, ({ wide }) => wide, tail);
const seven: api.codec.ValueOf<typeof number> = { wide: true, kind: 'number', value: 7 };
assertCodec(number, seven, '010700');
assert.throws(() => codec.decode(codec.uint16, Uint8Array.of(1)), api.MalformedError);
assert.equal(codec.clipString('a'.repeat(300)).length, codec.LONGEST_STRING);
assert.equal(codec.fitsString('a'.repeat(255)), false);

const frames = api.encodeFrames([{ kind: 'response', code: 0x2001, transactionId: 1, params: [] }]);
assert.equal(hexOf(Buffer.concat(frames)), '0e00000007000000012001000000');
assert.equal(hexOf(api.encodePackets({ type: 'ProbeRequest' })), '080000000d000000');
assert.equal(api.operationCodes.name(0x1009), 'GetObject');
assert.equal(api.responseCodes.find('Device_Busy'), 0x2019);
assert.equal(api.eventCodes.parse('0x4002'), api.Event.ObjectAdded);
assert.deepEqual([api.parseInteger('0x10'), api.parseSize('1KiB'), api.parseDuration('2s')], [16, 1024, 2000]);
assert.deepEqual([api.parseFlag('on'), api.parseChoice('B', ['a', 'b'])], [true, 'b']);

assert.deepEqual(api.splitWords('a "b c"'), ['a', 'b c']);
assert.deepEqual(api.splitWords(api.joinWords(['a', 'b c'])), ['a', 'b c']);
assert.deepEqual(api.splitSetting('a=b'), ['a', 'b']);
assert.deepEqual([api.foldName('Root_Path'), api.hex(10), api.quote('a')], ['rootpath', '0x000A', '"a"']);
assert.ok(!api.printable('\x1b').includes('\x1b'));
assert.match(api.suggestion('reste', ['reset']), /reset/);
assert.deepEqual([api.messageOf(new Error('a')), api.causeOf(new Error('b'))], ['a', 'b']);
assert.throws(() => api.withContext(undefined, 'count', () => api.parseInteger('x')), /count/);
assert.deepEqual([api.whyNotAName('a'), typeof api.whyNotAName('a/b')], [undefined, 'string']);
assert.equal(api.parseQuirk('cancel-wedges'), 'cancel-wedges');
assert.equal(api.parseParam('MP3'), 0x3009);
assert.ok(api.SELECTOR_KEYS.includes('path') && api.TRANSPORTS.includes('ptpip'));
assert.deepEqual(api.BLANK_PROFILE.operations, []);
const selects: api.Selector = api.selector(0x1009, new Map([['param1', '2']]));
assert.deepEqual(
  [1, 2].map((handle) => selects({ code: 0x1009, params: [handle] })),
  [false, true],
);
const event = { time: 0, connection: 1, transport: 'ptpip', code: 0x4002, transactionId: 0, params: [1] };
assert.match(api.recordLine({ ...event, type: 'event', event: 'ObjectAdded', injected: false }), /ObjectAdded/);
console.log('done');
