/** What the parsers share: their shape, and the way from a library's loose values to properties. */
import { parseDateTime } from '../../../protocol/date-time.ts';
import type { Media, Task } from '../jobs.ts';
import { MAX_SAMPLE_SIZE, MAX_TAG_LENGTH } from '../limits.ts';
import { describeSample } from './dimensions.ts';
import { memorySource, type Source } from './source.ts';

export type Parser = (source: Source, task: Task, onProgress: (known: Media) => void) => Promise<Media>;

type Found = readonly (readonly [code: number, value: string | number | undefined])[];

export function mediaOf(found: Found, picture?: Uint8Array): Media {
  const sample = picture?.length && picture.length <= MAX_SAMPLE_SIZE ? picture : undefined;
  const properties = new Map(sample ? describeSample(memorySource(sample)) : []);
  for (const [code, value] of found) {
    if (typeof value === 'number') properties.set(code, value);
    else if (typeof value === 'string' && value !== '') properties.set(code, value.slice(0, MAX_TAG_LENGTH));
  }
  return { properties, sample };
}

export const scaled = (value: unknown, factor = 1): number | undefined =>
  typeof value === 'number' && Number.isFinite(value) ? Math.round(value * factor) : undefined;

/** Reads `2024`, `2024-05-01` and EXIF's `2024:05:01 12:00:00`. */
export function dateOf(value: unknown): string | undefined {
  const [year, month = '01', day = '01', ...time] = String(value).match(/\d+/g) ?? [];
  const text = `${year}${month}${day}T${time.slice(0, 3).join('').padEnd(6, '0')}`;
  return parseDateTime(text) === undefined ? undefined : text;
}
