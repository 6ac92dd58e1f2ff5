/** A container too long to declare its length may still have been announced with its size (MTP 1.1 §H.2). */
import { SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { CONTAINER_HEADER_SIZE } from '../../protocol/usb.ts';
import type { Announced } from '../../responder/session.ts';

/** libmtp 1.1.20 sends the low 32 bits of a long container's length, not 0xFFFFFFFF, and devices go by the upload. */
export function isWrappedLength(upload: Announced | undefined, length: number): boolean {
  if (typeof upload !== 'object') return false;
  if (upload.plan.size === undefined) return true;
  const whole = upload.plan.size + CONTAINER_HEADER_SIZE;
  return whole > length && whole % 2 ** 32 === length;
}

/** Undefined unless the upload has a size, and one that no container can declare. */
export function longSizeOf(upload: Announced | undefined): number | undefined {
  const size = typeof upload === 'object' ? upload.plan.size : undefined;
  return size !== undefined && size + CONTAINER_HEADER_SIZE >= SIZE_OVERFLOW ? size : undefined;
}
