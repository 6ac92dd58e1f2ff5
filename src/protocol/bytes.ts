/** Little-endian cursors. MTP fields are unaligned, so nothing here uses a typed-array view. */
import type { Allowance } from '../common/allowance.ts';
import { MalformedError } from './errors.ts';

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export class Reader {
  /** Accept what real devices get wrong but can still be understood. */
  readonly lenient: boolean;
  /** How many more fields and array elements may be read. */
  readonly values: Allowance | undefined;
  readonly #bytes: Buffer;
  #offset = 0;

  constructor(bytes: Uint8Array, lenient = false, values?: Allowance) {
    this.#bytes = asBuffer(bytes);
    this.lenient = lenient;
    this.values = values;
  }

  get remaining(): number {
    return this.#bytes.length - this.#offset;
  }

  uint(size: number): number {
    return this.#bytes.readUIntLE(this.#advance(size), size);
  }

  /** The next byte, which stays unread. */
  peek(): number | undefined {
    return this.#bytes[this.#offset];
  }

  int(size: number): number {
    return this.#bytes.readIntLE(this.#advance(size), size);
  }

  uint64(): bigint {
    return this.#bytes.readBigUInt64LE(this.#advance(8));
  }

  /** A view of the input, not a copy. */
  bytes(size: number): Buffer {
    const start = this.#advance(size);
    return this.#bytes.subarray(start, start + size);
  }

  #advance(size: number): number {
    if (size > this.remaining) {
      throw new MalformedError(`${size} bytes are needed at offset ${this.#offset}, but ${this.remaining} are left`);
    }
    this.#offset += size;
    return this.#offset - size;
  }
}

/** Buffer checks the range, but would write NaN as 0 and drop a fraction. */
function whole(value: number): number {
  if (!Number.isInteger(value)) throw new RangeError(`${value} is not a whole number`);
  return value;
}

const misfit = (value: number | bigint, size: number): RangeError =>
  new RangeError(`${value} is out of range for a whole number of ${8 * size} unsigned bits`);

/** Up to here, a loop writes text faster than a call into Buffer's native code. */
const MAX_SHORT_TEXT_LENGTH = 48;

const halves = new DataView(new ArrayBuffer(8));

/** A value that does not fit its field throws a RangeError, and is never wrapped. */
export class Writer {
  #bytes: Buffer = Buffer.allocUnsafe(256);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** `size` is 1, 2 or 4. */
  uint(size: number, value: number): void {
    if (value >>> 0 !== value || (size < 4 && value >>> (8 * size) !== 0)) throw misfit(value, size);
    const start = this.#reserve(size);
    const bytes = this.#bytes;
    bytes[start] = value;
    if (size > 1) bytes[start + 1] = value >>> 8;
    if (size > 2) {
      bytes[start + 2] = value >>> 16;
      bytes[start + 3] = value >>> 24;
    }
  }

  int(size: number, value: number): void {
    const start = this.#reserve(size);
    this.#bytes.writeIntLE(whole(value), start, size);
  }

  uint64(value: bigint): void {
    if (BigInt.asUintN(64, value) !== value) throw misfit(value, 8);
    halves.setBigUint64(0, value, true);
    this.uint(4, halves.getUint32(0, true));
    this.uint(4, halves.getUint32(4, true));
  }

  bytes(bytes: Uint8Array): void {
    const start = this.#reserve(bytes.length);
    this.#bytes.set(bytes, start);
  }

  /** UTF-16 code units and a zero one. */
  terminatedText(text: string): void {
    const start = this.#reserve(text.length * 2 + 2);
    const bytes = this.#bytes;
    if (text.length > MAX_SHORT_TEXT_LENGTH) {
      bytes.write(text, start, text.length * 2, 'utf16le');
    } else {
      for (let index = 0; index < text.length; index++) {
        const unit = text.charCodeAt(index);
        bytes[start + 2 * index] = unit;
        bytes[start + 2 * index + 1] = unit >>> 8;
      }
    }
    bytes[this.#length - 2] = 0;
    bytes[this.#length - 1] = 0;
  }

  /** Fills in a 32-bit length or count that was not known when its place was written. */
  patchUint32(offset: number, value: number): void {
    this.#bytes.writeUInt32LE(value, offset);
  }

  finish(): Buffer {
    return this.#bytes.subarray(0, this.#length);
  }

  /** Starts again, over the bytes that `finish` gave. */
  rewind(): void {
    this.#length = 0;
  }

  #reserve(size: number): number {
    const start = this.#length;
    this.#length += size;
    if (this.#length > this.#bytes.length) {
      const grown = Buffer.allocUnsafe(Math.max(this.#length, this.#bytes.length * 2));
      this.#bytes.copy(grown, 0, 0, start);
      this.#bytes = grown;
    }
    return start;
  }
}
