/** Finds devices by name, USB ID, words or a pattern. */
import { InputError, type Warn } from '../../common/errors.ts';
import { globMatcher } from '../../common/glob.ts';
import { foldName, printable } from '../../common/text.ts';
import { type Profile, usbId } from '../profile.ts';
import { type Entry, readEntry } from './entries.ts';

const MAX_DEVICES_SUGGESTED = 10;

/** A line of `mtpsim profiles`. */
export interface Listing {
  readonly name: string;
  readonly description: string;
  readonly manufacturer: string;
  readonly model: string;
  readonly usb: string;
  /** The dump that a device of the catalogue was made from. */
  readonly source?: string;
}

export function summaryOf(profile: Profile): Omit<Listing, 'name' | 'source'> {
  const { description, manufacturer, model } = profile;
  return { description, manufacturer, model, usb: usbId(profile) };
}

/** A file that cannot be read is left out, with a warning. */
export const listingsOf = (entries: readonly Entry[], warn: Warn): Listing[] =>
  entries.flatMap((entry) => {
    try {
      const { description, manufacturer, model, usb, source } = readEntry(entry);
      return [{ name: entry.name, description, manufacturer, model, usb, source }];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(error.message);
      return [];
    }
  });

/** `VID:PID` as a listing has it, or undefined if the text is something else. */
export function parseUsbId(text: string): string | undefined {
  const ids = /^(?:0x)?([\da-f]{1,4}):(?:0x)?([\da-f]{1,4})$/.exec(text.toLowerCase())?.slice(1);
  return ids?.map((id) => id.padStart(4, '0')).join(':');
}

export const isPattern = (text: string): boolean => /[*?]/.test(text);

/** A pattern must fit the whole name or USB ID. A plain word may be anywhere in a listing. */
export function matcher(word: string): (listing: Listing) => boolean {
  if (isPattern(word)) {
    const fits = globMatcher(word.toLowerCase());
    return ({ name, usb }) => fits(name) || fits(usb);
  }
  const wanted = parseUsbId(word) ?? foldName(word);
  return ({ name, usb, manufacturer, model, description }) =>
    [name, usb, manufacturer + model, description].some((text) => foldName(text).includes(wanted));
}

/** The devices whose USB ID or model is exactly this. */
export function identifiedBy(text: string, listings: readonly Listing[]): Listing[] {
  const [id, wanted] = [parseUsbId(text), foldName(text)];
  if (id) return listings.filter(({ usb }) => usb === id);
  if (wanted === '') return [];
  return listings.filter(({ manufacturer, model }) => [model, manufacturer + model].map(foldName).includes(wanted));
}

export function tableOf(listings: readonly Listing[]): string[] {
  const width = listings.reduce((widest, { name }) => Math.max(widest, name.length), 0);
  return listings.map(({ name, usb, description }) => printable(`${name.padEnd(width)}  ${usb}  ${description}`));
}

/** The end of a message that offers a choice. */
export function choices(listings: readonly Listing[]): string {
  const lines = tableOf(listings.slice(0, MAX_DEVICES_SUGGESTED));
  const rest = listings.length - lines.length;
  if (rest > 0) lines.push(`and ${rest} more, which \`mtpsim profiles\` lists`);
  return lines.map((line) => `\n  ${line}`).join('');
}
