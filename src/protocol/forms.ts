/** The limits on a property's value: MTP 1.1 §5.1.2.1 and §5.3.2.3. */
import { hex } from '../common/text.ts';
import { array, type Codec, constant, dataset, string, uint16, uint32 } from './codec.ts';
import { type PropertyValue, sameValue, valueCodec } from './data-types.ts';
import { parseDateTime } from './date-time.ts';
import { MalformedError } from './errors.ts';

export type Form =
  | { readonly kind: 'none' }
  | { readonly kind: 'range'; readonly min: PropertyValue; readonly max: PropertyValue; readonly step: PropertyValue }
  | { readonly kind: 'enumeration'; readonly values: readonly PropertyValue[] }
  | { readonly kind: 'dateTime' }
  | { readonly kind: 'fixedLengthArray'; readonly length: number }
  | { readonly kind: 'regularExpression'; readonly pattern: string }
  | { readonly kind: 'byteArray'; readonly maxLength: number }
  | { readonly kind: 'longString'; readonly maxLength: number }
  /** Of the device services extension: the value is an object's handle. */
  | { readonly kind: 'objectId' };

export const NO_FORM: Form = { kind: 'none' };

const FLAGS: Readonly<Record<Form['kind'], number>> = {
  none: 0x00,
  range: 0x01,
  enumeration: 0x02,
  dateTime: 0x03,
  fixedLengthArray: 0x04,
  regularExpression: 0x05,
  byteArray: 0x06,
  objectId: 0x83,
  longString: 0xff,
};

/** The form flag and the form, for a property of this data type. */
export function formCodec(type: number): Codec<Form> {
  const value = valueCodec(type);
  const layouts: Readonly<Record<Form['kind'], Codec<Form>>> = {
    none: dataset({ kind: constant('none') }),
    range: dataset({ kind: constant('range'), min: value, max: value, step: value }),
    enumeration: dataset({ kind: constant('enumeration'), values: array(value, uint16) }),
    dateTime: dataset({ kind: constant('dateTime') }),
    fixedLengthArray: dataset({ kind: constant('fixedLengthArray'), length: uint32 }),
    regularExpression: dataset({ kind: constant('regularExpression'), pattern: string }),
    byteArray: dataset({ kind: constant('byteArray'), maxLength: uint32 }),
    objectId: dataset({ kind: constant('objectId') }),
    longString: dataset({ kind: constant('longString'), maxLength: uint32 }),
  };
  const byFlag = new Map(Object.entries(layouts).map(([kind, layout]) => [FLAGS[kind as Form['kind']], layout]));
  return {
    write(writer, form) {
      writer.uint(1, FLAGS[form.kind]);
      layouts[form.kind].write(writer, form);
    },
    read(reader) {
      const flag = reader.uint(1);
      const layout = byFlag.get(flag);
      if (!layout) throw new MalformedError(`${hex(flag, 2)} is not a form flag`);
      return layout.read(reader);
    },
    view: (form) => layouts[form.kind].view(form),
  };
}

/** A string in a range is a row of numbers, each with its own limits: `640x480` (§C.2.4), `4:2:3` (§C.2.7). */
function components(value: PropertyValue): bigint[] {
  if (typeof value === 'string') return /^\d+([x:]\d+)*$/.test(value) ? value.split(/[x:]/).map(BigInt) : [];
  if (value === null) return [];
  return typeof value === 'object' ? [...value].map(BigInt) : [BigInt(value)];
}

function isInRange(range: Extract<Form, { kind: 'range' }>, value: PropertyValue): boolean {
  // Before the conversion, which takes 24 bytes for each element.
  if (lengthOf(value) !== lengthOf(range.min)) return false;
  const [parts, mins, maxes, steps] = [
    components(value),
    components(range.min),
    components(range.max),
    components(range.step),
  ];
  return (
    parts.length === mins.length &&
    parts.every((part, index) => {
      const [min = 0n, max = 0n, step = 0n] = [mins[index], maxes[index], steps[index]];
      return part >= min && part <= max && (step === 0n || (part - min) % step === 0n);
    })
  );
}

/** §5.3.2.3.5: the expression must generate the whole value. */
export const compilePattern = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`, 's');

const lengthOf = (value: PropertyValue): number => (value !== null && typeof value === 'object' ? value.length : 0);

export function formAllows(form: Form, value: PropertyValue): boolean {
  switch (form.kind) {
    case 'none':
    case 'objectId':
      return true;
    case 'range':
      return isInRange(form, value);
    case 'enumeration':
      return form.values.some((allowed) => sameValue(allowed, value));
    case 'dateTime':
      return value === '' || (typeof value === 'string' && parseDateTime(value) !== undefined);
    case 'fixedLengthArray':
      return lengthOf(value) === form.length;
    case 'regularExpression':
      // §B.2.7: an empty expression allows anything.
      return form.pattern === '' || (typeof value === 'string' && compilePattern(form.pattern).test(value));
    case 'byteArray':
    case 'longString':
      return lengthOf(value) <= form.maxLength;
  }
}
