/** Draws the simulated camera's pictures: a test card as an EXIF JPEG with a thumbnail. */
import { Writer } from '../../protocol/bytes.ts';

export interface PictureDetails {
  readonly width: number;
  readonly height: number;
  /** Shifts the colours, so that pictures can be told apart. */
  readonly number: number;
  readonly make: string;
  readonly model: string;
  /** An MTP DateTime. */
  readonly taken: string;
}

const THUMBNAIL = { width: 160, height: 120 };
const QUALITY = 80;
const BARS = [0xffffff, 0xffe000, 0x00d0e0, 0x20c040, 0xe040c0, 0xe03020, 0x2040e0, 0x101010];

async function drawCard(width: number, height: number, number: number): Promise<Buffer> {
  const data = Buffer.alloc(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const bar = BARS[(Math.floor((x * BARS.length) / width) + number) % BARS.length] ?? 0;
      const grey = Math.floor((x * 255) / width) * 0x010101;
      data.writeUIntBE(y < height * 0.75 ? bar : grey, (y * width + x) * 4, 3);
    }
  }
  const { default: jpeg } = await import('jpeg-js');
  return jpeg.encode({ data, width, height }, QUALITY).data;
}

const TiffType = { Ascii: 2, Short: 3, Long: 4 } as const;
const Tag = {
  Compression: 0x103,
  Make: 0x10f,
  Model: 0x110,
  DateTime: 0x132,
  ThumbnailOffset: 0x201,
  ThumbnailLength: 0x202,
};
const JPEG_COMPRESSION = 6;
const directorySize = (entries: number): number => 2 + entries * 12 + 4;

const padded = (text: Buffer): Buffer => Buffer.concat([text], Math.max(6, text.length + 2 - (text.length % 2)));

/** EXIF 2.32 §4.5.2: a TIFF header, the picture's directory, the thumbnail's directory, then their values. */
function exifBlock({ make, model, taken }: PictureDetails, thumbnail: Buffer): Buffer {
  const date = taken.replace(/^(....)(..)(..)T(..)(..)(..)/, '$1:$2:$3 $4:$5:$6');
  // Padded to an even length of more than four bytes, since TIFF stores a shorter value inside its entry.
  const texts = [make, model, date].map((text) => padded(Buffer.from(text)));
  const writer = new Writer();
  const entry = (tag: number, type: number, count: number, value: number): void => {
    writer.uint(2, tag);
    writer.uint(2, type);
    writer.uint(4, count);
    writer.uint(4, value);
  };

  writer.bytes(Buffer.from('II*\0\x08\0\0\0', 'latin1'));
  const secondDirectory = writer.length + directorySize(texts.length);
  let valueOffset = secondDirectory + directorySize(3);
  writer.uint(2, texts.length);
  for (const [index, tag] of [Tag.Make, Tag.Model, Tag.DateTime].entries()) {
    const length = texts[index]?.length ?? 0;
    entry(tag, TiffType.Ascii, length, valueOffset);
    valueOffset += length;
  }
  writer.uint(4, secondDirectory);
  writer.uint(2, 3);
  entry(Tag.Compression, TiffType.Short, 1, JPEG_COMPRESSION);
  entry(Tag.ThumbnailOffset, TiffType.Long, 1, valueOffset);
  entry(Tag.ThumbnailLength, TiffType.Long, 1, thumbnail.length);
  writer.uint(4, 0);
  return Buffer.concat([Buffer.from('Exif\0\0'), writer.finish(), ...texts, thumbnail]);
}

export async function drawPicture(details: PictureDetails): Promise<Buffer> {
  const image = await drawCard(details.width, details.height, details.number);
  const exif = exifBlock(details, await drawCard(THUMBNAIL.width, THUMBNAIL.height, details.number));
  const header = Buffer.from([0xff, 0xd8, 0xff, 0xe1, 0, 0]);
  header.writeUInt16BE(exif.length + 2, 4);
  // The EXIF segment takes the place of the encoder's JFIF one.
  return Buffer.concat([header, exif, image.subarray(4 + image.readUInt16BE(4))]);
}
