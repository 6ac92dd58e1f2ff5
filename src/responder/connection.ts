import { Response } from '../protocol/codes.ts';
import { NO_TRANSACTION } from '../protocol/constants.ts';
import { MtpError } from '../protocol/errors.ts';
import type { Message } from '../protocol/messages.ts';
import { dispatch, replyToError } from './dispatch.ts';
import type { IncomingData } from './incoming-data.ts';
import type { Link } from './link.ts';
import { framesOf, type Reply, streamFrames } from './reply.ts';
import type { Responder } from './responder.ts';
import type { Session } from './session.ts';
import { Transaction } from './transaction.ts';

/** One initiator's link to the device, with at most one session and one transaction at a time. */
export class Connection {
  /** Counts from 1, in the order of arrival. */
  readonly id: number;
  readonly responder: Responder;
  readonly link: Link;
  session: Session | undefined;
  /** Replaced only after it has aborted, since making one costs as much as a small transaction. */
  #controller = new AbortController();
  #incoming: IncomingData | undefined;
  #running: Promise<void> | undefined;
  #isClosed = false;

  constructor(id: number, responder: Responder, link: Link) {
    this.id = id;
    this.responder = responder;
    this.link = link;
  }

  /** Carries a request through to its response. Wait for the result, which never rejects, before the next. */
  transact(request: Message, incoming?: IncomingData): Promise<void> {
    this.#running = this.#serve(request, incoming);
    return this.#running;
  }

  /** Ends the transaction in progress, if there is one, with Transaction_Cancelled. */
  cancel(): void {
    if (!this.#running) return;
    const reason = new MtpError(Response.TransactionCancelled);
    this.#controller.abort(reason);
    this.#incoming?.abort(reason);
  }

  /** §4.8: only an open session gets events, and only those that DeviceInfo lists. */
  notify(code: number, params: readonly number[] = [], transactionId = NO_TRANSACTION): void {
    if (this.session && this.responder.profile.events.includes(code))
      this.link.sendEvent({ code, transactionId, params });
  }

  endSession(): void {
    const { session } = this;
    this.session = undefined;
    // Its files stay open until the transaction that may be writing to them is over.
    if (this.#running) void this.#running.then(() => session?.end());
    else session?.end();
  }

  /** For the transport to call when the link has gone. */
  async close(): Promise<void> {
    if (!this.#isClosed) {
      this.#isClosed = true;
      this.cancel();
      this.endSession();
    }
    await this.#running;
    this.responder.forget(this);
  }

  /** Ends the link from the device's side. */
  drop(): Promise<void> {
    this.link.drop();
    return this.close();
  }

  async #serve(request: Message, incoming: IncomingData | undefined): Promise<void> {
    const { signal } = this.#controller;
    const transaction = new Transaction(this, request, incoming, signal);
    this.#incoming = incoming;
    let reply: Reply;
    try {
      reply = await dispatch(transaction);
    } catch (error) {
      reply = await replyToError(transaction, error);
    }
    if (incoming) await incoming.drain();
    if (signal.aborted && reply.code !== Response.OK) reply = { code: Response.TransactionCancelled };

    const { data } = reply;
    if (!data || data instanceof Uint8Array) {
      await this.link.send(framesOf(request, reply, data));
    } else {
      const toReply = (error: unknown): Reply => replyToError(transaction, error);
      for await (const frame of streamFrames(request, reply, data, signal, toReply)) await this.link.send([frame]);
    }

    this.#incoming = undefined;
    this.#running = undefined;
    if (signal.aborted) this.#controller = new AbortController();
    transaction.finish();
  }
}
