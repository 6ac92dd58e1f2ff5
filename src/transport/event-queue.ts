import { Event } from '../protocol/codes.ts';
import { NO_TRANSACTION } from '../protocol/constants.ts';
import type { Message } from '../protocol/messages.ts';

export const MAX_QUEUED_EVENTS = 16_384;

/**
 * Events that their initiator has not taken yet. Past the limit they are lost, and one UnreportedStatus tells the
 * initiator to read everything afresh (MTP 1.1 §G.2.15).
 */
export class EventQueue {
  #events: Message[] = [];

  push(event: Message): void {
    if (this.#events.length < MAX_QUEUED_EVENTS) this.#events.push(event);
    else if (this.#events.at(-1)?.code !== Event.UnreportedStatus) {
      this.#events.push({ code: Event.UnreportedStatus, transactionId: NO_TRANSACTION, params: [] });
    }
  }

  shift(): Message | undefined {
    return this.#events.shift();
  }

  clear(): void {
    this.#events = [];
  }
}
