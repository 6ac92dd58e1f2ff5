/** The <Timing> element. */
import { parseDuration } from '../../../common/duration.ts';
import { InputError } from '../../../common/errors.ts';
import { parseInteger, parseSize } from '../../../common/parse.ts';
import type { Profile } from '../../profile.ts';
import type { XmlElement } from '../element.ts';

function parseRate(text: string): number {
  const rate = parseSize(text.trim().replace(/\/s$/i, ''));
  if (rate === 0) throw new InputError('is 0, so no data would move; write it like 40MB/s');
  return rate;
}

/** Rounds to microseconds, so that the writer's number needs no exponent. */
const parseTime = (text: string): number => Math.round(parseDuration(text) * 1000) / 1000;

const parsePercentage = (text: string): number => parseInteger(text.trim().replace(/\s*%$/, ''), 0, 100);

export function readTiming(element: XmlElement | undefined, base: Profile['timing']): Profile['timing'] {
  if (!element) return base;
  return {
    download: element.optional('download', parseRate) ?? base?.download,
    upload: element.optional('upload', parseRate) ?? base?.upload,
    latency: element.optional('latency', parseTime) ?? base?.latency,
    perObject: element.optional('perObject', parseTime) ?? base?.perObject,
    jitter: element.optional('jitter', parsePercentage) ?? base?.jitter,
  };
}
