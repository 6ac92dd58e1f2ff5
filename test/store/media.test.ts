import { expect, test } from 'vitest';
import { Format, ObjectProperty, Operation, Response } from '../../src/index.ts';
import { MAX_SAMPLE_SIZE, MAX_TAG_LENGTH } from '../../src/store/media/limits.ts';
import { loadParser } from '../../src/store/media/parsers/load-parser.ts';
import { memorySource } from '../../src/store/media/parsers/source.ts';
import { box, join, MEDIA, uint32s } from './media-files.ts';
import { hosted, refusal, session } from './support.ts';

type Name = keyof typeof ObjectProperty;

const STORES = {
  'a host folder': hosted,
  memory: (files: Record<string, Buffer>) => session({ stores: [{ files }] }),
};

async function served(name: string, bytes = MEDIA[name]!, store: keyof typeof STORES = 'a host folder') {
  const { initiator, warnings } = await STORES[store]({ [name]: bytes });
  const handle = await initiator.find(name);
  return {
    initiator,
    handle,
    warnings,
    info: () => initiator.objectInfo(handle),
    property: (property: Name) => initiator.objectProperty(handle, ObjectProperty[property]),
    thumbnail: async () => (await initiator.request(Operation.GetThumb, [handle])).data,
  };
}

const patched = (name: string, offset: number, bytes: Uint8Array) =>
  Buffer.from(MEDIA[name]!).fill(bytes, offset, offset + bytes.length);

const BARE = 'thumbnail-without-app-marker.jpg';
const BARE_THUMBNAIL = MEDIA[BARE]!.subarray(0x50, 0x50 + 0x273);
const NO_THUMBNAIL = { thumbFormat: 0, thumbCompressedSize: 0, thumbPixWidth: 0 };

/** Big-endian, with an 8×6 preview first and two SubIFDs: a 16×12 preview and the 640×480 image. */
function rawWithTwoSubIfds() {
  const entry = (tag: number, value: number, count = 1) => uint32s('BE', tag * 0x1_0000 + 4, count, value);
  const directory = (type: number, width: number, height: number, last: Buffer) =>
    join('\0\x04', entry(254, type), entry(256, width), entry(257, height), last, Buffer.alloc(4));
  return join(
    'MM\0*',
    uint32s('BE', 16, 70, 124),
    directory(1, 8, 6, entry(330, 8, 2)),
    directory(1, 16, 12, entry(259, 1)),
    directory(0, 640, 480, entry(259, 1)),
  );
}

const track = (handler: string, width: number, height: number) =>
  box(
    'trak',
    box(
      'mdia',
      box('hdlr', Buffer.alloc(8), handler),
      box('minf', box('stbl', box('stsd', Buffer.alloc(40), uint32s('BE', width * 0x1_0000 + height)))),
    ),
  );

/** An ID3v2.3 tag with one frame, before the sample song's audio. */
function songWith(frame: string, content: Buffer) {
  const size = content.length + 10;
  const syncsafe = Uint8Array.from([21, 14, 7, 0], (shift) => (size >> shift) & 0x7f);
  const audio = MEDIA['song.mp3']!.subarray(MEDIA['song.mp3']!.indexOf('\xff\xfb', 0, 'latin1'));
  return join('ID3\x03\0\0', syncsafe, frame, uint32s('BE', content.length), '\0\0', content, audio);
}

test.each([
  ['cut-short.heic', { imagePixWidth: 0, imagePixHeight: 0, ...NO_THUMBNAIL }],
  ['uncompressed-thumbnail.jpg', { imagePixWidth: 320, imagePixHeight: 240, ...NO_THUMBNAIL }],
  [BARE, { thumbFormat: Format.ExifJpeg, thumbPixWidth: 32, thumbPixHeight: 24 }],
  ['preview-first.dng', { imagePixWidth: 64, imagePixHeight: 48, ...NO_THUMBNAIL }],
  ['clip.mp4', { imagePixWidth: 64, imagePixHeight: 48 }],
])('%s has the ObjectInfo %o, on the host and in memory', async (name, expected) => {
  for (const store of ['a host folder', 'memory'] as const) {
    const { info, warnings } = await served(name, undefined, store);
    expect(await info()).toMatchObject(expected);
    expect(warnings).toEqual([]);
  }
});

test.each<[string, Name, unknown]>([
  ['clip.mp4', 'Duration', 1000],
  ['book.m4b', 'Duration', 1000],
  ['book.m4b', 'Name', 'Book'],
  ['book.m4b', 'SampleRate', 8000],
  ['song.mp3', 'Name', 'Concert A'],
])('%s has the %s %s', async (name, property, expected) => {
  expect(await (await served(name)).property(property)).toBe(expected);
});

test("GetThumb gives the thumbnail's bytes and no others", async () => {
  expect(await (await served(BARE)).thumbnail()).toEqual(BARE_THUMBNAIL);
});

test.each([
  ['is not compressed', MEDIA['uncompressed-thumbnail.jpg']!],
  ['has no offset', patched(BARE, 0x34, Uint8Array.of(0xff))],
  ['has no length', patched(BARE, 0x40, Uint8Array.of(0xff))],
  ['starts past the end of the file', patched(BARE, 0x3c, uint32s('LE', 3000))],
  ['ends past the end of the file', patched(BARE, 0x48, uint32s('LE', 3000))],
])('GetThumb finds none where the thumbnail %s', async (_, bytes) => {
  await expect((await served('a.jpg', bytes)).thumbnail()).rejects.toMatchObject(refusal(Response.NoThumbnailPresent));
});

test('a sample that an initiator sets is measured, and kept as it came', async () => {
  const { initiator, handle, info, thumbnail } = await served('song.mp3');
  await initiator.setObjectProperty(handle, ObjectProperty.RepresentativeSampleData, BARE_THUMBNAIL);
  expect(await info()).toMatchObject({ thumbFormat: Format.ExifJpeg, thumbPixWidth: 32, thumbPixHeight: 24 });
  expect(await thumbnail()).toEqual(BARE_THUMBNAIL);
});

test('a large file in memory has its tags', async () => {
  const { property } = await served('song.mp3', join(MEDIA['song.mp3']!, Buffer.alloc(5 * 2 ** 20)), 'memory');
  expect(await property('Name')).toBe('Concert A');
});

async function parsed(parser: 'image' | 'playable', name: string, bytes: Buffer) {
  const parse = await loadParser(parser);
  const progress: unknown[] = [];
  const { properties } = await parse(memorySource(bytes), { parser, name }, (known) => progress.push(known));
  return { progress, get: (...names: Name[]) => names.map((each) => properties.get(ObjectProperty[each])) };
}

test('a raw image has the size of the main one among its SubIFDs', async () => {
  expect((await parsed('image', 'a.dng', rawWithTwoSubIfds())).get('Width', 'Height')).toEqual([640, 480]);
});

const FTYP = box('ftyp', 'isom\0\0\0\0');
const TRACKS = join(track('soun', 2, 16), track('vide', 320, 240));

test.each([
  ['a.mov', box('moov', box('mvhd', uint32s('BE', 0, 0, 0, 600, 1500)), TRACKS)],
  [
    '64-bit.mp4',
    join(
      FTYP,
      join(uint32s('BE', 1), 'mdat', uint32s('BE', 0, 16)),
      box('moov', box('mvhd', uint32s('BE', 1 << 24, 0, 0, 0, 0, 2 ** 31, 1, 2 ** 30)), TRACKS),
    ),
  ],
  [
    'fragmented.mp4',
    join(
      FTYP,
      box('moov', box('mvhd', uint32s('BE', 0, 0, 0, 10, 1)), TRACKS, box('mvex', box('mehd', uint32s('BE', 0, 25)))),
    ),
  ],
  ['a.avi', join('RIFF\0\0\0\0AVI LIST\0\0\0\0hdrlavih', uint32s('LE', 56, 50_000, 0, 0, 0, 50, 0, 1, 0, 320, 240))],
])('the video %s has its dimensions and duration', async (name, bytes) => {
  expect((await parsed('playable', name, bytes)).get('Width', 'Height', 'Duration')).toEqual([320, 240, 2500]);
});

test('a stream that states no duration reports the rest first, and is then read to its end', async () => {
  // 125 ADTS frames of 1,024 samples at 8 kHz.
  const frame = join('\xff\xf1\x6c\x40\x20\x1f\xfc', Buffer.alloc(249));
  const { progress, get } = await parsed('playable', 'a.aac', Buffer.alloc(125 * frame.length, frame));
  expect(progress).toHaveLength(1);
  expect(get('SampleRate', 'Duration')).toEqual([8000, 16_000]);
});

test.each([
  [MAX_SAMPLE_SIZE, MAX_SAMPLE_SIZE],
  [MAX_SAMPLE_SIZE + 1, undefined],
])('a cover of %i bytes gives a sample of %s', async (size, expected) => {
  const cover = Buffer.concat([BARE_THUMBNAIL], size);
  const { get } = await parsed('playable', 'a.mp3', songWith('APIC', join('\0image/jpeg\0\x03\0', cover)));
  expect(get('RepresentativeSampleSize')).toEqual([expected]);
});

test('a long tag is cut short', async () => {
  const { get } = await parsed('playable', 'a.mp3', songWith('TIT2', join('\0', 'x'.repeat(MAX_TAG_LENGTH + 1))));
  expect(get('Name')).toEqual(['x'.repeat(MAX_TAG_LENGTH)]);
});
