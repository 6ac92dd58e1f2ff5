import type { Hooks } from '../responder/hooks/hooks.ts';
import type { RequestRecord, TransactionRecord } from '../responder/hooks/records.ts';

export const MAX_HISTORY_RECORDS = 100_000;

/** The latest transactions. Recording starts only when something needs them. */
export class History {
  readonly #hooks: Hooks;
  readonly #active = new Map<number, RequestRecord>();
  #finished: TransactionRecord[] = [];
  /** The transactions that were in progress at the last `clear`. They are not recorded when they finish. */
  readonly #forgotten = new Set<number>();
  #isRecording = false;

  constructor(hooks: Hooks) {
    this.#hooks = hooks;
  }

  /** Oldest first. */
  get finished(): TransactionRecord[] {
    return this.#finished.slice(-MAX_HISTORY_RECORDS);
  }

  /** Those in progress. */
  get active(): RequestRecord[] {
    return [...this.#active.values()];
  }

  record(): void {
    if (this.#isRecording) return;
    this.#isRecording = true;
    this.#hooks.on('request', (record) => this.#active.set(record.sequence, record));
    this.#hooks.on('transaction', (record) => {
      if (this.#forgotten.delete(record.sequence)) return;
      this.#active.delete(record.sequence);
      if (this.#finished.push(record) > MAX_HISTORY_RECORDS * 1.1) this.#finished = this.finished;
    });
  }

  clear(): void {
    this.#finished = [];
    for (const sequence of this.#active.keys()) this.#forgotten.add(sequence);
    this.#active.clear();
  }
}
