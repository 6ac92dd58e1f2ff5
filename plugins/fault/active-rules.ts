import {
  type FaultEffect,
  InputError,
  type PluginDevice,
  type PluginTransaction,
  type Reply,
  type Undo,
} from 'mtpsim/plugin';
import { quote, splitWords, targetSize, withContext } from '../../src/internal.ts';
import { targetOfHandle } from './object-selector.ts';
import { parseRule, type Rule } from './parse-rule.ts';

/** A rule as `faults` lists it. */
export interface FaultEntry {
  readonly id: number;
  /** How often the fault has really happened. */
  readonly hits: number;
  readonly rule: string;
}

/** A rule with its counters. */
interface ActiveRule {
  readonly id: number;
  readonly rule: Rule;
  /** Such a rule is part of the device, and not of the user's test. */
  readonly isFromProfile: boolean;
  readonly cleared: AbortController;
  matches: number;
  hits: number;
}

export const MAX_RULES = 1000;

const entryOf = ({ id, hits, rule }: ActiveRule): FaultEntry => ({ id, hits, rule: rule.text });

/** The rules in force. They apply in the order in which they were added. */
export class ActiveRules {
  readonly #device: PluginDevice;
  readonly #isExempt: (code: number) => boolean;
  readonly #rules = new Map<number, ActiveRule>();
  #lastId = 0;
  #stopIntercepting: Undo | undefined;

  /** `*` does not match the operations that `isExempt` names. */
  constructor(device: PluginDevice, isExempt: (code: number) => boolean) {
    this.#device = device;
    this.#isExempt = isExempt;
  }

  get entries(): FaultEntry[] {
    return [...this.#rules.values()].map(entryOf);
  }

  /** The user's rules that have not fired. */
  get unused(): FaultEntry[] {
    return [...this.#rules.values()].filter(({ hits, isFromProfile }) => hits === 0 && !isFromProfile).map(entryOf);
  }

  /** Leaves only the profile's rules, with new counts. */
  reset(): void {
    this.#remove([...this.#rules.values()]);
    const { name, faults = [] } = this.#device.profile;
    for (const text of faults)
      withContext(undefined, `in the profile ${quote(name)},`, () => this.add(splitWords(text), true));
  }

  add(words: readonly string[], isFromProfile = false): FaultEntry {
    const rule = parseRule(words, this.#device);
    if (this.#rules.size >= MAX_RULES) throw new InputError(`there are ${MAX_RULES} fault rules already; clear some`);
    const active: ActiveRule = {
      id: ++this.#lastId,
      rule,
      isFromProfile,
      cleared: new AbortController(),
      matches: 0,
      hits: 0,
    };
    this.#rules.set(active.id, active);
    this.#stopIntercepting ??= this.#device.intercept((transaction, next) =>
      this.#apply([...this.#rules.values()], transaction, next),
    );
    return entryOf(active);
  }

  /** Removes one rule, or without an ID all but the profile's. Returns the removed rules. */
  clear(id?: number): FaultEntry[] {
    const removed = [...this.#rules.values()].filter((active) =>
      id === undefined ? !active.isFromProfile : active.id === id,
    );
    if (id !== undefined && removed.length === 0)
      throw new InputError(`there is no fault rule ${id}; faults lists them`);
    return this.#remove(removed);
  }

  #remove(removed: readonly ActiveRule[]): FaultEntry[] {
    for (const active of removed) {
      this.#rules.delete(active.id);
      active.cleared.abort();
    }
    if (this.#rules.size === 0) {
      this.#stopIntercepting?.();
      this.#stopIntercepting = undefined;
    }
    return removed.map(entryOf);
  }

  clearThoseWith(effect: FaultEffect): void {
    for (const { id, rule } of this.#rules.values()) if (rule.effect === effect) this.clear(id);
  }

  /** When a rule answers the transaction itself, the later rules neither see nor count it. */
  async #apply(
    rules: readonly ActiveRule[],
    transaction: PluginTransaction,
    next: () => Promise<Reply>,
  ): Promise<Reply> {
    const index = rules.findIndex((active) => this.#isDue(active, transaction));
    const active = rules[index];
    if (!active) return next();
    let hasFired = false;
    const fire = (): boolean => {
      if (hasFired || active.hits >= active.rule.times || active.cleared.signal.aborted) return hasFired;
      hasFired = true;
      active.hits++;
      transaction.mark(active.rule.text);
      return true;
    };
    const selects = (handle: number): boolean => active.rule.selectsObject(() => targetOfHandle(this.#device, handle));
    const fault = { transaction, device: this.#device, cleared: active.cleared.signal, selects, fire };
    return active.rule.handler(fault, () => this.#apply(rules.slice(index + 1), transaction, next));
  }

  #isDue(active: ActiveRule, transaction: PluginTransaction): boolean {
    const { rule } = active;
    if (active.hits >= rule.times || !rule.selectsRequest(transaction)) return false;
    const { operations, perObject } = rule.effect;
    if (operations && !operations.includes(transaction.code)) return false;
    if (!perObject && !rule.selectsObject(() => ({ path: transaction.path, size: targetSize(transaction) })))
      return false;
    if (
      (rule.effect.usbOnly && !transaction.connection.packetSize) ||
      (rule.isWildcard && this.#isExempt(transaction.code))
    )
      return false;
    return ++active.matches > rule.skip && (rule.chance === 1 || this.#device.random() < rule.chance);
  }
}
