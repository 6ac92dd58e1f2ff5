import {
  type Codec,
  decode,
  MalformedError,
  type Message,
  type PluginDevice,
  type PluginTransaction,
  type RequestRecord,
  sizeOf,
} from 'mtpsim/plugin';
import type { Complain } from './rules.ts';

/** A longer answer is not read, and the rules that would need it stand down. */
const MAX_ANSWER_SIZE = 8 * 1024 * 1024;

/** One transaction as it was on the wire, whatever other plug-ins make of it in between. */
export class Step {
  readonly request: RequestRecord;
  readonly transaction: PluginTransaction;
  readonly signature: ReturnType<PluginDevice['operationSignature']>;
  readonly complain: Complain;
  readonly hasData: boolean;
  /** The size that the initiator's data phase declared. */
  readonly declared: number | undefined;
  /** What the initiator sent, if that is a dataset and it arrived whole. */
  readonly dataset: Uint8Array | undefined;
  received = 0;
  sent = 0;
  response: Message | undefined;
  readonly #answer: Buffer[] = [];

  constructor(request: RequestRecord, transaction: PluginTransaction, device: PluginDevice, complain: Complain) {
    const { data } = transaction;
    this.request = request;
    this.transaction = transaction;
    this.signature = device.operationSignature(request.code);
    this.complain = complain;
    this.hasData = data !== undefined;
    this.declared = data && sizeOf(data);
    this.dataset = data instanceof Uint8Array ? data : undefined;
  }

  /** Whether a fault, a quirk or a cancel shaped the outcome, so that the initiator is not to be judged by it. */
  get isDisturbed(): boolean {
    return this.transaction.marks.length > 0 || this.transaction.signal.aborted;
  }

  /** The response code, if it is the device's honest verdict. */
  get verdict(): number | undefined {
    return this.isDisturbed ? undefined : this.response?.code;
  }

  send(bytes: Uint8Array, keep: boolean): void {
    this.sent += bytes.length;
    if (keep && this.sent <= MAX_ANSWER_SIZE) this.#answer.push(Buffer.from(bytes));
  }

  /** The bytes of the device's dataset, or undefined if they were too many to keep. */
  get answerBytes(): Uint8Array | undefined {
    return this.sent > MAX_ANSWER_SIZE ? undefined : Buffer.concat(this.#answer);
  }

  /** The device's dataset, or undefined if it cannot be read. */
  answer<Value>(codec: Codec<Value>): Value | undefined {
    return readable(codec, this.answerBytes);
  }
}

export function readable<Value>(codec: Codec<Value>, bytes: Uint8Array | undefined): Value | undefined {
  try {
    return bytes && decode(codec, bytes, { lenient: true });
  } catch (error) {
    if (error instanceof MalformedError) return undefined;
    throw error;
  }
}

/** A group of rules, with what it remembers of one connection. */
export interface Watcher {
  requested?(step: Step): void;
  /** Before the response is on its way. A transaction may end with none. */
  answered?(step: Step, response: Message): void;
}
