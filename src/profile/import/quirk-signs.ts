/** What libmtp and libgphoto2 print when they meet a quirk on the wire. Their flags are opinions, and do not count. */
import type { QuirkName } from '../quirk-names.ts';

const SIGNS: readonly (readonly [QuirkName, RegExp])[] = [
  ['duplicate-names', /Duplicate (filename|entry) '/],
  ['junk-header-fields', /detected a broken PTP header/],
  ['objectinfo-64bit-size', /objectsize 64bit detected/],
  ['parent-is-storage-id', /has same id as storage id/],
  ['placeholder-storage-id', /(store_|param1=|StorageID: 0x)feedface/i],
  ['zero-runt-before-response', /detected short response/],
];

export const suggestQuirks = (text: string): string[] =>
  SIGNS.filter(([, sign]) => sign.test(text)).map(
    ([name]) => `The dump shows signs of the quirk ${name}, which is not turned on; --quirk or <Quirks> does that.`,
  );
