/**
 * Under `--timing` a transaction waits for its latency, then for the initiator's data, then for the objects that it
 * lists, then for its own data. Data moves in slices, each once its time has passed. Both directions are paced next to
 * the link, so plug-ins and operations see a slow wire and need no knowledge of timing.
 */
import type { Random } from '../../common/random.ts';
import type { Timing } from '../../profile/profile.ts';
import type { Frame } from '../hooks/frames.ts';
import type { Schedule } from './schedule.ts';

const SLICES_PER_SECOND = 100;

export interface DeviceTiming extends Timing {
  /** The source of jitter. */
  readonly random: Random;
}

/** How many bytes move in one step. */
export const sliceSize = (rate: number): number => Math.ceil(rate / SLICES_PER_SECOND);

/** The waits of one transaction. All of them end at once when its signal aborts. */
export class Pace {
  /** Settles when the latency has passed. */
  readonly ready: Promise<void>;
  /** How many objects the operation has listed. */
  listedObjects = 0;
  readonly #timing: Timing;
  readonly #schedule: Schedule;
  readonly #signal: AbortSignal;
  readonly #jitterFactor: number;

  constructor(timing: DeviceTiming, schedule: Schedule, signal: AbortSignal) {
    this.#timing = timing;
    this.#schedule = schedule;
    this.#signal = signal;
    this.#jitterFactor = 1 + (timing.jitter / 100) * (2 * timing.random() - 1);
    schedule.restart();
    this.ready = schedule.wait(timing.latency * this.#jitterFactor, signal);
  }

  /** The slices of a piece of the initiator's data. */
  async *receive(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
    await this.ready;
    yield* this.#slices(bytes, this.#timing.upload);
  }

  /** The frames of the reply, with its data in slices. */
  async *send(frames: AsyncIterable<Frame>): AsyncGenerator<Frame> {
    const { perObject, download } = this.#timing;
    this.#schedule.restart();
    await this.#schedule.wait(this.listedObjects * perObject * this.#jitterFactor, this.#signal);
    for await (const frame of frames) {
      if (frame.kind === 'data' && frame.bytes.length > 0) {
        let remaining = frame.bytes.length;
        for await (const bytes of this.#slices(frame.bytes, download)) {
          remaining -= bytes.length;
          yield { ...frame, bytes, last: frame.last && remaining === 0 };
        }
      } else {
        // Raw bytes are one transfer on USB, so they stay whole.
        if (frame.kind === 'raw') await this.#transfer(frame.bytes, download);
        yield frame;
      }
    }
  }

  async *#slices(bytes: Uint8Array, rate: number): AsyncGenerator<Uint8Array> {
    for (let rest = bytes; rest.length > 0; ) {
      const slice = this.#signal.aborted ? rest : rest.subarray(0, sliceSize(rate));
      rest = rest.subarray(slice.length);
      await this.#transfer(slice, rate);
      yield slice;
    }
  }

  #transfer({ length }: Uint8Array, rate: number): Promise<void> {
    return this.#schedule.wait((length * 1000) / rate, this.#signal);
  }
}
