/** Cuts mtp-detect's output into devices and sections. Neither line breaks nor indents are trusted. */

import { replace } from '../../../common/long-text.ts';
import { MAX_STRING_LENGTH } from '../../../protocol/codec.ts';
import { blocksIn } from '../limits.ts';

const TITLES = {
  usb: 'USB low-level info:',
  identity: 'Device info:',
  operations: 'Supported operations:',
  events: 'Events supported:',
  deviceProperties: 'Device Properties Supported:',
  formats: 'Playable File \\(Object\\) Types(?: and Object Properties)? Supported:',
  storages: 'Storage Devices:',
  folders: 'Special directories:',
  values: 'MTP-specific device properties:',
  fileTypes: 'libmtp supported \\(playable\\) filetypes:',
} as const;

type SectionName = keyof typeof TITLES;
export type Sections = Partial<Record<SectionName, string>>;

const NAMES = Object.keys(TITLES) as SectionName[];

/** What follows a section without being one: the XML fragments, another run, another tool. */
const ENDINGS = [
  'Secure Time:\\s+<',
  'Device Certificate:',
  '(?:Device description )?WMP[Ii]nfo\\.xml',
  'default-capabilities\\.xml',
  '\\bOK\\.',
  'libmtp version:',
  'Listing raw device',
  'Attempting to connect',
  'Device Descriptor:',
  'Bus \\d{3} Device \\d{3}:',
  '^```',
];

const BOUNDARY = new RegExp(
  [...NAMES.map((name) => `(?<${name}>${TITLES[name]})`), ...ENDINGS].join('|').replaceAll(' ', '\\s+'),
  'gm',
);

/**
 * Standard error is not buffered and standard output is, so in a file these can land in the middle of a word. Taking
 * one out together with its line end joins the halves again.
 */
const MESSAGES = [
  'Error \\d+: ',
  'ERROR: Could not',
  '(?:Error: )?Unable to open (?:~|raw device)',
  'LIBMTP (?:PANIC|WARNING|ERROR|libusb)',
  'PTP_ERROR_IO: ',
  'PTP: (?:Opening|Closing|I/O|request|reading|sequence)',
  'ignoring (?:lib)?usb_claim_interface',
  '(?:inep|outep): usb_',
  'usb_(?:claim_interface|clear_halt)\\(\\)',
  'Clearing stall on ',
  'libusb(?:: | couldn| requires)',
  'Device \\d+ \\(VID=',
  'Please report this VID/PID',
  'Potential MTP Device with',
  'Android device detected',
  'Reading in zero packet',
  'object [\\da-f]+ has parent',
];

/** A message that has no line end runs into the next title, which has to stay. */
const NOISE = new RegExp(
  `(?:${MESSAGES.join('|')})[^\\n]{0,1000}?(?:\\n|$|(?=${Object.values(TITLES).join('|')}))`,
  'g',
);

const HEX_DUMP_LINE = /^[ \t]*[\da-f]{4}:(?: [\da-f]{2,4}\b){4}.*\n/gm;

/** One entry for each time that a device was printed. */
export function splitSections(source: string): Sections[] {
  const text = replace(replace(source, NOISE, ''), HEX_DUMP_LINE, '');
  const devices: Sections[] = [];
  for (const { head, body } of blocksIn(text, BOUNDARY)) {
    const name = NAMES.find((each) => head.groups?.[each]);
    if (!name) continue;
    const current = devices.at(-1);
    const startsAgain = name === 'usb' ? current?.operations !== undefined : false;
    if (current && !startsAgain && current[name] === undefined) current[name] = body;
    else devices.push({ [name]: body });
  }
  return devices;
}

/** A list of extensions has spaces only after its colons and semicolons, so any other break was made within a word. */
const rejoin = (start: string, rest: string): string =>
  /^[\w-]+\.[\w./-]+: ?\d/.test(start) && !/[:;]$/.test(start) ? start + rest : `${start} ${rest}`;

/**
 * The text after each label, up to the next label. A value that was wrapped is joined again; the last one ends with its
 * line, since anything may follow it, unless `wraps` says that the next line looks like more of it.
 */
export function readFields<const Label extends string>(
  text: string,
  labels: readonly Label[],
  wraps?: RegExp,
): Partial<Record<Label, string>> {
  const anyLabel = new RegExp(`(${labels.join('|').replaceAll(' ', '\\s+')}): ?`, 'g');
  const blocks = blocksIn(text, anyLabel);
  const fields: Partial<Record<Label, string>> = {};
  for (const [index, { head, body }] of blocks.entries()) {
    const label = head[1]?.replace(/\s+/g, ' ') as Label;
    const [first = '', ...rest] = body.split('\n');
    const isLast = index + 1 === blocks.length;
    const more = rest.map((line) => line.trim()).filter((line) => line && (!isLast || wraps?.test(line)));
    const isWholeLine = rest.length > 0 && more.length === 0;
    fields[label] ??= isWholeLine ? first : more.slice(0, MAX_STRING_LENGTH).reduce(rejoin, first.trim()).trim();
  }
  return fields;
}
