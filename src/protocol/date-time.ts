/** MTP 1.1 §3.2.5. As on real devices, a time without a zone is local time. */

/** libmtp's tools leave out the seconds of a release date, as in `19990101T0000.0`, so that is read too. */
const DATE_TIME =
  /^(\d{4})(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])T([01]\d|2[0-3])([0-5]\d)([0-5]\d|(?=\.))(\.\d)?(Z|[+-](?:[01]\d|2[0-3])[0-5]\d)?$/;

const twoDigits = (value: number): string => (value < 10 ? `0${value}` : String(value));

/** An object's dates are often one time, and so are those of its neighbours. */
let last = { second: Number.NaN, zone: 0, text: '' };

/** A time that four digits of year cannot express becomes the empty string. */
export function formatDateTime(milliseconds: number): string {
  const time = new Date(milliseconds);
  const second = Math.floor(time.getTime() / 1000);
  const zone = time.getTimezoneOffset();
  if (second !== last.second || zone !== last.zone) last = { second, zone, text: localText(time) };
  return last.text;
}

function localText(time: Date): string {
  const year = time.getFullYear();
  if (!(year >= 0 && year <= 9999)) return '';
  const date = String(year).padStart(4, '0') + twoDigits(time.getMonth() + 1) + twoDigits(time.getDate());
  return `${date}T${twoDigits(time.getHours())}${twoDigits(time.getMinutes())}${twoDigits(time.getSeconds())}`;
}

/** Milliseconds since 1970, or undefined for text that is not a real date. */
export function parseDateTime(text: string): number | undefined {
  const match = DATE_TIME.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hours, minutes, seconds, tenths = '', zone = ''] = match;
  const date = `${year}-${month}-${day}`;
  if (new Date(`${date}T00:00Z`).getUTCDate() !== Number(day)) return undefined;
  return Date.parse(`${date}T${hours}:${minutes}:${seconds || '00'}${tenths}${zone.replace(/(?=\d\d$)/, ':')}`);
}
