/** The dimensions and duration in the header of an MP4, QuickTime, 3GP or AVI file. music-metadata reads only sound. */
import type { Source } from './source.ts';

export interface Movie {
  readonly width?: number | undefined;
  readonly height?: number | undefined;
  readonly seconds?: number | undefined;
}

/** Where the content of a box lies (ISO/IEC 14496-12). */
interface Box {
  readonly start: number;
  readonly end: number;
}

/** A QuickTime file may start with any of these. */
const FIRST_BOXES = ['ftyp', 'moov', 'mdat', 'wide', 'free', 'skip'];

/** The boxes at a path of types below `parent`. */
function* boxesAt(source: Source, parent: Box, ...[type, ...deeper]: string[]): Generator<Box, undefined> {
  for (let at = parent.start; at + 8 <= parent.end; ) {
    const header = source.read(at, 16);
    // A size of 1 is followed by one of 64 bits, and 0 means all that is left.
    const short = header.readUInt32BE();
    const [headerSize, size] = short === 1 ? [16, Number(header.readBigUInt64BE(8))] : [8, short || parent.end - at];
    if (size < headerSize) return;
    const box = { start: at + headerSize, end: Math.min(at + size, parent.end) };
    if (header.toString('latin1', 4, 8) === type) yield* deeper.length > 0 ? boxesAt(source, box, ...deeper) : [box];
    at += size;
  }
}

/** The start of the first such box's content, which holds every field that is read here. */
function fieldsAt(source: Source, parent: Box, ...path: string[]): Buffer | undefined {
  const [box] = boxesAt(source, parent, ...path);
  return box && source.read(box.start, Math.min(64, box.end - box.start));
}

/** Version 1 of a box has times of 64 bits. All ones means that the duration is unknown. */
function durationAt(fields: Buffer, offset: number): number {
  const bytes = fields.subarray(offset, offset + (fields[0] === 1 ? 8 : 4));
  return bytes.every((byte) => byte === 0xff) ? 0 : bytes.reduce((total, byte) => total * 256 + byte, 0);
}

function secondsOf(source: Source, moov: Box): number | undefined {
  const header = fieldsAt(source, moov, 'mvhd');
  if (!header) return undefined;
  const timescaleAt = header[0] === 1 ? 20 : 12;
  // The header of a fragmented file leaves its fragments out.
  const isFragmented = fieldsAt(source, moov, 'mvex') !== undefined;
  const fragments = fieldsAt(source, moov, 'mvex', 'mehd');
  const duration = isFragmented ? fragments && durationAt(fragments, 4) : durationAt(header, timescaleAt + 4);
  const timescale = header.readUInt32BE(timescaleAt);
  return duration && timescale ? duration / timescale : undefined;
}

function readMp4(source: Source): Movie {
  const [moov] = boxesAt(source, { start: 0, end: source.size }, 'moov');
  if (!moov) return {};
  const video = [...boxesAt(source, moov, 'trak', 'mdia')].find(
    (media) => fieldsAt(source, media, 'hdlr')?.toString('latin1', 8, 12) === 'vide',
  );
  const description = video && fieldsAt(source, video, 'minf', 'stbl', 'stsd');
  return {
    width: description?.readUInt16BE(40),
    height: description?.readUInt16BE(42),
    seconds: secondsOf(source, moov),
  };
}

/** AVIMAINHEADER: microseconds a frame at 0, frames at 16, width at 32, height at 36. */
function readAvi(source: Source): Movie {
  const header = source.read(32, 40);
  const seconds = (header.readUInt32LE(0) * header.readUInt32LE(16)) / 1e6;
  return { width: header.readUInt32LE(32), height: header.readUInt32LE(36), seconds: seconds || undefined };
}

/** Empty for any other format, and for a damaged file. */
export function readMovie(source: Source): Movie {
  const start = source.read(0, 28).toString('latin1');
  try {
    if (/^RIFF.{4}AVI LIST.{4}hdrlavih/s.test(start)) return readAvi(source);
    return FIRST_BOXES.includes(start.slice(4, 8)) ? readMp4(source) : {};
  } catch {
    return {};
  }
}
