import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeProfile } from '../../src/profile/xml/write-profile.ts';
import { PROJECT } from '../support/command.ts';
import { open } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { PLAYER, profileOf, without } from './dumps.ts';

/** The dump's device, with the packaged INI file and its sample content. */
async function twinOf(dump, options = {}) {
  const profile = join(folder({ 'it.xml': writeProfile(profileOf(dump)) }), 'it.xml');
  return (await open({ profile, config: join(PROJECT, 'MtpSim.ini'), ...options })).initiator;
}

test('the storages have the sizes of the dump, to the byte', async () => {
  const initiator = await twinOf(PLAYER);
  expect(await initiator.storageIds()).toEqual([0x2_0001, 7]);
  expect(await initiator.storageInfo(0x2_0001)).toMatchObject({
    maxCapacity: 7948206080n,
    freeSpaceInBytes: 5123456789n,
  });
  expect(await initiator.storageInfo(7)).toMatchObject({
    maxCapacity: 2n ** 64n - 1n,
    freeSpaceInBytes: 2n ** 64n - 1n,
  });
});

test('a capacity that is less than the free space is reported as the device did', async () => {
  const initiator = await twinOf(PLAYER.replace('7948206080', '0'));
  expect(await initiator.storageInfo(0x2_0001)).toMatchObject({ maxCapacity: 0n, freeSpaceInBytes: 5123456789n });
});

test("the user's own content takes from the free space", async () => {
  const initiator = await twinOf(PLAYER, { stores: [folder({ 'a.txt': 'hello' })] });
  expect((await initiator.storageInfo(0x2_0001)).freeSpaceInBytes).toBe(5123456784n);
});

test('a device that had no storage has one only when it is given a store', async () => {
  const locked = without(PLAYER, 'Storage Devices', 'Special dir');
  expect(await (await twinOf(locked)).storageIds()).toEqual([]);
  expect(await (await twinOf(locked, { stores: [folder()] })).storageIds()).toEqual([0x1_0001]);
});
