/** What the server and the page say to each other. They ship together, so none of this is public. */
import type { EventRecord, FaultEffect, ObjectEntry, RequestRecord, TransactionRecord } from 'mtpsim/plugin';

export const MAX_ROWS = 100_000;

export type TraceRecord = TransactionRecord | EventRecord;

/** An object as it is now. Without `now`, it has gone. */
export interface ObjectNews {
  readonly handle: number;
  readonly now?: { readonly parent: number; readonly entry: ObjectEntry };
}

/** How far a tab has read. */
export interface Cursor {
  readonly row: number;
  /** -1 for a tab that has listed nothing yet. */
  readonly change: number;
  /** Counts all that has happened, of any kind. */
  readonly tick: number;
}

export interface News {
  readonly cursor: Cursor;
  /** The number of the oldest row that is kept. */
  readonly oldestRow: number;
  /** They end just before `cursor.row`. */
  readonly rows: readonly TraceRecord[];
  readonly hasMore: boolean;
  /** The transactions in progress. */
  readonly pending: readonly RequestRecord[];
  /** Null when it is simpler to list everything again. */
  readonly objects: readonly ObjectNews[] | null;
}

export type EffectEntry = Omit<FaultEffect, 'prepare'>;

/** The words that the page's lists offer. */
export interface Vocabulary {
  readonly operations: readonly string[];
  readonly responses: readonly string[];
  readonly events: readonly string[];
  readonly effects: readonly EffectEntry[];
  readonly transports: readonly string[];
  /** See `Address`. */
  readonly key: string;
}
