/** Makes a JPEG thumbnail of a JPEG or PNG picture. */
import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { isJpeg } from './dimensions.ts';
import type { Parser } from './parser.ts';

/** Android's MINI_KIND. */
const MAX_WIDTH = 512;
const MAX_HEIGHT = 384;
const QUALITY = 85;

interface Pixels {
  readonly width: number;
  readonly height: number;
  /** RGBA. */
  readonly data: Uint8Array;
}

function shrink({ width, height, data }: Pixels): Pixels {
  const step = Math.max(1, width / MAX_WIDTH, height / MAX_HEIGHT);
  const small = { width: Math.max(1, Math.round(width / step)), height: Math.max(1, Math.round(height / step)) };
  const pixels = new Uint8Array(4 * small.width * small.height);
  for (let y = 0; y < small.height; y++)
    for (let x = 0; x < small.width; x++) {
      const from = 4 * (Math.floor(y * step) * width + Math.floor(x * step));
      pixels.set(data.subarray(from, from + 4), 4 * (y * small.width + x));
    }
  return { ...small, data: pixels };
}

function decode(bytes: Buffer): Pixels | undefined {
  try {
    return isJpeg(bytes) ? jpeg.decode(bytes, { useTArray: true }) : PNG.sync.read(bytes);
  } catch {
    return undefined;
  }
}

export const makeThumbnail: Parser = async (source) => {
  const picture = decode(source.read(0, source.size));
  return { properties: new Map(), sample: picture && jpeg.encode(shrink(picture), QUALITY).data };
};
