import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Codec, decode, encode } from '../../src/protocol/codec.ts';
import { DataType, type PropertyValue } from '../../src/protocol/data-types.ts';
import * as datasets from '../../src/protocol/datasets.ts';
import { MalformedError } from '../../src/protocol/errors.ts';
import { type Form, formAllows, formCodec } from '../../src/protocol/forms.ts';
import { bytes } from '../support/devices.ts';
import { bigUnsigned, form, record, text, typed, unsigned } from './arbitraries.ts';

const [u16, u32, u64] = [unsigned(16), unsigned(32), bigUnsigned(64n)];
const all = (names: string, value: fc.Arbitrary<unknown>) =>
  Object.fromEntries(names.split(' ').map((name) => [name, value]));
const few = (value: fc.Arbitrary<unknown>) => fc.array(value, { maxLength: 3 });

const description = (value: fc.Arbitrary<unknown>) => ({
  code: u16,
  writable: fc.boolean(),
  defaultValue: value,
  form: form(value),
});
const objectPropDesc = typed((value) => ({ ...description(value), group: u32 }));
const element = typed((value) => ({ handle: u32, code: u16, value }));

/** Codes are any 16 bits, so most are unknown ones. */
const VALUES: Record<keyof typeof datasets, fc.Arbitrary<unknown>> = {
  StorageIds: fc.array(u32),
  ObjectHandles: fc.array(u32),
  ObjectPropCodes: fc.array(u16),
  DeviceInfo: record({
    ...all('standardVersion vendorExtensionVersion functionalMode', u16),
    vendorExtensionId: u32,
    ...all('operationsSupported eventsSupported devicePropertiesSupported captureFormats playbackFormats', few(u16)),
    ...all('vendorExtensionDescription manufacturer model deviceVersion serialNumber', text),
  }),
  StorageInfo: record({
    ...all('storageType filesystemType accessCapability', u16),
    ...all('maxCapacity freeSpaceInBytes', u64),
    freeSpaceInObjects: u32,
    ...all('storageDescription volumeIdentifier', text),
  }),
  ObjectInfo: record({
    ...all('objectFormat protectionStatus thumbFormat associationType', u16),
    ...all('storageId objectCompressedSize thumbCompressedSize thumbPixWidth thumbPixHeight imagePixWidth', u32),
    ...all('imagePixHeight imageBitDepth parentObject associationDesc sequenceNumber', u32),
    ...all('filename dateCreated dateModified keywords', text),
  }),
  DevicePropDesc: typed((value) => ({ ...description(value), currentValue: value })),
  ObjectPropDesc: objectPropDesc,
  ObjectPropElement: element,
  ObjectPropList: few(element),
  InterdependentPropDesc: few(few(objectPropDesc)),
};

describe.each<[string, Codec<unknown>]>(Object.entries(datasets))('%s', (name, codec) => {
  const values = VALUES[name as keyof typeof datasets];

  test('reads back what was written, and has a view that JSON can hold', () => {
    fc.assert(
      fc.property(values, (value) => {
        expect(decode(codec, encode(codec, value))).toStrictEqual(value);
        expect(JSON.parse(JSON.stringify(codec.view(value)))).toEqual(codec.view(value));
      }),
    );
  });

  test('is malformed when cut short or followed by more', () => {
    fc.assert(
      fc.property(values, fc.nat(), (value, cut) => {
        const whole = encode(codec, value);
        expect(() => decode(codec, whole.subarray(0, cut % whole.length))).toThrow(MalformedError);
        expect(() => decode(codec, Buffer.concat([whole, bytes('00')]))).toThrow(MalformedError);
      }),
    );
  });

  test('gives either a MalformedError or a value that can be written again, whatever the bytes', () => {
    const damaged = fc.tuple(values, few(fc.tuple(fc.nat(), unsigned(8)))).map(([value, changes]) => {
      const whole = encode(codec, value);
      for (const [at, byte] of changes as [number, number][]) whole[at % whole.length] = byte;
      return whole;
    });
    fc.assert(
      fc.property(fc.oneof(damaged, fc.uint8Array({ maxLength: 80 })), fc.boolean(), (garbage, lenient) => {
        try {
          const value = decode(codec, garbage, { lenient });
          expect(decode(codec, encode(codec, value))).toStrictEqual(value);
        } catch (error) {
          if (!(error instanceof MalformedError)) throw error;
        }
      }),
    );
  });
});

test('DeviceInfo has the fields of §5.1.1 in order, and shows unknown codes in hex', () => {
  const wire = bytes(`6400 ffffffff 6e00 02 6500 0000 0100  02000000 0110 2190  01000000 0240  01000000 0150
    01000000 0138  01000000 01b3  02 6100 0000  02 6200 0000  02 6300 0000  02 6400 0000`);
  expect(datasets.DeviceInfo.view(decode(datasets.DeviceInfo, wire))).toEqual({
    standardVersion: 100,
    vendorExtensionId: '0xFFFFFFFF',
    vendorExtensionVersion: 110,
    vendorExtensionDescription: 'e',
    functionalMode: '0x0001',
    operationsSupported: ['GetDeviceInfo', '0x9021'],
    eventsSupported: ['ObjectAdded'],
    devicePropertiesSupported: ['BatteryLevel'],
    captureFormats: ['ExifJpeg'],
    playbackFormats: ['0xB301'],
    manufacturer: 'a',
    model: 'b',
    deviceVersion: 'c',
    serialNumber: 'd',
  });
});

test('ObjectInfo has the fields of §5.3.1 in order', () => {
  const wire = bytes(`01000000 0200 0300 04000000 0500 06000000 07000000 08000000 09000000 0a000000 0b000000 0c000000
    0d00 0e000000 0f000000  02 6100 0000  02 6200 0000  02 6300 0000  02 6400 0000`);
  expect(decode(datasets.ObjectInfo, wire)).toEqual({
    storageId: 1,
    objectFormat: 2,
    protectionStatus: 3,
    objectCompressedSize: 4,
    thumbFormat: 5,
    thumbCompressedSize: 6,
    thumbPixWidth: 7,
    thumbPixHeight: 8,
    imagePixWidth: 9,
    imagePixHeight: 10,
    imageBitDepth: 11,
    parentObject: 12,
    associationType: 13,
    associationDesc: 14,
    sequenceNumber: 15,
    filename: 'a',
    dateCreated: 'b',
    dateModified: 'c',
    keywords: 'd',
  });
});

/** Each form, its bytes for a UINT16, a value that it allows and one that it does not. */
const FORMS: [Form, string, PropertyValue, PropertyValue][] = [
  [{ kind: 'range', min: 1, max: 9, step: 2 }, '01 0100 0900 0200', 9, 2],
  [{ kind: 'enumeration', values: [1, 0x8002] }, '02 0200 0100 0280', 0x8002, 0],
  [{ kind: 'dateTime' }, '03', '20240101T000000Z', '2024'],
  [{ kind: 'fixedLengthArray', length: 2 }, '04 02000000', [1, 2], [1]],
  [{ kind: 'regularExpression', pattern: 'a|b' }, '05 04 6100 7c00 6200 0000', 'b', 'ab'],
  [{ kind: 'byteArray', maxLength: 2 }, '06 02000000', new Uint8Array(2), new Uint8Array(3)],
  [{ kind: 'longString', maxLength: 1 }, 'ff 01000000', [65], [65, 66]],
];

test.each(FORMS)('the form %j has the bytes of §5.3.2.3, and limits values', (each, hex, allowed, refused) => {
  expect(encode(formCodec(DataType.UINT16), each)).toEqual(bytes(hex));
  expect([formAllows(each, allowed), formAllows(each, refused)]).toEqual([true, false]);
});

test('a reserved form flag is malformed', () => {
  expect(() => decode(formCodec(DataType.UINT8), bytes('07'))).toThrow(MalformedError);
});

test('a range of strings limits each number in them', () => {
  const range: Form = { kind: 'range', min: '2x2', max: '640x480', step: '2x2' };
  const values = ['640x480', '642x480', '640x479', '640', 'wide'];
  expect(values.filter((value) => formAllows(range, value))).toEqual(['640x480']);
});
