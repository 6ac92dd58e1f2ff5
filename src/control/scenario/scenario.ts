import type { Place } from '../../common/errors.ts';

/** A line of the user's, which only a running device can check. */
export interface Line {
  readonly text: string;
  readonly place: Place;
}

/** Bytes into a data phase, or a share of it from 0 to 1. */
export type Offset = { readonly bytes: number } | { readonly share: number };

export interface Trigger {
  /** Each is an operation and selectors, as in a fault rule. A transaction counts if it matches any. */
  readonly matches: readonly Line[];
  readonly nth: number;
  /** Before the operation runs, inside its data phase, or once its response has been sent. */
  readonly at: 'request' | 'response' | Offset;
}

interface OnDevice {
  /** Another device on the bus, which the whole step or expectation is about. */
  readonly device?: Line | undefined;
}

/** With no trigger, it counts from the start of the device. */
export interface Step extends OnDevice {
  readonly place: Place;
  readonly trigger: Trigger | undefined;
  /** Commands, and pauses in milliseconds. */
  readonly actions: readonly (Line | number)[];
}

export interface TransactionExpectation extends OnDevice {
  readonly match: Line;
  readonly min: number;
  readonly max: number;
  /** If set, a transaction counts only after one that matches this line. */
  readonly after: Line | undefined;
}

export interface FileExpectation extends OnDevice {
  readonly file: Line;
  readonly exists: boolean;
  readonly size: number | undefined;
  readonly text: string | undefined;
  readonly sha256: string | undefined;
}

export type Expectation = TransactionExpectation | FileExpectation;

/** What a scenario does and asks, apart from the device that it describes. */
export interface Script {
  readonly steps: readonly Step[];
  readonly expectations: readonly Expectation[];
}
