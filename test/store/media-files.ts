import { readdirSync, readFileSync } from 'node:fs';
import { PROJECT } from '../support/command.ts';

const FOLDER = `${PROJECT}test/store/fixtures/media/`;
const sample = (path: string) => readFileSync(`${PROJECT}stores/sample/${path}`);

export const MEDIA: Record<string, Buffer> = {
  ...Object.fromEntries(readdirSync(FOLDER).map((name) => [name, readFileSync(FOLDER + name)])),
  'photo.jpg': sample('DCIM/100MTPSM/IMG_0001.JPG'),
  'song.mp3': sample('Music/01 Concert A.mp3'),
};

export const uint32s = (order: 'BE' | 'LE', ...values: number[]) => {
  const bytes = Buffer.from(Uint32Array.from(values).buffer);
  return order === 'BE' ? bytes.swap32() : bytes;
};

export const join = (...parts: (string | Uint8Array)[]) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)));

/** A box of ISO/IEC 14496-12. */
export function box(type: string, ...parts: (string | Uint8Array)[]) {
  const content = join(...parts);
  return join(uint32s('BE', content.length + 8), type, content);
}

/** exifr never gets past the empty box before `meta`. */
export const ENDLESS_HEIC = join(
  box('ftyp', 'heic\0\0\0\0mif1heic'),
  Buffer.alloc(8),
  box('meta', Buffer.alloc(4), box('iprp', box('ipco', box('ispe', uint32s('BE', 0, 64, 48))))),
);
