import { expect, test } from 'vitest';
import { differences, factsOf } from '../../scripts/dump-facts.js';
import { PLAYER, upTo, without } from './dumps.ts';

const compare = (dump, twin) => differences(factsOf(dump), factsOf(twin));

test.each([
  ['idProduct: a7c3', 'idProduct: a7c4', 'idProduct'],
  ['Model: Songbox', 'Model: Soundbox', 'Model'],
  ['   100b: Delete object\n', '', 'operations'],
  ['Unknown Event\n', 'Unknown Event\n   0x4003\n', 'events'],
  ['0xd7f0', '0xd7f1', 'deviceProperties'],
  ['   b7e2: Unknown(b7e2)\n', '', 'formats'],
  ['STEP 10', 'STEP 1', 'formats'],
  ['96000, ', '', 'formats'],
  ['STEP 3 GET/SET', 'STEP 3 READ ONLY', 'formats'],
  ['GROUP 0x2', 'GROUP 0x3', 'formats'],
  ['{1,64}', '{1,8}', 'formats'],
  ['5123456789', '5123456788', 'storages'],
  ['3 of 4', '3 of 5', 'Battery level'],
])('the measure notices when %j becomes %j', (from, to, subject) => {
  expect(compare(PLAYER, PLAYER.replace(from, to))).toEqual([expect.stringMatching(`^${subject}: the dump has`)]);
});

test('the measure notices a storage that the dump does not have', () => {
  expect(compare(without(PLAYER, 'Storage Devices', 'Special dir'), PLAYER)).toHaveLength(1);
});

test('the measure allows for an older libmtp, and for a dump that is cut off', () => {
  const older = PLAYER.replace(/ GROUP \w+| \(\(null\)\)| \(\[.*\)/g, '').replaceAll('4294967295', '-1');
  expect(compare(older, PLAYER)).toEqual([]);
  expect(compare(upTo(PLAYER, '025, 16000'), PLAYER)).toEqual([]);
});
