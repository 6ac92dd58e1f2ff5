/** What happened, as plain JSON. Traces, subscriptions and `device.transactions` all give these. */
import type { View } from '../../protocol/codec.ts';

interface Happening {
  /** Milliseconds since 1970, by the device's clock. */
  readonly time: number;
  /** The device's port on its bus, unless that is 1. */
  readonly device?: number;
  /** The connection's number. */
  readonly connection: number;
  readonly transport: string;
  readonly code: number;
  readonly transactionId: number;
  readonly params: readonly number[];
}

/** A request that has arrived. */
export interface RequestRecord extends Happening {
  readonly type: 'request';
  /** Counts the device's transactions, from 1. */
  readonly sequence: number;
  readonly operation: string;
  /** The object that it is about, inside its store. */
  readonly path?: string | undefined;
}

/** A transaction that is over. */
export interface TransactionRecord extends Omit<RequestRecord, 'type'> {
  readonly type: 'transaction';
  /** Null, as is its code, when none was sent. */
  readonly response: string | null;
  readonly responseCode: number | null;
  readonly responseParams: readonly number[];
  /** The payload that the device received and sent. */
  readonly bytesReceived: number;
  readonly bytesSent: number;
  /** Milliseconds. */
  readonly duration: number;
  /** What plug-ins did to it: fault rules and quirks. */
  readonly injected: readonly string[];
  /** What plug-ins have to say about it, such as the initiator's mistakes. */
  readonly remarks: readonly string[];
}

export interface DecodedRecord extends TransactionRecord {
  /** The parameters, by name. */
  readonly arguments: Readonly<Record<string, View>>;
  /** The fields of its dataset, if it has one that could be decoded. */
  readonly dataset?: View | undefined;
  /** The start of its data phase, in hex. */
  readonly data?: string | undefined;
}

export interface EventRecord extends Happening {
  readonly type: 'event';
  readonly event: string;
  /** Whether it was raised on request, and not by a change. */
  readonly injected: boolean;
}

export interface ChangeRecord {
  readonly kind:
    | 'added'
    | 'removed'
    | 'changed'
    | 'referencesChanged'
    | 'renumbered'
    | 'storeAdded'
    | 'storeRemoved'
    | 'storeChanged'
    | 'storeFull';
  readonly storageId: number;
  /** Absent when the change is to the storage itself. */
  readonly handle?: number;
}
