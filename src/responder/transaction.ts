import type { Data, Message } from '../protocol/messages.ts';
import type { Connection } from './connection.ts';

/** One request, on its way through the device. */
export class Transaction implements Message {
  readonly connection: Connection;
  readonly code: number;
  readonly transactionId: number;
  params: readonly number[];
  /** What the initiator sends. */
  data: Data | undefined;
  /** Aborts when the initiator cancels or the link ends. It outlives the transaction, so remove your listeners. */
  readonly signal: AbortSignal;
  #afterwards: (() => void)[] | undefined;

  constructor(connection: Connection, request: Message, data: Data | undefined, signal: AbortSignal) {
    this.connection = connection;
    this.code = request.code;
    this.transactionId = request.transactionId;
    this.params = request.params;
    this.data = data;
    this.signal = signal;
  }

  /** Runs `action` once the response has been sent. */
  afterwards(action: () => void): void {
    this.#afterwards ??= [];
    this.#afterwards.push(action);
  }

  finish(): void {
    for (const action of this.#afterwards ?? []) action();
  }
}
