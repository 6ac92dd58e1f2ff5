/** A container too long to declare its length may still belong to an upload whose size is known (MTP 1.1 §H.2). */
import { SIZE_OVERFLOW } from '../../../protocol/constants.ts';
import { CONTAINER_HEADER_SIZE } from '../../../protocol/usb.ts';
import type { DeclaredUpload } from '../../../responder/pending-upload.ts';

/**
 * libmtp 1.1.20 sends the low 32 bits of a long container's length, not 0xFFFFFFFF. Devices use the upload's declared
 * size.
 */
export function isWrappedLength(upload: DeclaredUpload | undefined, length: number): boolean {
  if (!upload) return false;
  if (upload.size === undefined) return true;
  const whole = upload.size + CONTAINER_HEADER_SIZE;
  return whole > length && whole % 2 ** 32 === length;
}

/** The upload's declared size, if it is too large for a container's length field. */
export function longSizeOf(upload: DeclaredUpload | undefined): number | undefined {
  const size = upload?.size;
  return size !== undefined && size + CONTAINER_HEADER_SIZE >= SIZE_OVERFLOW ? size : undefined;
}
