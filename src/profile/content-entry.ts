/** Turns the files and folders that a profile lists into a store's seeds. */
import { readFileSync } from 'node:fs';
import { InputError } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { quote } from '../common/text.ts';
import { literalSeed, type Seed } from './name-pattern.ts';
import type { ContentEntry } from './profile.ts';

type Media = NonNullable<ContentEntry['media']>;

/** Files of the packaged sample. Unlike computed bytes, they decode, and have tags and thumbnails. */
const MEDIA_FILES: Record<Media, string> = {
  jpeg: 'DCIM/100MTPSM/IMG_0001.JPG',
  mp3: 'Music/01 Concert A.mp3',
  mp4: 'Movies/Bars.mp4',
};
const MEDIA_NAMES = Object.keys(MEDIA_FILES) as Media[];

export function parseMedia(text: string): Media {
  const media = MEDIA_NAMES.find((name) => name === text.trim().toLowerCase());
  if (!media) throw new InputError(`${quote(text)} is not packaged; use one of ${MEDIA_NAMES.join(', ')}`);
  return media;
}

/** Each is read once, however many entries name it. */
const loaded: Partial<Record<Media, Uint8Array>> = {};

function mediaBytes(media: Media): Uint8Array {
  loaded[media] ??= readFileSync(packaged('stores', 'sample', MEDIA_FILES[media]));
  return loaded[media];
}

export const seedOf = ({ path, size, media }: ContentEntry): Seed =>
  literalSeed(path, media ? mediaBytes(media) : (size ?? null));

export const sizeOf = ({ size = 0, media }: ContentEntry): number => (media ? mediaBytes(media).length : size);
