/** Property values as saved state holds them: `{"0xDC44": ["STR", "Name"]}`. A long array stays packed. */
import { InputError } from '../../common/errors.ts';
import { hex } from '../../common/text.ts';
import { DataType, dataTypeCodes, isArrayType } from '../../protocol/data-types.ts';
import { formatValue, parseValue } from '../../protocol/value-text.ts';
import type { TypedValue } from '../tree/store-object.ts';
import { PackedArray, packIfLong } from './packed-array.ts';

const ARRAY_TYPES = new Map<unknown, number>(Object.entries(DataType).filter(([, type]) => isArrayType(type)));

export const arrayTypeNamed = (name: unknown): number | undefined => ARRAY_TYPES.get(name);

export function saveValue(typed: TypedValue): unknown {
  const packed = packIfLong(typed);
  return packed instanceof PackedArray ? packed : [dataTypeCodes.name(typed.type), formatValue(typed.value)];
}

export const saveValues = (values: ReadonlyMap<number, TypedValue>): unknown =>
  Object.fromEntries([...values].map(([code, value]) => [hex(code), saveValue(value)]));

/** Undefined if any of it is unreadable. */
export function restoreValues(saved: Iterable<[string, unknown]>): Map<number, TypedValue> | undefined {
  const values = new Map<number, TypedValue>();
  for (const [code, entry] of saved) {
    if (!/^0x[\da-f]{4}$/i.test(code)) return undefined;
    if (entry instanceof PackedArray) {
      values.set(Number(code), entry);
      continue;
    }
    const [typeName, text]: unknown[] = Array.isArray(entry) ? entry : [];
    if (typeof typeName !== 'string' || typeof text !== 'string') return undefined;
    try {
      const type = dataTypeCodes.parse(typeName);
      values.set(Number(code), { type, value: parseValue(type, text) });
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
  return values;
}
