/** Numbers, sizes and choices as people type them. Each message reads on from the name of the setting. */
import { InputError } from './errors.ts';
import { foldName, hex, quote, suggestion } from './text.ts';

/** Decimal, or hex with `0x`. */
export function parseBigInt(text: string, min: bigint, max: bigint): bigint {
  const [, sign, digits] = /^([+-]?)(\d{1,40}|0x[\da-f]{1,32})$/i.exec(text.trim()) ?? [];
  if (!digits) throw new InputError(`${quote(text)} is not a whole number; write it like 42 or 0x2A`);
  const value = sign === '-' ? -BigInt(digits) : BigInt(digits);
  if (value < min || value > max) throw new InputError(`${quote(text)} is out of range; use ${min} to ${max}`);
  return value;
}

export const parseInteger = (text: string, min = 0, max = 0xffff_ffff): number =>
  Number(parseBigInt(text, BigInt(min), BigInt(max)));

/** Hex, with or without `0x`. */
export function parseHex(text: string, max: number): number {
  const digits = /^(?:0x)?([\da-f]+)h?$/i.exec(text.trim())?.[1];
  if (!digits) throw new InputError(`${quote(text)} is not a hex number; use the digits 0 to 9 and A to F`);
  const value = Number.parseInt(digits, 16);
  if (value > max) throw new InputError(`${quote(text)} is too large; the most is ${hex(max)}`);
  return value;
}

export function parseFlag(text: string): boolean {
  if (/^(1|true|yes|on)$/i.test(text.trim())) return true;
  if (/^(0|false|no|off)$/i.test(text.trim())) return false;
  throw new InputError(`${quote(text)} is neither on nor off; use 1 or 0`);
}

export function parseChoice<const Choice extends string>(text: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((each) => foldName(each) === foldName(text));
  if (choice === undefined) throw new InputError(`${quote(text)} is unknown${suggestion(text, choices)}`);
  return choice;
}

export const splitList = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);

/** Node's decoder skips what it cannot read, and would give other bytes than were meant. */
export function parseBase64(text: string): Buffer {
  const digits = text.replace(/={1,2}$/, '');
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) throw new InputError(`${quote(text)} is not base64`);
  return Buffer.from(digits, 'base64');
}

const SIZE_PREFIXES = 'KMGTP';

/** `8GB` counts in thousands; `8GiB` and `8G` count in 1024s, as `dd` does. */
export function parseSize(size: string | number): number {
  const text = String(size).trim();
  // A single separator before a unit could be a decimal comma, so `1,500GB` is refused below.
  const plain = /^\d{1,3}([,_' \u00a0\u202f]\d{3}){1,6}(\s*(B|bytes))?$/i.test(text) ? text.replace(/\D/g, '') : text;
  const match = /^(0x[\da-f]+|\d+(?:\.\d+)?)\s*(?:([KMGTP])(i?B|i)?|B|bytes?)?$/i.exec(plain);
  if (!match) throw new InputError(`${quote(text)} is not a size; write it like 4096, 1.5MB or 8GiB`);
  const [, amount, prefix, unit] = match;
  const base = unit?.toUpperCase() === 'B' ? 1000 : 1024;
  const bytes = prefix
    ? Math.round(Number(amount) * base ** (SIZE_PREFIXES.indexOf(prefix.toUpperCase()) + 1))
    : Number(amount);
  if (bytes > Number.MAX_SAFE_INTEGER) throw new InputError(`${quote(text)} is too large; the most is just under 8PiB`);
  if (!Number.isInteger(bytes) || (!prefix && amount?.includes('.'))) {
    throw new InputError(`${quote(text)} is not a whole number of bytes; add a unit, as in 1.5MB`);
  }
  return bytes;
}

/** The shortest exact spelling that `parseSize` reads back. */
export function formatSize(bytes: number): string {
  for (let power = SIZE_PREFIXES.length; power > 0 && bytes > 0; power--) {
    if (bytes % 1024 ** power === 0) return `${bytes / 1024 ** power}${SIZE_PREFIXES[power - 1]}iB`;
    if (bytes % 1000 ** power === 0) return `${bytes / 1000 ** power}${SIZE_PREFIXES[power - 1]}B`;
  }
  return String(bytes);
}

/** Returns the 32 hex digits in lower case, in the order written. */
export function parseGuid(text: string): string {
  const digits = text
    .trim()
    .replace(/^\{(.*)\}$/, '$1')
    .replace(/[-:]/g, '');
  if (!/^[\da-f]{32}$/i.test(digits)) {
    throw new InputError(`${quote(text)} is not a GUID; write it like {00000000-0000-0000-FFFF-000D561F7364}`);
  }
  return digits.toLowerCase();
}

/** Undefined for text that is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
