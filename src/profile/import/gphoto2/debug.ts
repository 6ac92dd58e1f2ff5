/** What `gphoto2 --debug` logs of DeviceInfo and of the USB device. */

import type { UsbIdentity } from '../../profile.ts';
import type { DumpedIdentity } from '../dump.ts';
import { entriesIn } from '../limits.ts';
import { hexNumber } from '../printed.ts';
import { readIdentity } from './identity.ts';

export interface DebugBlock {
  readonly identity: DumpedIdentity;
  readonly operations: number[] | undefined;
  readonly events: number[] | undefined;
  readonly deviceProperties: number[] | undefined;
}

/** A code on a line of its own, perhaps with a name or a remark. */
const CODE_LINE = /^\s*0x([\da-f]{4})\b/i;
const OPERATIONS = /Supported operations:/i;

/** The codes under a title. People write remarks between them, so only another title or part ends the list. */
function codesUnder(text: string, title: RegExp): number[] | undefined {
  const start = text.search(title);
  if (start < 0) return undefined;
  const codes: number[] = [];
  let strayLines = 0;
  for (const line of text.slice(start).split('\n').slice(1)) {
    const digits = CODE_LINE.exec(line)?.[1];
    if (digits) codes.push(hexNumber(digits));
    if (digits || line.trim()) strayLines = digits ? 0 : strayLines + 1;
    if (!digits && (strayLines > 2 || /:\s*$|^\s*\/main\//.test(line))) break;
  }
  return codes;
}

/** libgphoto2 logs DeviceInfo again after rewriting it, so the first block is the nearest to what the device sent. */
export function readDebugBlock(text: string): DebugBlock | undefined {
  const operations = text.search(OPERATIONS);
  if (operations < 0) return undefined;
  const head = text.slice(0, operations).split('\n').slice(-12).join('\n');
  const [, lists = ''] = text.slice(operations).split(OPERATIONS, 2);
  return {
    identity: readIdentity(head.split(/Device info:/i).at(-1) ?? ''),
    operations: codesUnder(text, OPERATIONS),
    events: codesUnder(lists, /Events Supported:/i),
    deviceProperties: codesUnder(lists, /Device Properties Supported:/i),
  };
}

const USB_IDS = [
  /Found '.*' \(0x([\da-f]{1,4}), ?0x([\da-f]{1,4})\)/i,
  /\(vendor 0x([\da-f]{1,4}), product 0x([\da-f]{1,4})\)\.* found/i,
  /\b(?:vendor|VID)(?: ?id)?[ :=]+(?:0x)?([\da-f]{4})\b[,;\s]+(?:and )?(?:product|PID)(?: ?id)?[ :=]+(?:0x)?([\da-f]{4})\b(?!\))/i,
];

/** A line of `lsusb`, or of someone's own words. */
const LISTED_ID = /\b(?:ID|USB|usbid):? +(?:0x)?([\da-f]{4}) ?[:/] ?(?:0x)?([\da-f]{4})\b(.*)/gi;

export function readUsbIds(text: string, maker = ''): Partial<UsbIdentity> {
  const listed = entriesIn(text, LISTED_ID);
  const brand = /\w+/.exec(maker)?.[0].toLowerCase();
  const [, vendor, product] =
    USB_IDS.map((pattern) => pattern.exec(text)).find(Boolean) ??
    (listed.length === 1 ? listed[0] : listed.find(([line]) => brand && line.toLowerCase().includes(brand))) ??
    [];
  return vendor && product ? { vendorId: hexNumber(vendor), productId: hexNumber(product) } : {};
}
