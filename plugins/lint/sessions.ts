import { type Message, NO_TRANSACTION, Operation, Response } from 'mtpsim/plugin';
import type { Step, Watcher } from './step.ts';

export const endsSession = ({ request: { code }, response }: Step): boolean =>
  (code === Operation.CloseSession || code === Operation.ResetDevice) && response?.code === Response.OK;

/** Sessions and transaction IDs. */
export class SessionWatcher implements Watcher {
  /** As far as the initiator has been told. A device may end a session without a word (§4.4.1). */
  #isOpen = false;
  /** Undefined where more than one ID would be right. */
  #nextId: number | undefined;

  /** For when a request did not get as far as the device, and so used up an ID unseen. */
  loseCount(): void {
    this.#nextId = undefined;
  }

  requested(step: Step): void {
    const { request, transaction, signature, complain } = step;
    const { code, transactionId: id, params } = request;
    const isOpen = this.#isOpen || transaction.connection.sessionId !== undefined;
    if (code === Operation.OpenSession && !params[0]) complain('session-id-zero', 'a session cannot have the ID 0');

    if (id === NO_TRANSACTION) complain('transaction-id', 'the ID 0xFFFFFFFF is never valid');
    else if (isOpen) this.#follow(step);
    else if (signature?.needsSession) complain('no-session', 'this operation needs a session, and none is open');
    else if (id !== 0) complain('transaction-id', `the ID is ${id}, but outside a session it must be 0`, '4.5.3.3');
  }

  answered(step: Step, { code }: Message): void {
    if (endsSession(step)) this.#isOpen = false;
    if (step.request.code !== Operation.OpenSession) return;
    if (step.verdict === Response.SessionAlreadyOpen)
      step.complain('session-left-open', 'a session is open already; close each one when you are done with it');
    if (code !== Response.OK && code !== Response.SessionAlreadyOpen) return;
    this.#isOpen = true;
    this.#nextId = code === Response.OK && step.request.transactionId === 0 ? 1 : undefined;
  }

  #follow({ request: { code, transactionId: id }, transaction, complain }: Step): void {
    // USB has no connections, so this may be a new program that knows nothing of the open session.
    const mayBeNew = transaction.connection.packetSize !== undefined && code === Operation.GetDeviceInfo;
    if (id === 0 && (code === Operation.OpenSession || mayBeNew)) return;
    if (id === 0 || id !== (this.#nextId ?? id))
      complain('transaction-id', `the ID is ${id}, but ${this.#nextId ?? 'one above 0'} was due`);
    this.#nextId = (id % (NO_TRANSACTION - 1)) + 1;
  }
}
