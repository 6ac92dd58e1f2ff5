import { hex } from '../common/text.ts';
import { CodeTable } from './code-table.ts';
import * as codec from './codec.ts';
import { MalformedError } from './errors.ts';

/** MTP 1.1 §3.2.1 */
export const DataType = {
  UNDEF: 0x0000,
  INT8: 0x0001,
  UINT8: 0x0002,
  INT16: 0x0003,
  UINT16: 0x0004,
  INT32: 0x0005,
  UINT32: 0x0006,
  INT64: 0x0007,
  UINT64: 0x0008,
  INT128: 0x0009,
  UINT128: 0x000a,
  AINT8: 0x4001,
  AUINT8: 0x4002,
  AINT16: 0x4003,
  AUINT16: 0x4004,
  AINT32: 0x4005,
  AUINT32: 0x4006,
  AINT64: 0x4007,
  AUINT64: 0x4008,
  AINT128: 0x4009,
  AUINT128: 0x400a,
  STR: 0xffff,
} as const;
export type DataType = (typeof DataType)[keyof typeof DataType];

export const dataTypeCodes = new CodeTable('data type', DataType);

/** Up to 32 bits a number, above that a bigint. */
export type Integer = number | bigint;

/** AUINT8 is a Uint8Array, and UNDEF, which takes no bytes, is null. */
export type PropertyValue = Integer | string | Uint8Array | readonly Integer[] | null;

const ARRAY = 0x4000;

/** In the order of their codes, from INT8. */
const INTEGERS: readonly codec.Codec<Integer>[] = [
  codec.int8,
  codec.uint8,
  codec.int16,
  codec.uint16,
  codec.int32,
  codec.uint32,
  codec.int64,
  codec.uint64,
  codec.int128,
  codec.uint128,
];

const CODECS = new Map<number, codec.Codec<PropertyValue>>([
  ...INTEGERS.map((integer, index) => [index + 1, integer] as const),
  ...INTEGERS.map((integer, index) => [ARRAY + index + 1, codec.array(integer)] as const),
  [DataType.AUINT8, codec.byteArray],
  [DataType.STR, codec.string],
  [DataType.UNDEF, codec.constant(null)],
]);

export function valueCodec(type: number): codec.Codec<PropertyValue> {
  const found = CODECS.get(type);
  if (!found) throw new MalformedError(`${hex(type)} is not a data type`);
  return found;
}

export const isArrayType = (type: number): boolean => type > ARRAY && type <= DataType.AUINT128;
export const isIntegerType = (type: number): boolean => type >= DataType.INT8 && type <= DataType.UINT128;
export const elementType = (arrayType: number): number => arrayType - ARRAY;

export function integerBounds(type: number): { min: bigint; max: bigint } {
  const bits = 8n << BigInt((type - 1) >> 1);
  const min = type % 2 === 1 ? -(1n << (bits - 1n)) : 0n;
  return { min, max: min + (1n << bits) - 1n };
}

/** The bytes that an array's elements take on the wire. Any other value counts for nothing. */
export const arraySize = (type: number, value: PropertyValue): number =>
  isArrayType(type) && typeof value === 'object' && value ? value.length << ((elementType(type) - 1) >> 1) : 0;

export const asInteger = (type: number, value: Integer): Integer =>
  type >= DataType.INT64 ? BigInt(value) : Number(value);

export function emptyValue(type: number): PropertyValue {
  if (type === DataType.STR) return '';
  if (type === DataType.AUINT8) return new Uint8Array(0);
  if (isArrayType(type)) return [];
  return isIntegerType(type) ? asInteger(type, 0) : null;
}

/** §5.3.2.3.7: text of any length travels as AUINT16. */
export const toLongString = (text: string): number[] =>
  Array.from({ length: text.length }, (_, index) => text.charCodeAt(index));

/**
 * Expresses a value in `type`, or returns undefined if that type cannot hold it. Real devices give standard properties
 * types of their own, so what the engine knows of an object must be fitted to the profile's description.
 */
export function fitValue(type: number, value: PropertyValue): PropertyValue | undefined {
  if (typeof value === 'string') {
    if (type === DataType.STR) return codec.fitsString(value) ? value : codec.clipString(value);
    return type === DataType.AUINT16 ? toLongString(value) : undefined;
  }
  if (typeof value === 'number' || typeof value === 'bigint') return fitInteger(type, value);
  if (value === null || !isArrayType(type)) return undefined;
  if (type === DataType.AUINT8 && value instanceof Uint8Array) return value;
  const elements = [...value].map((element) => fitInteger(elementType(type), element));
  if (!elements.every((element) => element !== undefined)) return undefined;
  return type === DataType.AUINT8 ? Uint8Array.from(elements, Number) : elements;
}

/** In each type's own kind of integer, since comparing a number with a bigint is slow. */
const BOUNDS = INTEGERS.map((_, index) => {
  const { min, max } = integerBounds(index + 1);
  return { min: asInteger(index + 1, min), max: asInteger(index + 1, max) };
});

function fitInteger(type: number, value: Integer): Integer | undefined {
  const bounds = BOUNDS[type - 1];
  if (!bounds || (typeof value === 'number' && !Number.isInteger(value))) return undefined;
  const integer = asInteger(type, value);
  if (integer > bounds.max) return bounds.max;
  return integer < bounds.min ? undefined : integer;
}

export function sameValue(left: PropertyValue, right: PropertyValue): boolean {
  if (typeof left !== 'object' || typeof right !== 'object' || !left || !right) return left === right;
  return left.length === right.length && left.every((element, index) => element === right[index]);
}
