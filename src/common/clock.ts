import { setTimeout } from 'node:timers/promises';

/** The device's only source of time, so that a test can supply its own. */
export interface Clock {
  /** Milliseconds since 1970, with a fraction. */
  now(): number;
  /** Rejects when the signal aborts. */
  sleep(milliseconds: number, signal: AbortSignal): Promise<void>;
}

/** Node fires a longer timer at once. */
const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => performance.timeOrigin + performance.now(),
  async sleep(milliseconds, signal) {
    let left = milliseconds;
    do {
      await setTimeout(Math.min(left, MAX_TIMER_MILLISECONDS), undefined, { signal });
      left -= MAX_TIMER_MILLISECONDS;
    } while (left > 0);
  },
};
