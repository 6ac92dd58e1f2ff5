/** Property values as text, for profiles, saved state and commands. `parseValue` reads what `formatValue` writes. */

import { InputError } from '../common/errors.ts';
import { parseBigInt } from '../common/parse.ts';
import { hex, quote } from '../common/text.ts';
import { Writer } from './bytes.ts';
import { fitsString, MAX_STRING_LENGTH } from './codec.ts';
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
import { guidNumber, guidText, isGuid, NO_GUID } from './guid.ts';

export function parseString(text: string): string {
  if (fitsString(text)) return text;
  throw new InputError(
    `${quote(text)} does not fit an MTP string; use up to ${MAX_STRING_LENGTH} characters and no NUL`,
  );
}

/** In lower case, and without braces. */
export function parseGuidText(text: string): string {
  if (isGuid(text)) return guidText(guidNumber(text));
  throw new InputError(`${quote(text)} is not a GUID; write it like ${NO_GUID}`);
}

function parseIntegerOf(type: number, text: string): Integer {
  if (type === DataType.UINT128 && isGuid(text)) return guidNumber(text);
  const { min, max } = integerBounds(type);
  return asInteger(type, parseBigInt(text, min, max));
}

/** One at a time, since a picture in saved state has millions. */
function* parseElements(type: number, text: string): Generator<Integer> {
  for (const [word] of text.matchAll(/[^\s,]+/g)) yield parseIntegerOf(type, word);
}

/** Numbers are decimal or `0x` hex, and a UINT128 may be a GUID. An array is a list of numbers. */
export function parseValue(type: number, text: string): PropertyValue {
  if (type === DataType.STR) return parseString(text);
  if (isIntegerType(type)) return parseIntegerOf(type, text);
  if (!isArrayType(type)) return null;
  const elements = parseElements(elementType(type), text);
  if (type !== DataType.AUINT8) return [...elements];
  const bytes = new Writer();
  for (const byte of elements) bytes.uint(1, Number(byte));
  return new Uint8Array(bytes.finish());
}

const ELEMENTS_JOINED_AT_ONCE = 4096;

function* formatElements(elements: Uint8Array | readonly Integer[]): Generator<string> {
  for (let start = 0; start < elements.length; start += ELEMENTS_JOINED_AT_ONCE)
    yield elements.slice(start, start + ELEMENTS_JOINED_AT_ONCE).join(' ');
}

export function formatValue(value: PropertyValue): string {
  if (value === null) return '';
  if (typeof value === 'object') return [...formatElements(value)].join(' ');
  return typeof value === 'bigint' && value > Number.MAX_SAFE_INTEGER ? hex(value) : String(value);
}
