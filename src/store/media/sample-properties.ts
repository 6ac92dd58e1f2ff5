import { Format, ObjectProperty } from '../../protocol/codes.ts';
import type { Properties } from './jobs.ts';

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly format?: number | undefined;
}

/** The properties that follow from a representative sample (MTP 1.1 §5.3.2.8). */
export const sampleProperties = (size: number, picture?: Picture): Properties =>
  new Map([
    [ObjectProperty.RepresentativeSampleFormat, size > 0 ? (picture?.format ?? Format.Undefined) : 0],
    [ObjectProperty.RepresentativeSampleSize, size],
    [ObjectProperty.RepresentativeSampleWidth, picture?.width ?? 0],
    [ObjectProperty.RepresentativeSampleHeight, picture?.height ?? 0],
  ]);
