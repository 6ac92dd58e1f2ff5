/** An image's dimensions, and what its EXIF data says. */
import exifr from 'exifr';
import { ObjectProperty } from '../../../protocol/codes.ts';
import { isJpeg, measure } from './dimensions.ts';
import { dateOf, mediaOf, type Parser, scaled } from './parser.ts';

type Directory = Readonly<Record<string, unknown>>;
type Exif = Partial<Record<'ifd0' | 'exif' | 'ifd1', Directory>>;

const OPTIONS = { reviveValues: false, mergeOutput: false, gps: false, ifd1: true };

const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value.trim() : undefined);

/** Only a JPEG thumbnail has these two tags. Without them, exifr gives the whole buffer that the file lies in. */
async function thumbnailOf(head: Buffer, { ThumbnailOffset, ThumbnailLength }: Directory = {}) {
  if (!scaled(ThumbnailOffset) || !scaled(ThumbnailLength)) return undefined;
  const thumbnail = await exifr.thumbnail(head).catch(() => undefined);
  return thumbnail && isJpeg(thumbnail) ? thumbnail : undefined;
}

export const parseImage: Parser = async (source) => {
  const { picture, head } = measure(source);
  // A HEIF file with no dimensions has lost its `meta` box, for which exifr would search until a limit ends it.
  if (!picture && head.toString('latin1', 4, 8) === 'ftyp') return mediaOf([]);
  const { ifd0, exif, ifd1 }: Exif = (await exifr.parse(head, OPTIONS).catch(() => undefined)) ?? {};
  const tags = { ...ifd0, ...exif };
  return mediaOf(
    [
      [ObjectProperty.Width, picture?.width],
      [ObjectProperty.Height, picture?.height],
      [ObjectProperty.Artist, textOf(tags.Artist)],
      [ObjectProperty.CopyrightInformation, textOf(tags.Copyright)],
      [ObjectProperty.Description, textOf(tags.ImageDescription)],
      [ObjectProperty.DateAuthored, dateOf(tags.DateTimeOriginal)],
      // The scales are those of the device properties of the same names (§C.2.8, §C.2.14).
      [ObjectProperty.FNumber, scaled(tags.FNumber, 100)],
      [ObjectProperty.ExposureTime, scaled(tags.ExposureTime, 10_000)],
      [ObjectProperty.ExposureIndex, scaled(tags.ISO)],
    ],
    await thumbnailOf(head, ifd1),
  );
};
