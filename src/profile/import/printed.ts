/** Values as C's printf wrote them. */
import { clipString } from '../../protocol/codec.ts';
import { asInteger, type Integer, integerBounds } from '../../protocol/data-types.ts';

export const hexNumber = (digits: string): number => Number.parseInt(digits, 16);

/** Both tools have printed unsigned numbers as signed, so that -1 stands for all ones. */
export function printedInteger(type: number, digits: string): Integer {
  const { min, max } = integerBounds(type);
  const span = max - min + 1n;
  return asInteger(type, ((((BigInt(digits) - min) % span) + span) % span) + min);
}

export function printedSize(digits: string): number | bigint {
  const size = BigInt.asUintN(64, BigInt(digits));
  return size > Number.MAX_SAFE_INTEGER ? size : Number(size);
}

/** Devices do end strings with a space, but more than one is a terminal's padding. */
export function printedString(text: string): string {
  if (/^(\(null\))?$/i.test(text.trim())) return '';
  return clipString(/\S $/.test(text) ? text : text.trimEnd());
}

/** The first group of the first match, converted. */
export function found<Value>(
  text: string | undefined,
  pattern: RegExp,
  convert: (match: string) => Value,
): Value | undefined {
  const match = text === undefined ? undefined : pattern.exec(text)?.[1];
  return match === undefined ? undefined : convert(match);
}

/** Leaves out what is undefined, so that spreading the result overrides only what is known. */
export const known = <Fields extends object>(fields: Fields): { [Name in keyof Fields]?: NonNullable<Fields[Name]> } =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as never;
