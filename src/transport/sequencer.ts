import type { Message } from '../protocol/messages.ts';
import { type Action, type Input, type Phase, transition, type Violation } from '../protocol/phases.ts';
import type { IncomingData } from '../responder/pipeline/incoming-data.ts';

export interface SequencerLink<Request> {
  /** The request is next to run. The link calls `expectData` or `expectNoData`, now or once it knows which. */
  accept(request: Request): void;
  /** Settles when the transaction is over. */
  transact(request: Request, incoming: IncomingData | undefined): Promise<void>;
  withdrawn(request: Request): void;
  /** A transaction is over, and the next may have begun. */
  resume(): void;
}

/** Runs one link's transactions through the table of phases, and holds the requests that the phases are about. */
export class Sequencer<Request extends Message> {
  phase: Phase = 'idle';
  /** The request that has arrived but whose transaction has not begun. */
  waiting: Request | undefined;
  running: Request | undefined;
  readonly #link: SequencerLink<Request>;
  #incoming: IncomingData | undefined;

  constructor(link: SequencerLink<Request>) {
    this.#link = link;
  }

  /** The data phase of the transaction in progress. */
  get incoming(): IncomingData | undefined {
    return this.#incoming;
  }

  /** Whether the initiator has data to send, or may have. */
  get isDataDue(): boolean {
    return this.phase === 'requested' || this.phase === 'awaitingData' || this.phase === 'receivingData';
  }

  request(request: Request): Action | Violation | undefined {
    const [, outcome] = transition(this.phase, 'request');
    if (outcome === 'accept' || outcome === 'queue') this.waiting = request;
    return this.feed('request');
  }

  /** `open` is called if the data belongs to the waiting request. */
  startData(open: (request: Request) => IncomingData): Action | Violation | undefined {
    const [, outcome] = transition(this.phase, 'dataStart');
    if (outcome === 'begin' && this.waiting) this.#incoming = open(this.waiting);
    return this.feed('dataStart');
  }

  endData(): void {
    this.#incoming?.end();
    this.feed('dataEnd');
  }

  feed(input: Input): Action | Violation | undefined {
    const [next, outcome] = transition(this.phase, input);
    const request = this.waiting;
    this.phase = next;
    if (outcome === 'begin' || outcome === 'withdraw') this.waiting = undefined;
    if (request && outcome === 'accept') this.#link.accept(request);
    if (request && outcome === 'begin') this.#begin(request);
    if (request && outcome === 'withdraw') this.#link.withdrawn(request);
    return outcome;
  }

  #begin(request: Request): void {
    this.running = request;
    void this.#link.transact(request, this.#incoming).then(() => {
      this.running = this.#incoming = undefined;
      this.feed('finish');
      this.#link.resume();
    });
  }
}
