import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ObjectProperty, Operation, Response } from '../../src/index.ts';
import { MEDIA } from '../store/media-files.ts';
import { session } from '../store/support.ts';
import { byteDamage, damageBytes, expectNoBugs } from './support.ts';

const ALL = 0xffff_ffff;
const names = fc.constantFrom(...Object.keys(MEDIA));

/** Headers are a small part of a file, so half of the damage is kept to its first bytes. */
const damagedFile = fc
  .tuple(names, byteDamage, fc.constantFrom(256, Number.POSITIVE_INFINITY))
  .map(([name, damage, reach]) => {
    const bytes = MEDIA[name]!;
    return { name, bytes: Buffer.concat([damageBytes(bytes.subarray(0, reach), damage), bytes.subarray(reach)]) };
  });

test('a damaged media file is served, and its thumbnail is a part of it', async () => {
  const { initiator, warnings } = await session({ stores: [{}] });
  const otherName = fc.option(fc.oneof(names, fc.constantFrom('a.wav', 'a.ogg', 'a.flac', 'a.mkv')), { freq: 2 });
  await fc.assert(
    fc.asyncProperty(damagedFile, otherName, async ({ name, bytes }, other) => {
      const handle = await initiator.upload(other ?? name, bytes);
      const { thumbCompressedSize } = await initiator.objectInfo(handle);
      await initiator.request(Operation.GetObjectPropList, [handle, 0, ALL, 0, 0]);
      const { code, data } = await initiator.transact(Operation.GetThumb, [handle]);
      await initiator.request(Operation.DeleteObject, [handle]);
      expect(code).toBe(thumbCompressedSize > 0 ? Response.OK : Response.NoThumbnailPresent);
      expect(data.length).toBe(thumbCompressedSize);
      // ID3 can escape the bytes of a cover.
      if (name !== 'song.mp3') expect(bytes.includes(data)).toBe(true);
    }),
  );
  expectNoBugs(warnings);
  expect(warnings.filter((text) => text.includes('crashed'))).toEqual([]);
});

test('a damaged sample is kept as it came', async () => {
  const { initiator, warnings } = await session({ stores: [{ files: { 'a.mp3': MEDIA['song.mp3']! } }] });
  const handle = await initiator.find('a.mp3');
  await fc.assert(
    fc.asyncProperty(damagedFile, async ({ bytes }) => {
      const sample = bytes.subarray(0, 4096);
      await initiator.setObjectProperty(handle, ObjectProperty.RepresentativeSampleData, sample);
      expect((await initiator.objectInfo(handle)).thumbCompressedSize).toBe(sample.length);
      expect(sample.equals((await initiator.transact(Operation.GetThumb, [handle])).data)).toBe(true);
    }),
  );
  expect(warnings).toEqual([]);
});
