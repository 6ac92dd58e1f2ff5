import { Operation, Response } from '../protocol/codes.ts';
import { NO_TRANSACTION } from '../protocol/constants.ts';
import { MtpError } from '../protocol/errors.ts';
import type { Data, Message } from '../protocol/messages.ts';
import { type Carrier, type DataSink, LinkError } from './carrier.ts';

export interface TransactOptions {
  /** What to send in the data phase. */
  readonly data?: Data | undefined;
  /** Takes the device's data as it arrives, instead of the outcome holding it all. */
  readonly sink?: DataSink | undefined;
  /** Cancels the transaction, which then ends with the device's response to that. */
  readonly signal?: AbortSignal | undefined;
  /** Default: the next in sequence. */
  readonly transactionId?: number | undefined;
}

export interface Outcome extends Message {
  /** Empty if there was no data phase, or a sink took it. */
  readonly data: Buffer;
}

const MAX_KEPT_EVENTS = 100_000;

/** Transactions and events, with no knowledge of any one operation's data. */
export class Client {
  /** Events that `nextEvent` has not taken, oldest first. */
  readonly events: Message[] = [];
  /** Resolves when the link has ended, from either side. */
  readonly closed: Promise<void>;
  readonly #carrier: Carrier;
  readonly #watchers = new Set<() => void>();
  #turn: Promise<unknown> = Promise.resolve();
  /** 0 outside a session (MTP 1.1 §4.5.3.3). */
  #nextId = 0;
  #isClosed = false;

  constructor(carrier: Carrier) {
    this.#carrier = carrier;
    this.closed = new Promise((resolve) => {
      carrier.listener = {
        event: (event) => {
          if (this.events.push(event) > MAX_KEPT_EVENTS) this.events.splice(0, MAX_KEPT_EVENTS / 2);
          for (const watcher of this.#watchers) watcher();
        },
        closed: () => {
          this.#isClosed = true;
          for (const watcher of this.#watchers) watcher();
          resolve();
        },
      };
    });
  }

  /** Resolves with whatever the device answers. Calls made at once run one after another. */
  transact(code: number, params: readonly number[] = [], options: TransactOptions = {}): Promise<Outcome> {
    const outcome = this.#turn.then(() => this.#transact(code, params, options));
    this.#turn = outcome.catch(() => {});
    return outcome;
  }

  /** As `transact`, but any response other than OK rejects with an MtpError. */
  async request(code: number, params: readonly number[] = [], options: TransactOptions = {}): Promise<Outcome> {
    const outcome = await this.transact(code, params, options);
    if (outcome.code !== Response.OK) throw new MtpError(outcome.code, outcome.params);
    return outcome;
  }

  /** Takes the oldest event with this code, or with any, and waits for one if need be. */
  nextEvent(code?: number): Promise<Message> {
    return new Promise((resolve, reject) => {
      const look = (): void => {
        const index = this.events.findIndex((event) => code === undefined || event.code === code);
        const [event] = index < 0 ? [] : this.events.splice(index, 1);
        if (!event && !this.#isClosed) return;
        this.#watchers.delete(look);
        if (event) resolve(event);
        else reject(new LinkError('the connection was closed'));
      };
      this.#watchers.add(look);
      look();
    });
  }

  /** Drops the link, without closing the session first. */
  close(): Promise<void> {
    return this.#carrier.close();
  }

  async #transact(
    code: number,
    params: readonly number[],
    { data, sink, signal, transactionId }: TransactOptions,
  ): Promise<Outcome> {
    signal?.throwIfAborted();
    const request = { code, params, transactionId: transactionId ?? this.#nextId };
    if (this.#nextId > 0) this.#nextId = (this.#nextId % (NO_TRANSACTION - 1)) + 1;
    const chunks: Buffer[] = [];
    const keep: DataSink = { write: (chunk) => void chunks.push(Buffer.from(chunk)) };
    const response = await this.#carrier.exchange({ request, data, sink: sink ?? keep, signal });

    const isOpen = response.code === Response.OK || response.code === Response.SessionAlreadyOpen;
    if (code === Operation.OpenSession && isOpen) this.#nextId ||= 1;
    if ((code === Operation.CloseSession || code === Operation.ResetDevice) && response.code === Response.OK)
      this.#nextId = 0;
    return { ...response, data: Buffer.concat(chunks) };
  }
}
