/** What a file's own tags and headers say. The libraries are loaded when the first file needs them. */
import { lstatSync } from 'node:fs';
import { Format, isImageFormat, isPlayableFormat, ObjectProperty } from '../protocol/codes.ts';
import type { PropertyValue } from '../protocol/data-types.ts';
import { parseDateTime } from '../protocol/date-time.ts';
import { collect } from '../protocol/messages.ts';
import { type Content, MemoryContent } from './content.ts';
import { FileObject, type StoreObject } from './store-object.ts';

type Found = readonly (readonly [code: number, value: PropertyValue | undefined])[];

interface Media {
  readonly found: Found;
  /** An EXIF thumbnail or cover art. */
  readonly sample?: Uint8Array | undefined;
}

/** EXIF lies in the first 64 KiB of a JPEG. Colour profiles and previews can push its dimensions much further. */
const HEAD_SIZES = [128 * 1024, 16 * 1024 * 1024];

const SAMPLE_FORMATS: Readonly<Record<string, number>> = {
  jpg: Format.ExifJpeg,
  png: Format.PNG,
  gif: Format.GIF,
  bmp: Format.BMP,
  tiff: Format.TIFF,
};

async function measureImage(bytes: Uint8Array): Promise<{ width: number; height: number; type?: string } | undefined> {
  const { imageSize } = await import('image-size');
  try {
    return imageSize(bytes);
  } catch {
    return undefined;
  }
}

const scaled = (value: unknown, factor = 1): number | undefined =>
  typeof value === 'number' && Number.isFinite(value) ? Math.round(value * factor) : undefined;

const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value.trim() : undefined);

/** Reads `2024`, `2024-05-01` and EXIF's `2024:05:01 12:00:00`. */
function dateOf(value: unknown): string | undefined {
  const [year, month = '01', day = '01', ...time] = String(value).match(/\d+/g) ?? [];
  const text = `${year}${month}${day}T${time.slice(0, 3).join('').padEnd(6, '0')}`;
  return parseDateTime(text) === undefined ? undefined : text;
}

async function readImage(content: Content): Promise<Media> {
  for (const limit of HEAD_SIZES) {
    const size = Math.min(limit, content.size);
    const head = (await collect({ size, chunks: content.read(0, size) }, size)) ?? new Uint8Array();
    const dimensions = await measureImage(head);
    if (!dimensions && size < content.size) continue;

    const { default: exifr } = await import('exifr');
    const exif: Record<string, unknown> =
      (await exifr.parse(head, { reviveValues: false, gps: false }).catch(() => {})) ?? {};
    return {
      sample: await exifr.thumbnail(head).catch(() => undefined),
      found: [
        [ObjectProperty.Width, dimensions?.width],
        [ObjectProperty.Height, dimensions?.height],
        [ObjectProperty.Artist, textOf(exif.Artist)],
        [ObjectProperty.CopyrightInformation, textOf(exif.Copyright)],
        [ObjectProperty.Description, textOf(exif.ImageDescription)],
        [ObjectProperty.DateAuthored, dateOf(exif.DateTimeOriginal)],
        // The scales are those of the device properties of the same names (§C.2.8, §C.2.14).
        [ObjectProperty.FNumber, scaled(exif.FNumber, 100)],
        [ObjectProperty.ExposureTime, scaled(exif.ExposureTime, 10_000)],
        [ObjectProperty.ExposureIndex, scaled(exif.ISO)],
      ],
    };
  }
  return { found: [] };
}

async function readTags(content: Content, name: string): Promise<Media> {
  const { parseBuffer, parseFile, selectCover } = await import('music-metadata');
  const path = content.locate?.();
  // The library would wait for ever on a file that has been swapped for a FIFO.
  if (path !== undefined && !lstatSync(path).isFile()) return { found: [] };
  const { common, format } = await (content instanceof MemoryContent
    ? parseBuffer(content.bytes, { path: name, size: content.size }, { duration: true })
    : parseFile(path ?? '', { duration: true }));
  const video = format.trackInfo.find((track) => track.video)?.video;
  return {
    sample: selectCover(common.picture)?.data,
    found: [
      [ObjectProperty.Name, common.title],
      [ObjectProperty.Artist, common.artist],
      [ObjectProperty.AlbumName, common.album],
      [ObjectProperty.AlbumArtist, common.albumartist],
      [ObjectProperty.Composer, common.composer?.[0]],
      [ObjectProperty.Genre, common.genre?.[0]],
      [ObjectProperty.Track, scaled(common.track.no)],
      [ObjectProperty.OriginalReleaseDate, dateOf(common.originaldate ?? common.date ?? common.year)],
      [ObjectProperty.Description, common.comment?.[0]?.text],
      [ObjectProperty.Lyrics, common.lyrics?.[0]?.text],
      [ObjectProperty.CopyrightInformation, common.copyright],
      [ObjectProperty.Rating, scaled(common.rating?.[0]?.rating, 100)],
      [ObjectProperty.Duration, scaled(format.duration, 1000)],
      [ObjectProperty.SampleRate, scaled(format.sampleRate)],
      [ObjectProperty.NumberOfChannels, scaled(format.numberOfChannels)],
      [ObjectProperty.AudioBitDepth, scaled(format.bitsPerSample)],
      [ObjectProperty.AudioBitRate, scaled(format.bitrate)],
      [ObjectProperty.Width, scaled(video?.pixelWidth)],
      [ObjectProperty.Height, scaled(video?.pixelHeight)],
    ],
  };
}

/** Generated bytes have no tags, whatever their name. */
const mayHaveMedia = (object: StoreObject): object is FileObject =>
  object instanceof FileObject &&
  object.size > 0 &&
  (isImageFormat(object.format) || isPlayableFormat(object.format)) &&
  (object.content.locate !== undefined || object.content instanceof MemoryContent);

/** A file that is not what its name says is still a file, with no tags. */
const readMedia = ({ format, content, name }: FileObject): Promise<Media> =>
  (isImageFormat(format) ? readImage(content) : readTags(content, name)).catch(() => ({ found: [] }));

/** The properties that follow from a representative sample (§5.3.2.8). */
export async function describeSample(sample: Uint8Array | undefined): Promise<Map<number, number>> {
  const image = sample?.length ? await measureImage(sample) : undefined;
  return new Map([
    [
      ObjectProperty.RepresentativeSampleFormat,
      sample?.length ? (SAMPLE_FORMATS[image?.type ?? ''] ?? Format.Undefined) : 0,
    ],
    [ObjectProperty.RepresentativeSampleSize, sample?.length ?? 0],
    [ObjectProperty.RepresentativeSampleWidth, image?.width ?? 0],
    [ObjectProperty.RepresentativeSampleHeight, image?.height ?? 0],
  ]);
}

export const needsMedia = (object: StoreObject): object is FileObject => mayHaveMedia(object) && !object.media;

/** Fills in `file.media`. The sample itself is not kept, as a library's worth of covers would fill the memory. */
export async function loadMedia(file: FileObject): Promise<void> {
  const { revision } = file;
  const { found, sample } = await readMedia(file);
  const media = new Map<number, PropertyValue>(sample ? await describeSample(sample) : []);
  for (const [code, value] of found) if (value !== undefined && value !== '') media.set(code, value);
  if (file.revision === revision) file.media = media;
}

/** The sample that an initiator set, or else the file's own. */
export async function readSample(object: StoreObject): Promise<Uint8Array | undefined> {
  const set = object.annotation?.properties.get(ObjectProperty.RepresentativeSampleData)?.value;
  if (set instanceof Uint8Array) return set;
  return mayHaveMedia(object) ? (await readMedia(object)).sample : undefined;
}
