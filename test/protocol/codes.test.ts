import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as codes from '../../src/protocol/codes.ts';
import { standardDeviceProperties, standardObjectProperties } from '../../src/protocol/standard-properties.ts';
import { unsigned } from './arbitraries.ts';

// The second term counts the codes of the device services extension.
describe.each([
  ['operation', codes.Operation, codes.operationCodes, 44 + 10, /^[19]/],
  ['response', codes.Response, codes.responseCodes, 43 + 2, /^(2|a8|a3)/],
  ['event', codes.Event, codes.eventCodes, 18 + 4, /^(4|c8|c3)/],
  // The specification's 91, with DNG, HEIF and M4A.
  ['format', codes.Format, codes.formatCodes, 94, /^[3b]/],
  ['object property', codes.ObjectProperty, codes.objectPropertyCodes, 171, /^d[c-f]/],
  ['device property', codes.DeviceProperty, codes.devicePropertyCodes, 43 + 3, /^(5|d4|d3)/],
] as const)('the %s table', (_, constants, table, count, range) => {
  test(`has ${count} distinct codes, in the ranges of §3.3.1`, () => {
    expect(Object.keys(constants)).toHaveLength(count);
    expect([...table.entries()]).toHaveLength(count);
    for (const [code] of table.entries()) expect(code.toString(16)).toMatch(range);
  });

  test('finds every name in any letter case', () => {
    for (const [name, code] of Object.entries(constants)) expect(table.parse(name.toUpperCase())).toBe(code);
  });

  test('keeps any code intact through its name, known or not', () => {
    fc.assert(fc.property(unsigned(16), (code) => table.parse(table.name(code)) === code));
  });
});

test('a code is found by the specification’s spelling, and by hex with or without 0x', () => {
  for (const text of ['Device_Busy', '0x2019', '2019']) expect(codes.responseCodes.parse(text)).toBe(0x2019);
});

test('a misspelt name gets a suggestion, and a code wider than 16 bits is refused', () => {
  expect(() => codes.responseCodes.parse('DeviceBussy')).toThrow(/did you mean DeviceBusy/);
  expect(() => codes.responseCodes.parse('0x12019')).toThrow(/unknown response/);
});

test('every property has a standard type, and every form goes with the type that §5.3.2.3 requires', () => {
  expect([standardObjectProperties.size, standardDeviceProperties.size]).toEqual([171, 43 + 3]);
  const required = { dateTime: 0xffff, byteArray: 0x4002, longString: 0x4004 };
  for (const { form, type } of standardObjectProperties.values()) if (form) expect(type).toBe(required[form]);
});
