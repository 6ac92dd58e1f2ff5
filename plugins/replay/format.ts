/**
 * A recording is a line of JSON for each entry, written as it happens. A `data` line is followed by its bytes and a
 * newline. A transaction's own line comes last, so a file that was cut short holds only whole transactions.
 */
import { type Message, Operation, type Profile } from 'mtpsim/plugin';
import { BLANK_PROFILE } from '../../src/internal.ts';

export const RECORDING_FORMAT = 'mtpsim-recording';
export const RECORDING_VERSION = 1;

/** What a host learns without a transaction. */
export type RecordedDevice = Pick<Profile, 'manufacturer' | 'model' | 'serialNumber' | 'usb'>;

export interface Header {
  readonly format: typeof RECORDING_FORMAT;
  readonly version: number;
  readonly device: RecordedDevice;
}

/** A piece of what the device sent in the transaction `id`. */
export interface DataEntry {
  readonly type: 'data';
  readonly id: number;
  readonly length: number;
}

/** Uploads are matched, never played, so their digest is enough. */
export interface Digest {
  readonly size: number;
  readonly sha256: string;
}

export interface TransactionEntry extends Message {
  readonly type: 'transaction';
  /** Counts the recording's transactions. */
  readonly id: number;
  readonly connection: number;
  readonly received?: Digest | undefined;
  /** The size that the device declared: null if it did not know, and absent with no data phase. */
  readonly announced?: number | null | undefined;
  readonly response: number;
  readonly responseParams: readonly number[];
}

export interface EventEntry extends Message {
  readonly type: 'event';
  /** The `id` of the transaction that had last begun on its connection. */
  readonly after: number;
}

export type Entry = DataEntry | TransactionEntry | EventEntry;

/** The engine follows the session, so that `status` and `event` know of it. All else is answered for it. */
export const SESSION_OPERATIONS: readonly number[] = [Operation.OpenSession, Operation.CloseSession];

/** Quirks act only on the operations that a device has. */
export const recordedProfile = (
  device: RecordedDevice,
  operations: readonly number[],
  quirks: Profile['quirks'],
): Profile => ({
  ...BLANK_PROFILE,
  ...device,
  name: 'recording',
  operations: [...new Set([...SESSION_OPERATIONS, ...operations])],
  quirks,
});
