import type { Clock } from '../../common/clock.ts';

/** How much of the gap between two waits is made up for. After a long one, such as a fault's, no burst may follow. */
const MAX_GAP_MILLISECONDS = 50;

/** How far the schedule may fall behind, on a busy machine or with a slow initiator, and still catch up. */
const MAX_LATENESS_MILLISECONDS = 500;

/** How much of a timer's lateness is deducted after a restart. Waits shorter than a timer's tick then average out. */
const MAX_CARRIED_MILLISECONDS = 2;

/** A series of waits. Each counts from when the previous one was due, so the delays of late timers do not add up. */
export class Schedule {
  readonly #clock: Clock;
  #due = 0;
  #lateness = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The time since the last wait does not count towards the next. */
  restart(): void {
    this.#lateness = Math.min(this.#lateness, MAX_CARRIED_MILLISECONDS);
    this.#due = this.#clock.now() - this.#lateness;
  }

  /** Ends early, with no error, when the signal aborts. */
  async wait(milliseconds: number, signal: AbortSignal): Promise<void> {
    const now = this.#clock.now();
    const maxLateness = Math.min(this.#lateness + MAX_GAP_MILLISECONDS, MAX_LATENESS_MILLISECONDS);
    this.#due = Math.max(this.#due, now - maxLateness) + milliseconds;
    // Node cuts the fraction off a timer's delay.
    if (this.#due > now && !signal.aborted) await this.#clock.sleep(Math.ceil(this.#due - now), signal).catch(() => {});
    this.#lateness = Math.max(0, this.#clock.now() - this.#due);
  }
}
