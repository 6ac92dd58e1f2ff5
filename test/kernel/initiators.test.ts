import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { deviceForAll, ROUTES } from './device.ts';
import { content, differences, sharedFolder } from './guest.ts';
import { INITIATORS } from './initiators.ts';

/** With its 12-byte header, a payload of 500 fills a packet, and one of 16,372 or 131,060 a whole request. */
const SIZES = [0, 1, 499, 500, 501, 512, 16_372, 131_060, 700_003];

describe.each(Object.entries(ROUTES))('through %s', (_, route) => {
  const store = sharedFolder();
  const device = deviceForAll(...route, '--store', store);

  beforeEach(async () => {
    for (const name of readdirSync(store)) await device.ctl(`rm ${name}`);
  });

  test.each(Object.keys(INITIATORS))('%s uploads, lists, downloads, renames and deletes', async (name) => {
    const initiator = INITIATORS[name];
    // For an empty file, libgphoto2 reads a length that it never set, and gives up before the data phase.
    const sizes = SIZES.filter((size) => size > 0 || name !== 'gphoto2');
    const files = Object.fromEntries(sizes.map((size) => [`s${size}.bin`, content(`${name} ${size}`, size)]));
    const [names, source, target] = [Object.keys(files), sharedFolder(files), sharedFolder()];

    await initiator.upload(names.map((file) => join(source, file)));
    expect(differences(store, files)).toEqual([]);
    expect((await initiator.list()).sort()).toEqual(names.toSorted());
    await initiator.download(names, target);
    expect(differences(target, files)).toEqual([]);

    const { 's500.bin': renamed, 's1.bin': kept } = files;
    await initiator.rename('s500.bin', 'renamed.bin');
    await initiator.remove(names.filter((file) => file !== 's500.bin' && file !== 's1.bin'));
    expect(differences(store, { 'renamed.bin': renamed, 's1.bin': kept })).toEqual([]);
  });
});
