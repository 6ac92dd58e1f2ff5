/** The format and size in pixels of a picture. */
import { imageSize } from 'image-size';
import { Format } from '../../../protocol/codes.ts';
import type { Properties } from '../jobs.ts';
import { type Picture, sampleProperties } from '../sample-properties.ts';
import type { Source } from './source.ts';
import { measureTiff } from './tiff.ts';

/** EXIF lies in the first 64 KiB of a JPEG. Colour profiles and previews can push its dimensions much further. */
const HEAD_SIZES = [128 * 1024, 16 * 1024 * 1024];

const FORMATS: Readonly<Record<string, number>> = {
  jpg: Format.ExifJpeg,
  png: Format.PNG,
  gif: Format.GIF,
  bmp: Format.BMP,
  tiff: Format.TIFF,
};

export const isJpeg = (bytes: Uint8Array): boolean => bytes[0] === 0xff && bytes[1] === 0xd8;

/** image-size skips a JPEG's first segment unread, which may be the frame header. An empty comment takes its place. */
function withLeadingSegment(jpeg: Buffer): Buffer {
  const isApplicationSegment = (jpeg[3] ?? 0) >> 4 === 0xe;
  if (isApplicationSegment) return jpeg;
  const padded = Buffer.alloc(jpeg.length + 4);
  padded.set([0xff, 0xd8, 0xff, 0xfe, 0, 2]);
  jpeg.copy(padded, 6, 2);
  return padded;
}

function measureHead(head: Buffer): Picture | undefined {
  try {
    const { width, height, type = '' } = imageSize(isJpeg(head) ? withLeadingSegment(head) : head);
    return { width, height, format: FORMATS[type] };
  } catch {
    return undefined;
  }
}

/** `head` is the start of the file, as far as it had to be read. */
export function measure(source: Source): { readonly picture: Picture | undefined; readonly head: Buffer } {
  let head: Buffer = Buffer.alloc(0);
  let picture: Picture | undefined;
  for (const size of HEAD_SIZES) {
    if (picture || head.length === source.size) break;
    head = source.read(0, size);
    picture = measureHead(head);
  }
  return { picture: measureTiff(source, head) ?? picture, head };
}

export const describeSample = (sample: Source): Properties => sampleProperties(sample.size, measure(sample).picture);
