/**
 * Some Samsung phones give ObjectInfo's size 8 bytes. libmtp and libgphoto2 detect that in `ptp_unpack_OI`, and from
 * then on `ptp_pack_OI` sends the same layout.
 */
import { decode, encode, uint32, uint64 } from './codec.ts';
import { SIZE_OVERFLOW } from './constants.ts';
import { ObjectInfo } from './datasets.ts';
import { MalformedError } from './errors.ts';

/** The offset of ObjectCompressedSize in ObjectInfo (MTP 1.1 §5.3.1). */
const SIZE_OFFSET = 8;

const replaceSize = (bytes: Uint8Array, width: number, size: Uint8Array): Uint8Array =>
  Buffer.concat([bytes.subarray(0, SIZE_OFFSET), size, bytes.subarray(SIZE_OFFSET + width)]);

function isObjectInfo(bytes: Uint8Array): boolean {
  try {
    decode(ObjectInfo, bytes);
    return true;
  } catch (error) {
    if (error instanceof MalformedError) return false;
    throw error;
  }
}

export const encodeWideObjectInfo = (info: ObjectInfo, size: bigint): Uint8Array =>
  replaceSize(encode(ObjectInfo, info), 4, encode(uint64, size));

/** Undefined if the bytes have the standard layout, or neither layout. */
export function decodeWideObjectInfo(bytes: Uint8Array): { info: ObjectInfo; size: bigint } | undefined {
  const standard = replaceSize(bytes, 8, encode(uint32, 0));
  if (isObjectInfo(bytes) || !isObjectInfo(standard)) return undefined;
  const size = BigInt(decode(uint64, bytes.subarray(SIZE_OFFSET, SIZE_OFFSET + 8)));
  const objectCompressedSize = Math.min(Number(size), SIZE_OVERFLOW);
  return { info: { ...decode(ObjectInfo, standard), objectCompressedSize }, size };
}
