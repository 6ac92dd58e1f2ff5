/**
 * The summary's device properties, in both generations:
 *
 *     Battery Level(0x5001):(read only) (type=0x2) Range [0 - 100, step 1] value: 98% (98)
 *     Battery Level             (5001 ro u8 ): Range [0 - 100, step 1] value: 98% (98)
 */

import { replace } from '../../../common/long-text.ts';
import { Operation } from '../../../protocol/codes.ts';
import {
  DataType,
  dataTypeCodes,
  elementType,
  isArrayType,
  isIntegerType,
  type PropertyValue,
} from '../../../protocol/data-types.ts';
import type { DevicePropDesc } from '../../../protocol/datasets.ts';
import { type Form, NO_FORM } from '../../../protocol/forms.ts';
import type { FixedReply } from '../../profile.ts';
import { firstAllowed } from '../../xml/read/properties.ts';
import { eachBlock, entriesIn } from '../limits.ts';
import { found, hexNumber, printedInteger, printedString } from '../printed.ts';
import { READ_ONLY } from './words.ts';

const OLD_HEAD = /0x(?<code>[\da-f]{4})\)? ?:(?: ?\((?<access>[^()\n]{1,40})\)\s+\(type=0x(?<type>[\da-f]{1,4})\))?/;
const NEW_HEAD = /\((?<code>[\da-f]{4})(?: (?<access>r[ow]|--) (?<type>[^()\n]{1,7}))?\):/;
const NOT_READ = /^ ?(not read|cannot be|nicht ausgel|n'a pas pu|no lee|inte utl|niet uitgel|nie odcz)/;
const RESPONSE = /^\D{1,30}? (?:0x)?([2a][\da-f]{3})\b/;
const MAX_ENUMERATED_VALUES = 0xffff;

/** `u16`, `[i8 ]` or `str`. */
function namedType(name: string): number | undefined {
  if (name.startsWith('str')) return DataType.STR;
  const [, array, sign, bits] = /^(\[?)([iu])(\d+)/.exec(name) ?? [];
  return bits ? dataTypeCodes.find(`${array ? 'A' : ''}${sign === 'u' ? 'U' : ''}INT${bits}`) : undefined;
}

/** Every value of this type in the text: `'text'`, `a[2] 1,2` or `1`. */
function valuesIn(text: string, type: number): PropertyValue[] {
  if (type === DataType.STR)
    return entriesIn(text, /'(.*?)'(?=\s*(?:[,)\]-]|$))/gm).map(([, value = '']) => printedString(value));
  const integers = (digits: string, of: number) =>
    (digits.match(/-?\d{1,20}/g) ?? []).map((each) => printedInteger(of, each));
  // gphoto2 cannot print 128 bits, and says "Unknown a" instead.
  if (isIntegerType(type)) return /Unknown [9a]/.test(text) ? [] : integers(text, type);
  if (!isArrayType(type)) return [];
  return entriesIn(text, /a\[(\d+)\]([-\d,\s]*)/g).map(([, count, digits = '']) => {
    const elements = integers(digits, elementType(type)).slice(0, Number(count));
    return type === DataType.AUINT8 ? Uint8Array.from(elements, Number) : elements;
  });
}

function readForm(text: string, type: number): Form {
  const values = valuesIn(replace(text.replace(/\.\.\. \(\d+ \w+\)/, ''), / - /g, ' , '), type);
  if (/^\s*Enumeration/.test(text)) return { kind: 'enumeration', values: values.slice(0, MAX_ENUMERATED_VALUES) };
  const [min, max, step] = values;
  const isRange = /^\s*Range/.test(text) && min !== undefined && max !== undefined && step !== undefined;
  return isRange ? { kind: 'range', min, max, step } : NO_FORM;
}

/** Where the value is given in words, the raw one follows in brackets. */
function readCurrent(line: string, type: number): PropertyValue | undefined {
  if (type === DataType.STR)
    return found(line, /\('(.*)'\)?\s*$/, printedString) ?? found(line, /'(.*)'/, printedString);
  return valuesIn(isIntegerType(type) ? (/(-?\d+)\)?\s*$/.exec(line)?.[1] ?? '') : line, type).at(-1);
}

/** The value's line, and those that mail wrapped off it: they hold only numbers, or end with the raw value. */
function valueText(text: string): string {
  const [first = '', ...rest] = text.trimStart().split('\n');
  const end = rest.findIndex((line) => !/^[-\d,]+ *$|^[^:]*\(-?\d+\) *$/.test(line));
  const wrapped = end < 0 ? rest : rest.slice(0, end);
  return [first, ...wrapped].join(' ');
}

function describe(code: number, type: number, writable: boolean, body: string): DevicePropDesc {
  const hasForm = /^\s*(Range|Enumeration)\s+\[/.test(body);
  const [limits = '', rest = ''] = hasForm ? body.split(/\]\s+value:/, 2) : ['', body];
  // A summary has a greatest length, and may stop within a form.
  const form = hasForm && rest ? readForm(limits, type) : NO_FORM;
  const value = readCurrent(valueText(rest), type) ?? firstAllowed(form, type);
  return { code, type, writable, defaultValue: value, currentValue: value, form };
}

export interface PropertySummary {
  readonly properties: (DevicePropDesc | number)[];
  readonly replies: FixedReply[];
}

const ANY_HEAD = new RegExp([OLD_HEAD, NEW_HEAD].map(({ source }) => source.replace(/\?<\w+>/g, '?:')).join('|'), 'g');

/** A file may hold several summaries, one for each mode of the camera. A property's first description counts. */
export function readProperties(text: string): PropertySummary {
  const properties = new Map<number, DevicePropDesc | number>();
  const replies = new Map<number, FixedReply>();
  for (const block of eachBlock(text, ANY_HEAD)) {
    const {
      head: [head],
      body,
    } = block;
    const old = OLD_HEAD.exec(head)?.groups;
    const { code: digits = '', access = '', type: typeText } = old ?? NEW_HEAD.exec(head)?.groups ?? {};
    const code = hexNumber(digits);
    if (typeof properties.get(code) === 'object') continue;
    const line = body.split('\n', 1)[0] ?? '';
    const type = typeText === undefined ? undefined : old ? hexNumber(typeText) : namedType(typeText);
    if (type !== undefined && dataTypeCodes.has(type)) {
      properties.set(code, describe(code, type, access !== 'ro' && !READ_ONLY.test(access), body));
      replies.delete(code);
      continue;
    }
    // Other text has hex codes and colons too, but not in the ranges of device properties.
    if (
      ![0x5, 0xd, 0xf].includes(code >> 12) ||
      !(typeText || NOT_READ.test(line) || /\b[02a][\da-f]{3}\b|\b2f[\da-f]\b/.test(line))
    )
      continue;
    properties.set(code, code);
    const response = found(line, RESPONSE, hexNumber);
    if (response) replies.set(code, { operation: Operation.GetDevicePropDesc, params: [code], response });
  }
  return { properties: [...properties.values()], replies: [...replies.values()] };
}
