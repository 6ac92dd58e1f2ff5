/**
 * A long array, held as its bytes on the wire. Those lie outside the heap, where a list of numbers or its text would
 * take up to 40 times the size. An object and its saved entry share one copy.
 */
import { hash } from 'node:crypto';
import { Reader, Writer } from '../../protocol/bytes.ts';
import { arraySize, DataType, elementType, type Integer, valueCodec } from '../../protocol/data-types.ts';
import type { TypedValue } from '../tree/store-object.ts';

/** A shorter array takes less heap than the objects that would wrap it. */
export const MIN_PACKED_SIZE = 128;

export class PackedArray implements TypedValue {
  readonly type: number;
  readonly bytes: Uint8Array;
  #digest: string | undefined;

  constructor(type: number, bytes: Uint8Array) {
    this.type = type;
    this.bytes = bytes;
  }

  /** SHA-256 of the bytes, in hex. */
  get digest(): string {
    this.#digest ??= hash('sha256', this.bytes);
    return this.#digest;
  }

  /** Anything but bytes is decoded at each use. */
  get value(): Uint8Array | Integer[] {
    if (this.type === DataType.AUINT8) return this.bytes;
    const codec = valueCodec(elementType(this.type));
    const reader = new Reader(this.bytes);
    const elements: Integer[] = [];
    while (reader.remaining > 0) elements.push(codec.read(reader) as Integer);
    return elements;
  }
}

/** An object's references. It has a class of its own because its saved text differs from a property's. */
export class PackedIds extends PackedArray {
  constructor(bytes: Uint8Array) {
    super(DataType.AUINT128, bytes);
  }

  static of(ids: Iterable<bigint>): PackedIds {
    return new PackedIds(encodeElements(DataType.AUINT128, ids));
  }

  get ids(): bigint[] {
    return this.value as bigint[];
  }
}

export function encodeElements(arrayType: number, elements: Iterable<Integer>): Uint8Array {
  const codec = valueCodec(elementType(arrayType));
  const writer = new Writer();
  for (const element of elements) codec.write(writer, element);
  return new Uint8Array(writer.finish());
}

export function packIfLong(typed: TypedValue): TypedValue {
  if (typed instanceof PackedArray) return typed;
  const { type, value } = typed;
  if (typeof value !== 'object' || !value || arraySize(type, value) < MIN_PACKED_SIZE) return typed;
  const isBytes = type === DataType.AUINT8 && value instanceof Uint8Array;
  return new PackedArray(type, isBytes ? value : encodeElements(type, value));
}

/** Those at any depth of a saved value. */
export function packedArraysIn(saved: unknown, found: PackedArray[] = []): PackedArray[] {
  if (saved instanceof PackedArray) found.push(saved);
  else if (typeof saved === 'object' && saved)
    for (const member of Array.isArray(saved) ? saved : Object.values(saved)) packedArraysIn(member, found);
  return found;
}

/** JSON for a saved value, with what `replace` gives in place of each packed array. */
export const stringify = (saved: unknown, replace: (array: PackedArray) => unknown): string =>
  JSON.stringify(saved, (_, value: unknown) => (value instanceof PackedArray ? replace(value) : value));
