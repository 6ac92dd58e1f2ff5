/** A layout is declared once. Its type, encoder, decoder and readable view all follow from that. */
import { hex } from '../common/text.ts';
import { asBuffer, Reader, Writer } from './bytes.ts';
import type { CodeTable } from './code-table.ts';
import { MalformedError } from './errors.ts';

/** A value as a person wants to see it, and as JSON can hold it. */
export type View = string | number | boolean | null | readonly View[] | { readonly [field: string]: View };

export interface Codec<Value> {
  write(writer: Writer, value: Value): void;
  read(reader: Reader): Value;
  view(value: Value): View;
}

export type ValueOf<C> = C extends Codec<infer Value> ? Value : never;

export function encode<Value>(codec: Codec<Value>, value: Value): Buffer {
  const writer = new Writer();
  codec.write(writer, value);
  return writer.finish();
}

export function readWhole<Value>(codec: Codec<Value>, reader: Reader): Value {
  const value = codec.read(reader);
  if (reader.remaining > 0 && !reader.lenient)
    throw new MalformedError(`${reader.remaining} bytes follow the last field`);
  return value;
}

/** Bytes left over are an error, unless the reading is lenient. */
export function decode<Value>(codec: Codec<Value>, bytes: Uint8Array, { lenient = false } = {}): Value {
  return readWhole(codec, new Reader(bytes, lenient));
}

const unsigned = (size: number): Codec<number> => ({
  write: (writer, value) => writer.uint(size, value),
  read: (reader) => reader.uint(size),
  view: (value) => value,
});

const signed = (size: number): Codec<number> => ({
  write: (writer, value) => writer.int(size, value),
  read: (reader) => reader.int(size),
  view: (value) => value,
});

const viewBigInt = (value: bigint): View => {
  if (Number.isSafeInteger(Number(value))) return Number(value);
  return value < 0n ? String(value) : hex(value);
};

const twosComplement = (bits: number, base: Codec<bigint>): Codec<bigint> => ({
  write(writer, value) {
    if (BigInt.asIntN(bits, value) !== value) throw new RangeError(`${value} does not fit in ${bits} signed bits`);
    base.write(writer, BigInt.asUintN(bits, value));
  },
  read: (reader) => BigInt.asIntN(bits, base.read(reader)),
  view: viewBigInt,
});

export const uint8 = unsigned(1);
export const uint16 = unsigned(2);
export const uint32 = unsigned(4);
export const int8 = signed(1);
export const int16 = signed(2);
export const int32 = signed(4);

export const uint64: Codec<bigint> = {
  write: (writer, value) => writer.uint64(value),
  read: (reader) => reader.uint64(),
  view: viewBigInt,
};

export const uint128: Codec<bigint> = {
  write(writer, value) {
    writer.uint64(BigInt.asUintN(64, value));
    writer.uint64(value >> 64n);
  },
  read: (reader) => reader.uint64() | (reader.uint64() << 64n),
  view: (value) => hex(value, 32),
};

export const int64 = twosComplement(64, uint64);
export const int128 = twosComplement(128, uint128);

export const hex16: Codec<number> = { ...uint16, view: (value) => hex(value, 4) };
export const hex32: Codec<number> = { ...uint32, view: (value) => hex(value, 8) };

/** A code, shown by its name. */
export const named = (table: CodeTable, base: Codec<number> = uint16): Codec<number> => ({
  ...base,
  view: (code) => table.name(code),
});

export const boolean: Codec<boolean> = {
  write: (writer, value) => writer.uint(1, value ? 1 : 0),
  read: (reader) => reader.uint(1) !== 0,
  view: (value) => value,
};

/** In UTF-16 code units. The count byte includes the terminator (§3.2.3). */
export const MAX_STRING_LENGTH = 254;

export const fitsString = (text: string): boolean => text.length <= MAX_STRING_LENGTH && !text.includes('\0');

/** Makes outside text, such as a tag, fit a string without splitting a surrogate pair. */
export const clipString = (text: string): string =>
  text
    .replaceAll('\0', '')
    .slice(0, MAX_STRING_LENGTH)
    .replace(/[\ud800-\udbff]$/, '');

export const string: Codec<string> = {
  write(writer, text) {
    if (!fitsString(text)) throw new RangeError(`an MTP string holds up to ${MAX_STRING_LENGTH} characters and no NUL`);
    writer.uint(1, text ? text.length + 1 : 0);
    if (text) writer.terminatedText(text);
  },
  read(reader) {
    const units = reader.bytes(reader.uint(1) * 2).toString('utf16le');
    const end = units.indexOf('\0');
    if (units && !reader.lenient && (end < 0 || /[^\0]/.test(units.slice(end)))) {
      throw new MalformedError(end < 0 ? 'a string has no terminator' : 'a string has a NUL inside it');
    }
    return end < 0 ? units.slice(0, MAX_STRING_LENGTH) : units.slice(0, end);
  },
  view: (text) => text,
};

/** §3.2.2 */
export const array = <Element>(element: Codec<Element>, count: Codec<number> = uint32): Codec<readonly Element[]> => ({
  write(writer, values) {
    count.write(writer, values.length);
    for (const value of values) element.write(writer, value);
  },
  read(reader) {
    const length = count.read(reader);
    if (length > reader.remaining) throw new MalformedError(`${length} elements cannot fit ${reader.remaining} bytes`);
    reader.values?.spend(length);
    return Array.from({ length }, () => element.read(reader));
  },
  view: (values) => values.map((value) => element.view(value)),
});

const BYTES_VIEWED = 32;

const viewBytes = (bytes: Uint8Array): View =>
  asBuffer(bytes).toString('hex', 0, BYTES_VIEWED) + (bytes.length > BYTES_VIEWED ? `… (${bytes.length} bytes)` : '');

export const byteArray: Codec<Uint8Array> = {
  write(writer, bytes) {
    writer.uint(4, bytes.length);
    writer.bytes(bytes);
  },
  read: (reader) => new Uint8Array(reader.bytes(reader.uint(4))),
  view: viewBytes,
};

export const fixedBytes = (size: number): Codec<Uint8Array> => ({
  write(writer, bytes) {
    if (bytes.length !== size) throw new RangeError(`${size} bytes are needed, not ${bytes.length}`);
    writer.bytes(bytes);
  },
  read: (reader) => new Uint8Array(reader.bytes(size)),
  view: viewBytes,
});

/** Whatever is left, as a view of the input. */
export const remainingBytes: Codec<Uint8Array> = {
  write: (writer, bytes) => writer.bytes(bytes),
  read: (reader) => reader.bytes(reader.remaining),
  view: viewBytes,
};

/** The 32-bit parameters that end a request, response or event. */
export const parameters = (maxCount: number): Codec<readonly number[]> => ({
  write(writer, values) {
    if (values.length > maxCount)
      throw new RangeError(`there is room for ${maxCount} parameters, not ${values.length}`);
    for (const value of values) writer.uint(4, value);
  },
  read(reader) {
    const values: number[] = [];
    while (reader.remaining > 0 && values.length < maxCount) values.push(reader.uint(4));
    return values;
  },
  view: (values) => values.map((value) => hex32.view(value)),
});

type Fields = Readonly<Record<string, Codec<unknown>>>;
export type ValuesOf<F extends Fields> = { readonly [Name in keyof F]: ValueOf<F[Name]> };

/** Fields in the order written, with no padding. */
export function dataset<F extends Fields>(fields: F): Codec<ValuesOf<F>> {
  const entries = Object.entries(fields);
  return {
    write(writer, value) {
      for (const [name, codec] of entries) codec.write(writer, value[name]);
    },
    read(reader) {
      reader.values?.spend(entries.length);
      const value: Record<string, unknown> = {};
      for (const [name, codec] of entries) value[name] = codec.read(reader);
      return value as ValuesOf<F>;
    },
    view: (value) => Object.fromEntries(entries.map(([name, codec]) => [name, codec.view(value[name])])),
  };
}

/** A layout whose later fields depend on its first ones. `tail` is called once for each key. */
export function dependent<Head extends object, Key, Tail extends object>(
  head: Codec<Head>,
  keyOf: (head: Head) => Key,
  tail: (key: Key) => Codec<Tail>,
): Codec<Head & Tail> {
  const tails = new Map<Key, Codec<Tail>>();
  const tailOf = (value: Head): Codec<Tail> => {
    const key = keyOf(value);
    let codec = tails.get(key);
    if (!codec) {
      codec = tail(key);
      tails.set(key, codec);
    }
    return codec;
  };
  return {
    write(writer, value) {
      head.write(writer, value);
      tailOf(value).write(writer, value);
    },
    read(reader) {
      const first = head.read(reader);
      return Object.assign(first, tailOf(first).read(reader));
    },
    view: (value) => Object.assign({}, head.view(value), tailOf(value).view(value)),
  };
}

/** A field that takes no bytes. */
export const constant = <const Value extends View>(value: Value): Codec<Value> => ({
  write() {},
  read: () => value,
  view: () => value,
});
