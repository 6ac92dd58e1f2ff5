import { createHash } from 'node:crypto';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { decode as decodeJpeg } from 'jpeg-js';
import { describe, expect, test } from 'vitest';
import { Format, generatedBytes, type Initiator, ObjectProperty, Operation, Response } from '../../src/index.ts';
import { PROJECT } from '../support/command.ts';
import { FIRST, freeSpace, hosted, rename, session } from './support.ts';

/** The documented formula, a byte at a time. */
function expected(path: string, offset: number, length: number) {
  const key = createHash('sha256').update(path).digest().readBigUInt64LE();
  const byteAt = (at: bigint) => Number((((at & ~7n) ^ key) >> (8n * (at & 7n))) & 0xffn);
  return Buffer.from(Array.from({ length }, (_, index) => byteAt(BigInt(offset + index))));
}

const readPart = async (initiator: Initiator, handle: number, offset: number, length: number) =>
  (
    await initiator.request(Operation.GetPartialObject64, [
      handle,
      offset % 2 ** 32,
      Math.floor(offset / 2 ** 32),
      length,
    ])
  ).data;

describe('generated content', () => {
  test('follows its formula across chunks, and keeps its bytes when renamed', async () => {
    const { initiator } = await session({ generate: 'd/f{08..10}.bin 600001' });
    await rename(initiator, await initiator.find('d'), 'e');
    const bytes = await initiator.download(await initiator.find('e/f09.bin'));
    expect(bytes.equals(expected('d/f09.bin', 0, 600_001))).toBe(true);
  });

  test.each([3, 2 ** 31 - 5, 2 ** 32 - 13, 2 ** 32, 5 * 2 ** 32 - 1])('is right at offset %d', async (offset) => {
    const { initiator } = await session({ files: { big: { size: '1TiB' } } });
    expect(await readPart(initiator, await initiator.find('big'), offset, 37)).toEqual(expected('big', offset, 37));
    expect(Buffer.from(generatedBytes('big', offset, 37))).toEqual(expected('big', offset, 37));
  });

  test('can be a million files, which count against the capacity before and after they are listed', async () => {
    const { initiator } = await session({ stores: [{ generate: '{000..999}/{000..999} 10', capacity: 10_000_007 }] });
    expect(await freeSpace(initiator)).toBe(7);
    expect((await initiator.request(Operation.GetNumObjects, [FIRST, 0, 0])).params).toEqual([1_001_000]);
    expect(await freeSpace(initiator)).toBe(7);
    expect(await initiator.download(1_001_000)).toEqual(expected('999/999', 0, 10));
  });
});

test('a host file above 4 GiB has its true size, and is read to its end', async () => {
  const { initiator, at } = await hosted({ big: '' });
  truncateSync(at('big'), 2 ** 32);
  writeFileSync(at('big'), 'the end', { flag: 'a' });
  const handle = await initiator.find('big');
  expect((await initiator.objectInfo(handle)).objectCompressedSize).toBe(0xffff_ffff);
  expect(await initiator.objectProperty(handle, ObjectProperty.ObjectSize)).toBe(2n ** 32n + 7n);
  expect(String(await readPart(initiator, handle, 2 ** 32 - 1, 100))).toBe('\0the end');
});

const SONG = readFileSync(`${PROJECT}stores/sample/Music/01 Concert A.mp3`);
const PHOTO = readFileSync(`${PROJECT}stores/sample/DCIM/100MTPSM/IMG_0001.JPG`);

const SOURCES = {
  'on the host': async (name: string, bytes: Buffer) => (await hosted({ [name]: bytes })).initiator,
  'given to the library': async (name: string, bytes: Buffer) =>
    (await session({ files: { [name]: bytes } })).initiator,
  'uploaded to scratch': async (name: string, bytes: Buffer, objectFormat: number) => {
    const { initiator } = await session({});
    await initiator.upload(name, bytes, { objectFormat });
    return initiator;
  },
};

describe.each(Object.entries(SOURCES))('a file %s', (_, deviceWith) => {
  test('gives its tags and cover art', async () => {
    const initiator = await deviceWith('a.mp3', SONG, Format.MP3);
    const handle = await initiator.find('a.mp3');
    expect(
      Object.fromEntries((await initiator.propertyList(handle)).map(({ code, value }) => [code, value])),
    ).toMatchObject({
      [ObjectProperty.Name]: 'Concert A',
      [ObjectProperty.Artist]: 'MtpSim',
      [ObjectProperty.AlbumName]: 'Test Tones',
      [ObjectProperty.Track]: 1,
      [ObjectProperty.SampleRate]: 44_100,
      [ObjectProperty.Duration]: 1045,
    });
    const cover = Buffer.from(
      (await initiator.objectProperty(handle, ObjectProperty.RepresentativeSampleData)) as Uint8Array,
    );
    expect(SONG.includes(cover)).toBe(true);
    expect(decodeJpeg(cover)).toMatchObject({ width: 96, height: 96 });
  });

  test('gives its dimensions and EXIF thumbnail', async () => {
    const initiator = await deviceWith('a.jpg', PHOTO, Format.ExifJpeg);
    const handle = await initiator.find('a.jpg');
    const { data } = await initiator.request(Operation.GetThumb, [handle]);
    expect(decodeJpeg(data)).toMatchObject({ width: 160, height: 120 });
    expect(await initiator.objectInfo(handle)).toMatchObject({
      imagePixWidth: 640,
      imagePixHeight: 480,
      thumbPixWidth: 160,
      thumbCompressedSize: data.length,
    });
  });

  test('that is not what its name says has no thumbnail', async () => {
    const initiator = await deviceWith('a.jpg', PHOTO.subarray(0, 30), Format.ExifJpeg);
    expect((await initiator.transact(Operation.GetThumb, [await initiator.find('a.jpg')])).code).toBe(
      Response.NoThumbnailPresent,
    );
  });
});

test('tags are read again when a file gets another format or other bytes', async () => {
  const { initiator, at } = await hosted({ 'a.jpg': SONG });
  const handle = await initiator.find('a.jpg');
  await rename(initiator, handle, 'a.mp3');
  expect(await initiator.objectProperty(handle, ObjectProperty.Name)).toBe('Concert A');
  writeFileSync(at('a.mp3'), 'no tags');
  await initiator.download(handle);
  expect(await initiator.objectProperty(handle, ObjectProperty.Name)).toBe('a.mp3');
});
