import { InputError } from './errors.ts';
import { quote } from './text.ts';

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };

/** Returns milliseconds, which is also what a bare number means. */
export function parseDuration(text: string): number {
  const [, amount, unit = 'ms'] = /^(\d{1,12}(?:\.\d+)?)\s*(ms|s|min|m|h)?$/i.exec(text.trim()) ?? [];
  if (!amount) throw new InputError(`${quote(text)} is not a time; write it like 200ms, 1.5s or 2min`);
  return Number(amount) * (MILLISECONDS[unit.toLowerCase()] ?? 1);
}
