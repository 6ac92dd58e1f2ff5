import type { View } from 'mtpsim/plugin';

/** Escapes what would hide or reorder a name's characters. */
export const visible = (text: string): string =>
  text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const hex = (value: number, digits: number): string =>
  `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;

/** Handles and counts read best in decimal, IDs and codes in hex. */
export const paramsText = (values: readonly number[]): string =>
  values.map((value) => (value < 0x1000 ? String(value) : hex(value, value > 0xffff ? 8 : 4))).join(', ');

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];

export function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${UNITS[power]}`;
}

export const durationText = (milliseconds: number): string =>
  milliseconds < 1000
    ? `${milliseconds.toFixed(milliseconds < 100 ? 1 : 0)} ms`
    : `${(milliseconds / 1000).toFixed(2)} s`;

export function timeText(milliseconds: number): string {
  const time = new Date(milliseconds);
  const clock = [time.getHours(), time.getMinutes(), time.getSeconds()].map((part) => String(part).padStart(2, '0'));
  return `${clock.join(':')}.${String(time.getMilliseconds()).padStart(3, '0')}`;
}

/** From an MTP DateTime. */
export const dateText = (text: string): string => text.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d).*/, '$1-$2-$3 $4:$5');

export const isList = (view: View): view is readonly View[] => Array.isArray(view);

/** On one line. */
export function viewText(view: View): string {
  if (view === null || typeof view !== 'object') return visible(String(view ?? ''));
  if (isList(view)) return view.map(viewText).join(', ');
  return Object.entries(view)
    .map(([name, value]) => `${name}=${viewText(value)}`)
    .join(' ');
}

/** A property's value. Those that are codes read best in hex. */
export function propertyText(property: string, value: View): string {
  if (typeof value !== 'number') return viewText(value);
  return property === 'StorageID' ? hex(value, 8) : property.endsWith('Format') ? hex(value, 4) : String(value);
}
