/** Property values as commands take and give them. */
import { at, InputError } from '../common/errors.ts';
import { parseBase64 } from '../common/parse.ts';
import { quote } from '../common/text.ts';
import type { View } from '../protocol/codec.ts';
import {
  DataType,
  dataTypeCodes,
  type PropertyValue,
  sameValue,
  toLongString,
  valueCodec,
} from '../protocol/data-types.ts';
import { type Form, formAllows, formCodec } from '../protocol/forms.ts';
import { formatValue, parseValue } from '../protocol/value-text.ts';

interface Described {
  readonly type: number;
  readonly writable: boolean;
  readonly defaultValue: PropertyValue;
  readonly form: Form;
}

export interface PropertyEntry {
  readonly property: string;
  readonly type: string;
  /** Whether an initiator can set it. A command can set any property. */
  readonly writable: boolean;
  readonly value: View;
  readonly form: View;
  /**
   * Where an object property's value comes from. `fixed`: the object itself, and it cannot be set. `file`: the file's
   * name, dates or tags. `set`: someone set it, which `unset` undoes. `default`: the property's default.
   */
  readonly source?: 'fixed' | 'file' | 'set' | 'default';
}

/** A long string is given as text, and a byte array in base64. */
export function valueView({ type, form }: Described, value: PropertyValue): View {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (form.kind === 'longString' && Array.isArray(value))
    return value
      .map((unit) => String.fromCharCode(Number(unit)))
      .join('')
      .replace(/\0+$/, '');
  return valueCodec(type).view(value);
}

export const propertyEntry = (property: string, description: Described, value: PropertyValue): PropertyEntry => ({
  property,
  type: dataTypeCodes.name(description.type),
  writable: description.writable,
  value: valueView(description, value),
  form: formCodec(description.type).view(description.form),
});

function allowed(form: Form): string {
  if (form.kind === 'range')
    return `${formatValue(form.min)} to ${formatValue(form.max)}, in steps of ${formatValue(form.step)}`;
  if (form.kind === 'enumeration') return `one of ${form.values.slice(0, 20).map(formatValue).join(', ')}`;
  if (form.kind === 'regularExpression') return `text that matches ${quote(form.pattern)}`;
  if (form.kind === 'fixedLengthArray') return `${form.length} numbers`;
  return 'maxLength' in form ? `up to ${form.maxLength} elements` : 'a date such as 20240131T120000';
}

function parse({ type, form }: Described, text: string): PropertyValue {
  if (form.kind === 'longString' && type === DataType.AUINT16) return toLongString(text);
  return type === DataType.AUINT8 ? parseBase64(text) : parseValue(type, text);
}

/** With `force`, the device can be made to report what its own description rules out. */
export const readValue = (name: string, description: Described, text: string, force: boolean): PropertyValue =>
  at(undefined, name, () => {
    const value = parse(description, text);
    if (force || formAllows(description.form, value) || sameValue(value, description.defaultValue)) return value;
    throw new InputError(`cannot be ${quote(text)}; use ${allowed(description.form)}, or add force=1`);
  });
