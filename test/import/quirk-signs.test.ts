import { expect, test } from 'vitest';
import { importDump } from '../../src/profile/import/import-dump.ts';
import { PLAYER } from './dumps.ts';

function suggested(text: string) {
  const { profile, notes } = importDump(Buffer.from(text), 'dump.txt');
  expect(profile.quirks).toEqual([]);
  return notes.join().match(/(?<=signs of the quirk )[\w-]+/g) ?? [];
}

test("libmtp's flags suggest no quirk", () => {
  expect(suggested(PLAYER.replace(/Device flags: 0x\w+/, 'Device flags: 0xffffffff'))).toEqual([]);
});

test.each([
  ['junk-header-fields', 'ptp2/ptp_usb_getdata: detected a broken PTP header, code field insane'],
  ['zero-runt-before-response', 'ptp_usb_getresp: detected short response of 2 bytes, expect problems!'],
  ['placeholder-storage-id', 'store_feedface:'],
])('suggests %s for what a tool printed on meeting it', (name, line) => {
  expect(suggested(`${line}\n${PLAYER}`)).toEqual([name]);
});
