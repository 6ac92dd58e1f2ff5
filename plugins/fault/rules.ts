import { InputError, type PluginDevice, type PluginTransaction, type Reply, type Undo } from 'mtpsim/plugin';
import { parseRule, type Rule } from './rule.ts';

/** A rule as `faults` lists it. */
export interface FaultEntry {
  readonly id: number;
  /** How often the fault has really happened. */
  readonly hits: number;
  readonly rule: string;
}

/** A rule's settings are data. This is its state. */
interface Armed {
  readonly id: number;
  readonly rule: Rule;
  readonly cleared: AbortController;
  matches: number;
  hits: number;
}

export const MOST_RULES = 1000;

const entryOf = ({ id, hits, rule }: Armed): FaultEntry => ({ id, hits, rule: rule.text });

/** The rules in force. They apply in the order in which they were added. */
export class Rules {
  readonly #device: PluginDevice;
  readonly #isExempt: (code: number) => boolean;
  readonly #armed = new Map<number, Armed>();
  #lastId = 0;
  #stopIntercepting: Undo | undefined;

  /** `*` does not match the operations that `isExempt` names. */
  constructor(device: PluginDevice, isExempt: (code: number) => boolean) {
    this.#device = device;
    this.#isExempt = isExempt;
  }

  get entries(): FaultEntry[] {
    return [...this.#armed.values()].map(entryOf);
  }

  add(words: readonly string[]): FaultEntry {
    const rule = parseRule(words, (text) => this.#device.operationCode(text));
    if (this.#armed.size >= MOST_RULES) throw new InputError(`there are ${MOST_RULES} fault rules already; clear some`);
    const armed: Armed = { id: ++this.#lastId, rule, cleared: new AbortController(), matches: 0, hits: 0 };
    this.#armed.set(armed.id, armed);
    this.#stopIntercepting ??= this.#device.intercept((transaction, next) =>
      this.#apply([...this.#armed.values()], transaction, next),
    );
    return entryOf(armed);
  }

  /** Without an ID, all of them. Returns what was removed. */
  clear(id?: number): FaultEntry[] {
    const doomed = [...this.#armed.values()].filter((armed) => id === undefined || armed.id === id);
    if (id !== undefined && doomed.length === 0)
      throw new InputError(`there is no fault rule ${id}; faults lists them`);
    for (const armed of doomed) {
      this.#armed.delete(armed.id);
      armed.cleared.abort();
    }
    if (this.#armed.size === 0) {
      this.#stopIntercepting?.();
      this.#stopIntercepting = undefined;
    }
    return doomed.map(entryOf);
  }

  /** A rule that an earlier one's answer keeps from the transaction does not count it. */
  #apply(rules: readonly Armed[], transaction: PluginTransaction, next: () => Promise<Reply>): Promise<Reply> {
    const index = rules.findIndex((armed) => this.#isDue(armed, transaction));
    const armed = rules[index];
    if (!armed) return next();
    let hasFired = false;
    const fire = (): boolean => {
      if (hasFired || armed.hits >= armed.rule.times || armed.cleared.signal.aborted) return hasFired;
      hasFired = true;
      armed.hits++;
      transaction.mark(armed.rule.text);
      return true;
    };
    const shot = { transaction, device: this.#device, cleared: armed.cleared.signal, fire };
    return armed.rule.apply(shot, () => this.#apply(rules.slice(index + 1), transaction, next));
  }

  #isDue(armed: Armed, transaction: PluginTransaction): boolean {
    const { rule } = armed;
    if (armed.hits >= rule.times || !rule.selects(transaction)) return false;
    if ((rule.usbOnly && !transaction.connection.packetSize) || (rule.isWildcard && this.#isExempt(transaction.code)))
      return false;
    return ++armed.matches > rule.skip && (rule.chance === 1 || this.#device.random() < rule.chance);
  }
}
