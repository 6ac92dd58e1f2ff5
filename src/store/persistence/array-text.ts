/** Packed arrays to and from the JSON that holds them in place: `["AUINT8", "1 2 3"]`, or a list of IDs. */
import { InputError } from '../../common/errors.ts';
import { DataType, dataTypeCodes } from '../../protocol/data-types.ts';
import { formatValue, parseValue } from '../../protocol/value-text.ts';
import { PackedArray, PackedIds, packIfLong } from './packed-array.ts';
import { idText, isIdText, isLongIdList, parseId } from './saved-annotations.ts';
import { arrayTypeNamed } from './saved-values.ts';

const SPACE = 0x20;
const ZERO = 0x30;

export const arrayAsText = (array: PackedArray): unknown =>
  array instanceof PackedIds ? array.ids.map(idText) : [dataTypeCodes.name(array.type), formatValue(array.value)];

/** A fast path for bytes as `formatValue` writes them. Undefined for any other text. */
function parseDecimalBytes(text: string): Uint8Array | undefined {
  const bytes = new Uint8Array(Math.ceil(text.length / 2));
  let count = 0;
  for (let at = 0; at < text.length; at++) {
    const start = at;
    let byte = 0;
    for (; at < text.length && text.charCodeAt(at) !== SPACE; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      byte = byte * 10 + digit;
      if (digit < 0 || digit > 9 || byte > 0xff) return undefined;
    }
    if (at === start) return undefined;
    bytes[count++] = byte;
  }
  return bytes.slice(0, count);
}

/** Undefined if the list is short, is no array of ours, or is unreadable, which its own reader then reports. */
export function arrayFromText(key: string, saved: readonly unknown[]): PackedArray | undefined {
  if (key === 'references' && isLongIdList(saved) && saved.every(isIdText)) return PackedIds.of(saved.map(parseId));
  const [typeName, text] = saved;
  if (saved.length !== 2 || typeof text !== 'string') return undefined;
  const type = arrayTypeNamed(typeName);
  if (type === undefined) return undefined;
  try {
    const value = (type === DataType.AUINT8 && parseDecimalBytes(text)) || parseValue(type, text);
    const packed = packIfLong({ type, value });
    return packed instanceof PackedArray ? packed : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
