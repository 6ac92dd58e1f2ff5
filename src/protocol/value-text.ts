/** Property values as text, for profiles, saved state and commands. `parseValue` reads what `formatValue` writes. */
import { InputError } from '../common/errors.ts';
import { parseBigInt, splitList } from '../common/parse.ts';
import { hex, quote } from '../common/text.ts';
import { fitsString, LONGEST_STRING } from './codec.ts';
import {
  asInteger,
  DataType,
  elementType,
  type Integer,
  integerBounds,
  isArrayType,
  isIntegerType,
  type PropertyValue,
} from './data-types.ts';

export function parseString(text: string): string {
  if (fitsString(text)) return text;
  throw new InputError(`${quote(text)} does not fit an MTP string; use up to ${LONGEST_STRING} characters and no NUL`);
}

const GUID = /^\{?([\da-f]{8})-([\da-f]{4})-([\da-f]{4})-([\da-f]{4})-([\da-f]{12})\}?$/i;

/** A GUID's bytes in Windows order: the first three groups are little-endian. */
export function guidBytes(text: string): Buffer | undefined {
  const groups = GUID.exec(text.trim())?.slice(1);
  const bytes = groups?.map((group) => Buffer.from(group, 'hex'));
  return bytes && Buffer.concat(bytes.map((group, index) => (index < 3 ? group.reverse() : group)));
}

function parseIntegerOf(type: number, text: string): Integer {
  const guid = type === DataType.UINT128 ? guidBytes(text) : undefined;
  if (guid) return BigInt(`0x${guid.reverse().toString('hex')}`);
  const { min, max } = integerBounds(type);
  return asInteger(type, parseBigInt(text, min, max));
}

/** Numbers are decimal or `0x` hex, and a UINT128 may be a GUID. An array is a list of numbers. */
export function parseValue(type: number, text: string): PropertyValue {
  if (type === DataType.STR) return parseString(text);
  if (isIntegerType(type)) return parseIntegerOf(type, text);
  if (!isArrayType(type)) return null;
  const elements = splitList(text).map((element) => parseIntegerOf(elementType(type), element));
  return type === DataType.AUINT8 ? Uint8Array.from(elements, Number) : elements;
}

export function formatValue(value: PropertyValue): string {
  if (value === null) return '';
  if (typeof value === 'object') return value.join(' ');
  return typeof value === 'bigint' && value > Number.MAX_SAFE_INTEGER ? hex(value) : String(value);
}
