/** Both tools name formats in places where they give no code. These are the names that they use. */
import { formatCodes } from '../../protocol/codes.ts';

// biome-ignore format: a table
const GPHOTO2: Readonly<Record<string, number>> = {
  'Undefined Type': 0x3000, 'Association/Directory': 0x3001, 'MS Wave': 0x3008, 'MS AVI': 0x300a,
  'Apple Quicktime': 0x300d, 'Defined Type': 0x3800, JPEG: 0x3801, 'TIFF EP': 0x3802, TIFF_IT: 0x380e, JP2: 0x380f,
  JPX: 0x3810, DNG: 0x3811, M3U: 0xb002, CRW: 0xb101, ARW: 0xb101, RAF: 0xb103, MPO: 0xb301, 'Media Card': 0xb211,
  'Media Card Group': 0xb212, Encounter: 0xb213, 'Encounter Box': 0xb214, M4A: 0xb215, Firmware: 0xb802,
  'Audible.com Codec': 0xb904, 'Samsung Playlist': 0xb909, MP4: 0xb982, MP2: 0xb983, '3GP': 0xb984,
  'Microsoft Excel Spreadsheet (.xls)': 0xba85, 'Microsoft Powerpoint (.ppt)': 0xba86, 'Undefined Calendar Item': 0xbe00,
  'Abstract Calendar Item': 0xbe01, vCalendar1: 0xbe02, vCalendar2: 0xbe03, 'Undefined Windows Executable': 0xbe80,
  'Media Cast': 0xbe81, Section: 0xbe82,
};

/** A format without a name is "Unknown(b103)", in the user's language. The rest have the specification's names. */
export function gphoto2Format(name: string): number | undefined {
  const digits = /^\S+ ?\(([\da-f]{4})\)$/.exec(name)?.[1];
  return Object.hasOwn(GPHOTO2, name) ? GPHOTO2[name] : formatCodes.find(digits ?? name);
}

/** libmtp's "file types", each by a part of its description that no earlier entry has. */
// biome-ignore format: a table
const LIBMTP: readonly (readonly [part: string, code: number])[] = [
  ['Folder', 0x3001], ['MediaCard', 0xb211], ['WAVE', 0x3008], ['Layer 3', 0x3009], ['Layer 2', 0xb983],
  ['Media Audio', 0xb901], ['Ogg', 0xb902], ['FLAC', 0xb906], ['AAC', 0xb903], ['Audio+Video', 0xb982],
  ['Part 14', 0xb215], ['Audible', 0xb904], ['Undefined audio', 0xb900], ['Media Video', 0xb981],
  ['Interleave', 0x300a], ['MPEG video', 0x300b], ['Advanced Systems', 0x300c], ['Quicktime', 0x300d],
  ['Undefined video', 0xb980], ['JPEG', 0x3801], ['JP2', 0x380f], ['JPX', 0x3810], ['JFIF', 0x3808], ['TIFF', 0x380d],
  ['BMP', 0x3804], ['GIF', 0x3807], ['PICT', 0x380a], ['Portable Network', 0x380b], ['Image Format', 0xb881],
  ['VCalendar version 1', 0xbe02], ['VCalendar version 2', 0xbe03], ['VCard version 2', 0xbb82],
  ['VCard version 3', 0xbb83], ['executable', 0xbe80], ['Text file', 0x3004], ['HTML file', 0x3005],
  ['XML file', 0xba82], ['DOC file', 0xba83], ['XLS file', 0xba85], ['PPT file', 0xba86], ['MHT file', 0xba84],
  ['Firmware', 0xb802], ['Abstract Album', 0xba03], ['Abstract Playlist', 0xba05], ['Undefined filetype', 0x3000],
];

export const libmtpFormat = (description: string): number | undefined =>
  LIBMTP.find(([part]) => description.includes(part))?.[1];
