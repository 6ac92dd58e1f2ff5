/**
 * The size of the main image of a TIFF file, or of a raw format built on TIFF, such as DNG. These often start with a
 * preview and keep the main image in a SubIFD, where neither image-size nor exifr looks.
 */
import { Format } from '../../../protocol/codes.ts';
import type { Picture } from '../sample-properties.ts';
import type { Source } from './source.ts';

const Tag = { NewSubfileType: 254, ImageWidth: 256, ImageLength: 257, SubIFDs: 330 } as const;
/** Bits of NewSubfileType. */
const REDUCED_OR_MASK = 0b101;
const SHORT = 3;
const ENTRY_SIZE = 12;
const MAX_DIRECTORIES = 64;

type ReadUint = (bytes: Buffer, offset: number, size: number) => number;

/** By a file's first four bytes. */
const BYTE_ORDERS = new Map<string, ReadUint>([
  ['II*\0', (bytes, offset, size) => bytes.readUIntLE(offset, size)],
  ['MM\0*', (bytes, offset, size) => bytes.readUIntBE(offset, size)],
]);

/** Each tag's first value, and the offsets of the directories to which this one leads. */
function readDirectory(source: Source, offset: number, uint: ReadUint) {
  const length = uint(source.read(offset, 2), 0, 2) * ENTRY_SIZE;
  const entries = source.read(offset + 2, length + 4);
  const values = new Map<number, number>();
  const links: number[] = [];
  for (let at = 0; at < length; at += ENTRY_SIZE) {
    const [tag, type, count] = [uint(entries, at, 2), uint(entries, at + 2, 2), uint(entries, at + 4, 4)];
    const value = uint(entries, at + 8, type === SHORT ? 2 : 4);
    values.set(tag, value);
    if (tag !== Tag.SubIFDs) continue;
    // One offset fits in the entry. Several lie where it points.
    const list =
      count === 1 ? entries.subarray(at + 8, at + 12) : source.read(value, 4 * Math.min(count, MAX_DIRECTORIES));
    for (let index = 0; index < list.length; index += 4) links.push(uint(list, index, 4));
  }
  return { values, links: [...links, uint(entries, length, 4)].filter((link) => link !== 0) };
}

/** Undefined for any other format, and for a damaged file. */
export function measureTiff(source: Source, head: Buffer): Picture | undefined {
  const uint = BYTE_ORDERS.get(head.toString('latin1', 0, 4));
  if (!uint) return undefined;
  try {
    const offsets = new Set([uint(head, 4, 4)]);
    for (const offset of offsets) {
      const { values, links } = readDirectory(source, offset, uint);
      const [width, height] = [values.get(Tag.ImageWidth), values.get(Tag.ImageLength)];
      const isMain = ((values.get(Tag.NewSubfileType) ?? 0) & REDUCED_OR_MASK) === 0;
      if (isMain && width && height) return { width, height, format: Format.TIFF };
      for (const link of links) if (offsets.size < MAX_DIRECTORIES) offsets.add(link);
    }
    return undefined;
  } catch {
    return undefined;
  }
}
