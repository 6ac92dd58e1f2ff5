/** What one file may cost. */
export interface Limits {
  /** Processor time, which a busy machine does not use up. */
  readonly cpuMilliseconds: number;
  /** Time on the clock, for a parser or a disk that waits without computing. */
  readonly elapsedMilliseconds: number;
  /** The worker's resident memory, inside the JavaScript heap or not. */
  readonly memoryBytes: number;
}

export const PARSER_LIMITS: Limits = {
  cpuMilliseconds: 3000,
  elapsedMilliseconds: 30_000,
  memoryBytes: 512 * 2 ** 20,
};

export const MAX_WORKERS = 4;

/** These two bound what a file can make the device itself hold. */
export const MAX_SAMPLE_SIZE = 16 * 2 ** 20;
export const MAX_TAG_LENGTH = 65_535;
