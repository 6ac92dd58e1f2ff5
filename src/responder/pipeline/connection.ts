import { setMaxListeners } from 'node:events';
import { Response } from '../../protocol/codes.ts';
import { NO_TRANSACTION } from '../../protocol/constants.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Message } from '../../protocol/messages.ts';
import type { UsbPort } from '../hooks/plugin-types.ts';
import type { ConnectionContext } from '../operations/context.ts';
import { Session } from '../session.ts';
import { Pace } from '../timing/pace.ts';
import { Schedule } from '../timing/schedule.ts';
import type { IncomingData } from './incoming-data.ts';
import type { Link } from './link.ts';
import type { PipelineDevice } from './pipeline-device.ts';
import { requireMessage } from './reply.ts';
import { serve } from './serving.ts';
import { Transaction } from './transaction.ts';

interface Running {
  readonly transaction: Transaction;
  readonly incoming: IncomingData | undefined;
  done?: Promise<void>;
  isAbandoned?: boolean;
}

/** One initiator's link to the device, with at most one session and one transaction at a time. */
export class Connection implements ConnectionContext {
  readonly id: number;
  readonly link: Link;
  session: Session | undefined;
  readonly #device: PipelineDevice;
  /** Replaced only after it has aborted, since making one costs as much as a small transaction. */
  #controller = new AbortController();
  #running: Running | undefined;
  readonly #schedule: Schedule;
  readonly #closing = new AbortController();

  constructor(id: number, device: PipelineDevice, link: Link) {
    this.id = id;
    this.#device = device;
    this.link = link;
    this.#schedule = new Schedule(device.clock);
    // Each plug-in that handles a transaction may add a listener.
    setMaxListeners(0, this.closed);
  }

  get transport(): string {
    return this.link.transport;
  }

  get peer(): string {
    return this.link.peer;
  }

  get packetSize(): number | undefined {
    return this.link.packetSize;
  }

  get port(): UsbPort | undefined {
    return this.link.port;
  }

  get sessionId(): number | undefined {
    return this.session?.id;
  }

  /** Aborts when the link has gone. */
  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  /** Carries a request through to its response. Wait for the result, which never rejects, before the next. */
  transact(request: Message, incoming?: IncomingData): Promise<void> {
    const transaction = new Transaction(this.#device, this, request, incoming, this.#controller.signal);
    const { timing } = this.#device;
    if (timing) {
      transaction.pace = new Pace(timing, this.#schedule, transaction.signal);
      incoming?.follow(transaction.pace);
    }
    const running: Running = { transaction, incoming };
    this.#running = running;
    running.done = serve(transaction, incoming, { link: this.link, isMute: () => running.isAbandoned === true }).then(
      () => {
        this.#running = undefined;
        if (transaction.signal.aborted) this.#controller = new AbortController();
        for (const action of transaction.actions) action();
      },
    );
    return running.done;
  }

  /** Reports a request that the initiator cancelled before it became a transaction. */
  withdraw(request: Message): void {
    for (const extension of this.#device.extensions.all)
      extension.onResponse?.(request, Response.TransactionCancelled, this);
  }

  /** The initiator cancels the transaction in progress, which ends with Transaction_Cancelled. */
  cancel(): void {
    if (this.#running && !this.#controller.signal.aborted) this.#device.hooks.emit('cancel', this.#running.transaction);
    this.#abort();
  }

  /** Ends the transaction in progress with no response. */
  abandon(): void {
    if (this.#running) this.#running.isAbandoned = true;
    this.#abort();
  }

  /** MTP 1.1 §4.8: only an open session gets events, and only those that DeviceInfo lists. */
  notify(code: number, params: readonly number[] = [], transactionId = NO_TRANSACTION): void {
    if (!this.session || !this.#device.listsEvent(code)) return;
    let event: Message | null = { code, transactionId, params };
    for (const filter of this.#device.hooks.eventFilters.items) event &&= filter(event, this);
    if (event) this.#deliver(event, false);
  }

  sendEvent(code: number, params: readonly number[] = [], transactionId = NO_TRANSACTION): void {
    this.#deliver(requireMessage({ code, transactionId, params }, 3), true);
  }

  openSession(id: number): void {
    this.session = new Session(id, this.#device.warn);
  }

  endSession(): void {
    const { session } = this;
    this.session = undefined;
    // The session's files stay open until the transaction that may be writing to them is over.
    if (this.#running) this.#running.transaction.afterwards(() => session?.end());
    else session?.end();
  }

  stall(): void {
    this.link.stall?.();
  }

  disconnect(): void {
    void this.drop();
  }

  /** For the transport to call when the link has gone. */
  async close(): Promise<void> {
    this.#closing.abort(new MtpError(Response.TransactionCancelled));
    this.abandon();
    await this.#running?.done;
    this.endSession();
    this.#device.forget(this);
  }

  /** Ends the link from the device's side. */
  drop(): Promise<void> {
    if (!this.closed.aborted) this.link.drop();
    return this.close();
  }

  #abort(): void {
    if (!this.#running) return;
    const reason = new MtpError(Response.TransactionCancelled);
    this.#controller.abort(reason);
    this.#running.incoming?.abort(reason);
  }

  #deliver(event: Message, injected: boolean): void {
    if (this.closed.aborted) return;
    const { hooks, clock, names } = this.#device;
    this.link.sendEvent(event);
    if (!hooks.has('event')) return;
    const { id: connection, transport } = this;
    hooks.emit('event', {
      type: 'event',
      time: Math.floor(clock.now()),
      ...this.#device.recordedAs,
      connection,
      transport,
      event: names.events.name(event.code),
      ...event,
      injected,
    });
  }
}
