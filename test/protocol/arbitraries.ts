import fc from 'fast-check';
import { DataType, type PropertyValue } from '../../src/protocol/data-types.ts';

export const unsigned = (bits: number) => fc.integer({ min: 0, max: 2 ** bits - 1 });
const signed = (bits: number) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
export const bigUnsigned = (bits: bigint) => fc.bigInt(0n, 2n ** bits - 1n);
const bigSigned = (bits: bigint) => fc.bigInt(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n);

/** Any UTF-16 code units but NUL, lone surrogates included. */
export const text = fc
  .array(fc.integer({ min: 1, max: 0xffff }), { maxLength: 254, size: 'medium' })
  .map((units) => String.fromCharCode(...units));

const integers = {
  INT8: signed(8),
  UINT8: unsigned(8),
  INT16: signed(16),
  UINT16: unsigned(16),
  INT32: signed(32),
  UINT32: unsigned(32),
  INT64: bigSigned(64n),
  UINT64: bigUnsigned(64n),
  INT128: bigSigned(128n),
  UINT128: bigUnsigned(128n),
};

/** Values for each data type that has any, by its name. */
export const VALUES = {
  ...integers,
  ...Object.fromEntries(Object.entries(integers).map(([name, value]) => [`A${name}`, fc.array<unknown>(value)])),
  AUINT8: fc.uint8Array(),
  STR: text,
} as Record<string, fc.Arbitrary<PropertyValue>>;

export const typeNamed = (name: string) => DataType[name as keyof typeof DataType];

/** Without fast-check's null prototypes, which a decoder never makes. */
export const record = (fields: Record<string, fc.Arbitrary<unknown>>): fc.Arbitrary<unknown> =>
  fc.record(fields, { noNullPrototype: true });

/** A record for some data type, given that type's values. */
export const typed = (fields: (value: fc.Arbitrary<unknown>) => Record<string, fc.Arbitrary<unknown>>) =>
  fc.oneof(
    ...Object.entries(VALUES).map(([name, value]) => record({ type: fc.constant(typeNamed(name)), ...fields(value) })),
  );

export const form = (value: fc.Arbitrary<unknown>) =>
  fc.oneof(
    ...Object.entries({
      none: {},
      range: { min: value, max: value, step: value },
      enumeration: { values: fc.array(value, { maxLength: 4 }) },
      dateTime: {},
      fixedLengthArray: { length: unsigned(32) },
      regularExpression: { pattern: text },
      byteArray: { maxLength: unsigned(32) },
      longString: { maxLength: unsigned(32) },
    }).map(([kind, fields]) => record({ kind: fc.constant(kind), ...fields })),
  );
