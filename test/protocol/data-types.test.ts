import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/common/errors.ts';
import { clipString, decode, encode, fitsString, string } from '../../src/protocol/codec.ts';
import { DataType, fitValue, valueCodec } from '../../src/protocol/data-types.ts';
import { MalformedError } from '../../src/protocol/errors.ts';
import { joinHalves, splitHalves } from '../../src/protocol/messages.ts';
import { formatValue, parseValue } from '../../src/protocol/value-text.ts';
import { bytes } from '../support/devices.ts';
import { typeNamed, VALUES } from './arbitraries.ts';

describe.each(Object.entries(VALUES))('%s', (name, values) => {
  const type = typeNamed(name);
  const codec = valueCodec(type);

  test('reads back what was written, at any alignment', () => {
    fc.assert(
      fc.property(values, fc.nat(7), (value, offset) => {
        const shifted = Buffer.concat([Buffer.alloc(offset), encode(codec, value)]).subarray(offset);
        expect(decode(codec, shifted)).toStrictEqual(value);
      }),
    );
  });

  test('reads back its own text', () => {
    fc.assert(fc.property(values, (value) => void expect(parseValue(type, formatValue(value))).toStrictEqual(value)));
  });
});

test.each([
  [0x0000, null, ''],
  [0x0001, -128, '80'],
  [0x0002, 255, 'ff'],
  [0x0003, -2, 'feff'],
  [0x0004, 0x1234, '3412'],
  [0x0005, -1000, '18fcffff'],
  [0x0006, 0xfedc_ba98, '98badcfe'],
  [0x0007, -2n, 'feffffffffffffff'],
  [0x0008, 0xf102_0304_0506_0708n, '08070605040302f1'],
  [0x0009, -(2n ** 64n), '0000000000000000 ffffffffffffffff'],
  [0x000a, 0xf00e_0d0c_0b0a_0908_0706_0504_0302_0100n, '0001020304050607 08090a0b0c0d0ef0'],
  [0x4001, [-1, 1], '02000000 ff 01'],
  [0x4002, Uint8Array.of(0xff), '01000000 ff'],
  [0x4003, [-1], '01000000 ffff'],
  [0x4004, [1, 0x8000], '02000000 0100 0080'],
  [0x4005, [-1], '01000000 ffffffff'],
  [0x4006, [], '00000000'],
  [0x4007, [-1n], '01000000 ffffffffffffffff'],
  [0x4008, [1n], '01000000 0100000000000000'],
  [0x4009, [-1n], `01000000 ${'ff'.repeat(16)}`],
  [0x400a, [1n], `01000000 01${'00'.repeat(15)}`],
  // The two examples of §3.2.3, then a character that takes two units.
  [0xffff, '', '00'],
  [0xffff, 'A', '02 4100 0000'],
  [0xffff, '😀', '03 3dd8 00de 0000'],
])('type %i writes %o as the bytes of §3.2', (type, value, hex) => {
  expect(encode(valueCodec(type), value)).toEqual(bytes(hex));
  expect(decode(valueCodec(type), bytes(hex))).toStrictEqual(value);
});

test.each([
  ['INT8', 128],
  ['UINT8', -1],
  ['UINT16', 0x1_0000],
  ['INT32', 2 ** 31],
  ['UINT32', 2 ** 32],
  ['UINT32', 1.5],
  ['INT16', Number.NaN],
  ['INT64', 2n ** 63n],
  ['UINT64', -1n],
  ['INT128', -(2n ** 127n) - 1n],
  ['UINT128', 2n ** 128n],
  ['UINT128', -1n],
])('%s refuses %s, as a value and as text', (name, value) => {
  expect(() => encode(valueCodec(typeNamed(name)), value)).toThrow(RangeError);
  expect(() => parseValue(typeNamed(name), String(value))).toThrow(InputError);
});

test('a reserved data type is malformed', () => {
  for (const type of [0x000b, 0x4000, 0x400b, 0xfffe]) expect(() => valueCodec(type)).toThrow(MalformedError);
});

test('an array that claims more than its bytes hold is malformed, and nothing is allocated for it', () => {
  for (const type of [DataType.AUINT8, DataType.AUINT128])
    expect(() => decode(valueCodec(type), bytes('ffffffff 00'))).toThrow(MalformedError);
});

test('a string holds 254 characters and no NUL', () => {
  expect(encode(string, 'x'.repeat(254))[0]).toBe(255);
  expect(() => encode(string, 'x'.repeat(255))).toThrow(RangeError);
  expect(() => encode(string, 'a\0b')).toThrow(RangeError);
});

test.each([
  ['no terminator', '01 4100'],
  ['a NUL inside', '04 4100 0000 4200 0000'],
  ['bytes after it', '02 4100 0000 ff'],
])('a string with %s is read only leniently', (_, hex) => {
  expect(() => decode(string, bytes(hex))).toThrow(MalformedError);
  expect(decode(string, bytes(hex), { lenient: true })).toBe('A');
});

test('a string of only a terminator is empty', () => {
  expect(decode(string, bytes('01 0000'))).toBe('');
});

test('clipped text always fits, and keeps its surrogate pairs whole', () => {
  const long = fc.string({ unit: fc.constantFrom('a', '\0', '😀'), maxLength: 400, size: 'max' });
  fc.assert(fc.property(long, (text) => fitsString(clipString(text)) && clipString(text).isWellFormed()));
});

test('a GUID is a UINT128 in Windows byte order', () => {
  const value = parseValue(DataType.UINT128, '{00112233-4455-6677-8899-AABBCCDDEEFF}');
  expect(encode(valueCodec(DataType.UINT128), value)).toEqual(bytes('33221100 5544 7766 8899aabbccddeeff'));
});

test('a value is fitted to the type that a profile gives its property', () => {
  expect(fitValue(DataType.UINT32, 2 ** 33)).toBe(0xffff_ffff);
  expect(fitValue(DataType.UINT64, 2 ** 33)).toBe(2n ** 33n);
  expect(fitValue(DataType.AUINT16, 'Hi')).toEqual([0x48, 0x69]);
  expect(fitValue(DataType.UINT8, -1)).toBeUndefined();
  expect(fitValue(DataType.STR, 1)).toBeUndefined();
});

test('a size survives being split into two parameters', () => {
  expect(splitHalves(0x1_8000_0000)).toEqual({ high: 1, low: 0x8000_0000 });
  fc.assert(fc.property(fc.maxSafeNat(), (size) => joinHalves(splitHalves(size).high, splitHalves(size).low) === size));
});
