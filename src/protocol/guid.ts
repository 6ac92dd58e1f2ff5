/** A GUID travels as a UINT128 whose bytes are in Windows order: the first three groups are little-endian. */
const GUID = /^\{?([\da-f]{8})-([\da-f]{4})-([\da-f]{4})-([\da-f]{4})-([\da-f]{12})\}?$/i;

export const NO_GUID = '00000000-0000-0000-0000-000000000000';

export const isGuid = (text: string): boolean => GUID.test(text.trim());

const reversed = (digits: string): string => Buffer.from(digits, 'hex').reverse().toString('hex');

export function guidNumber(text: string): bigint {
  const [, first, second, third, fourth = '', fifth] = GUID.exec(text.trim()) ?? [];
  if (!first) throw new RangeError(`${text} is not a GUID`);
  return BigInt(`0x${reversed(fourth + fifth)}${third}${second}${first}`);
}

export function guidText(value: bigint): string {
  const digits = value.toString(16).padStart(32, '0');
  const tail = reversed(digits.slice(0, 16));
  return [digits.slice(24), digits.slice(20, 24), digits.slice(16, 20), tail.slice(0, 4), tail.slice(4)].join('-');
}
