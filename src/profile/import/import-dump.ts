/** A pasted dump in, a profile out. */
import { at, InputError } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';
import type { Profile } from '../profile.ts';
import { anonymise } from './anonymise.ts';
import { cleanText, hasGuessedEncoding } from './clean-text.ts';
import type { Dump } from './dump.ts';
import { fillIn } from './fill-in.ts';
import { readGphoto2 } from './gphoto2/read.ts';
import { listedIds, readMtpDetect } from './libmtp/read.ts';
import { suggestQuirks } from './quirk-signs.ts';

export interface ImportOptions {
  /** Which of the devices in the text, counted from 1. */
  readonly device?: number | undefined;
  readonly keepPersonal?: boolean | undefined;
}

export interface Imported {
  readonly profile: Profile;
  /** What the dump lacked, and what was filled in. */
  readonly notes: readonly string[];
  /** The options that would give another result. */
  readonly hints: readonly string[];
}

function whyNoDevice(text: string): string {
  const ids = listedIds(text);
  if (ids) {
    const id = [ids.vendorId, ids.productId].map((each) => each.toString(16).padStart(4, '0')).join(':');
    return `libmtp found ${id} but could not read it; ask for another run, with the device unlocked and no file manager using it`;
  }
  if (text.trim() === '') return 'it is empty';
  if (/No raw devices found|No (MTP )?devices?\b|No camera found|Could not claim/i.test(text))
    return 'the tool reached none; ask for another run, with the device plugged in, unlocked and set to file transfer';
  return 'it should hold the output of `mtp-detect`, or of `gphoto2` with --summary or --debug';
}

function readDevices(text: string): Dump[] {
  const fromLibmtp = readMtpDetect(text);
  return fromLibmtp.length > 0 ? fromLibmtp : readGphoto2(text);
}

/** The cleaned text, and the devices or runs in it, of which there is at least one. */
export function readDumps(bytes: Buffer, file: string): { text: string; dumps: Dump[] } {
  const text = at({ file }, 'this dump', () => cleanText(bytes, file));
  const dumps = at({ file }, 'this dump', () => readDevices(text));
  if (dumps.length === 0) throw new InputError(`there is no device in this dump: ${whyNoDevice(text)}`, { file });
  return { text, dumps };
}

const nameOf = ({ identity }: Dump): string => quote(identity.model ?? 'unnamed');

const MAX_DEVICES_NAMED = 10;

export function importDump(bytes: Buffer, file: string, { device = 1, keepPersonal }: ImportOptions = {}): Imported {
  const { text, dumps } = readDumps(bytes, file);
  const choices = dumps
    .slice(0, MAX_DEVICES_NAMED)
    .map((each, index) => `${index + 1} is ${nameOf(each)}`)
    .join(', ');
  const dump = dumps[device - 1];
  if (!dump) throw new InputError(`there is no device ${device} in this dump; ${choices}`, { file });

  const { profile, notes } = fillIn(dump);
  notes.push(...suggestQuirks(text));
  const hints: string[] = [];
  if (hasGuessedEncoding(bytes))
    notes.push('Lines that are not UTF-8 were read as Windows-1252; if a name looks wrong, save the dump as UTF-8.');
  if (dumps.length > 1) {
    notes.unshift(`The dump holds ${dumps.length} devices or runs, and this is number ${device}.`);
    hints.push(`--device chooses another: ${choices}.`);
  }
  if (keepPersonal) return { profile, notes, hints };
  notes.push('Serial numbers and personal names are made up.');
  hints.push('--keep-personal keeps the real serial numbers and names.');
  return { profile: anonymise(profile), notes, hints };
}
