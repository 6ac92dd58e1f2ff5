/**
 * The phases of a transaction, as the responder sees them (MTP 1.1 §4.3): a request, perhaps data from the initiator,
 * and then the reply. Both wire families feed this one table. They differ in how they learn of each input, and in what
 * they do about a violation.
 */
export type Phase =
  | 'idle'
  /** A request has come. On USB it may not be known yet whether data follows. */
  | 'requested'
  | 'awaitingData'
  | 'receivingData'
  /** The operation runs, or its reply is on its way. */
  | 'responding'
  /** As `responding`, with the next request waiting. */
  | 'requestQueued';

export type Input =
  | 'request'
  /** The request that has come is one with data from the initiator, or one without. */
  | 'expectData'
  | 'expectNoData'
  | 'dataStart'
  | 'dataEnd'
  /** The initiator takes back a request that has not begun. */
  | 'withdraw'
  /** The transaction in progress is cancelled. It still has to finish. */
  | 'cancel'
  | 'finish';

export type Action = 'accept' | 'queue' | 'begin' | 'withdraw';

export type Violation =
  /** A request came where the data of the last was due. */
  | 'missingData'
  /** A request or a second start of data came inside a data phase. */
  | 'interruptedData'
  /** Data came for no request that awaits any, as it may after a cancel. */
  | 'strayData';

export type Transition = readonly [next: Phase, outcome?: Action | Violation];

const TRANSITIONS: Readonly<Record<Phase, Partial<Record<Input, Transition>>>> = {
  idle: {
    request: ['requested', 'accept'],
    dataStart: ['idle', 'strayData'],
  },
  requested: {
    expectData: ['awaitingData'],
    expectNoData: ['responding', 'begin'],
    dataStart: ['receivingData', 'begin'],
    request: ['requested', 'missingData'],
    withdraw: ['idle', 'withdraw'],
  },
  awaitingData: {
    dataStart: ['receivingData', 'begin'],
    request: ['awaitingData', 'missingData'],
    withdraw: ['idle', 'withdraw'],
  },
  receivingData: {
    dataEnd: ['responding'],
    cancel: ['responding'],
    request: ['receivingData', 'interruptedData'],
    dataStart: ['receivingData', 'interruptedData'],
    finish: ['idle'],
  },
  responding: {
    request: ['requestQueued', 'queue'],
    dataStart: ['responding', 'strayData'],
    finish: ['idle'],
  },
  requestQueued: {
    dataStart: ['requestQueued', 'strayData'],
    withdraw: ['responding', 'withdraw'],
    finish: ['requested', 'accept'],
  },
};

/** An input that the table does not list changes nothing. A link holds further requests back while one is queued. */
export const transition = (phase: Phase, input: Input): Transition => TRANSITIONS[phase][input] ?? [phase];
