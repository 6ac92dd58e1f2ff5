/** Property values as saved state holds them: `{"0xDC44": ["STR", "Name"]}`. */
import { InputError } from '../../common/errors.ts';
import { hex } from '../../common/text.ts';
import { dataTypeCodes } from '../../protocol/data-types.ts';
import { formatValue, parseValue } from '../../protocol/value-text.ts';
import type { TypedValue } from '../tree/store-object.ts';

export const saveValue = ({ type, value }: TypedValue): unknown => [dataTypeCodes.name(type), formatValue(value)];

export const saveValues = (values: ReadonlyMap<number, TypedValue>): unknown =>
  Object.fromEntries([...values].map(([code, value]) => [hex(code), saveValue(value)]));

/** Undefined if any of it is unreadable. */
export function restoreValues(saved: Iterable<[string, unknown]>): Map<number, TypedValue> | undefined {
  const values = new Map<number, TypedValue>();
  for (const [code, entry] of saved) {
    const [typeName, text]: unknown[] = Array.isArray(entry) ? entry : [];
    if (!/^0x[\da-f]{4}$/i.test(code) || typeof typeName !== 'string' || typeof text !== 'string') return undefined;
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
