import {
  type Check,
  type Data,
  InputError,
  type PluginDevice,
  type PluginTransaction,
  type Reply,
} from 'mtpsim/plugin';
import {
  deviceNamedBy,
  messageOf,
  otherDevices,
  quote,
  type ScenarioStep,
  splitWords,
  withContext,
} from '../../src/internal.ts';
import { framesWithActionAt, withActionAt } from '../fault/offsets.ts';
import { parseRule } from '../fault/parse-rule.ts';
import { isMatch, type Match, parseMatch } from './matching.ts';
import { offsetOf } from './moments.ts';

type Outcome = Pick<Check, 'status' | 'message'>;

/** Of a step that is played several times, the later of these is reported. */
const STATUSES: readonly Check['status'][] = ['advice', 'passed', 'failed'];

/** A rule for another device may use the effects and operations of that device's plug-ins. */
function checkRule(rule: readonly string[], line: readonly string[], device: PluginDevice): void {
  const [other] = [...line, ...rule].flatMap((word) => deviceNamedBy(word) ?? []);
  const words = rule.filter((word) => deviceNamedBy(word) === undefined);
  parseRule(words, other === undefined ? device : otherDevices(device).named(other));
}

/** One step, which happens once, and once more after each reset. */
export class StepRunner {
  readonly #step: ScenarioStep;
  readonly #device: PluginDevice;
  readonly #text: string;
  readonly #triggers: readonly Match[];
  /** Undefined while the step is not being played. */
  #round: AbortController | undefined;
  #matches = 0;
  #outcome: Outcome = { status: 'advice', message: 'its moment never came' };
  #running: Promise<unknown> | undefined;

  /** Throws an InputError, with its line, for a command or a trigger that the device would not understand. */
  constructor(step: ScenarioStep, device: PluginDevice) {
    this.#step = step;
    this.#device = device;
    this.#triggers =
      step.trigger?.matches.map((line) => parseMatch(line, device, step.trigger?.at === 'response')) ?? [];
    const commands = step.actions.filter((action) => typeof action !== 'number');
    this.#text = commands.map(({ text }) => text).join('; ');
    for (const { text, place } of commands) {
      withContext(place, `${quote(text)}:`, () => {
        const all = splitWords(text);
        const [name, ...words] = all.filter((word) => deviceNamedBy(word) === undefined);
        device.validateCommand(text);
        if (/^(wait|subscribe)$/i.test(name ?? ''))
          throw new InputError('this would hold the device up; use on: to wait for a transaction');
        if (name?.toLowerCase() === 'reset') throw new InputError('this would start the scenario again, for ever');
        if (name?.toLowerCase() === 'fault')
          checkRule(words.length === 1 ? splitWords(words.join()) : words, all, device);
      });
    }
  }

  async check(): Promise<Check> {
    await this.#running;
    return { group: 'scenario', name: `line ${this.#step.place.line}: ${this.#text}`, ...this.#outcome };
  }

  /** What comes at the start is done when this resolves. If that fails, the device is not the one described. */
  async begin(): Promise<void> {
    this.halt();
    this.#round = new AbortController();
    this.#matches = 0;
    const failure = this.#step.trigger ? undefined : await this.#fire();
    if (failure !== undefined) throw new InputError(`${quote(this.#text)} failed: ${failure}`, this.#step.place);
  }

  /** What is left of it is not done. */
  halt(): void {
    this.#round?.abort();
    this.#round = undefined;
  }

  watch(): void {
    const { trigger } = this.#step;
    if (!trigger) return;
    if (trigger.at === 'response') {
      this.#device.on(
        'transaction',
        (record) => this.#triggers.some((match) => isMatch(match, record)) && this.#isTurn() && this.#fire(),
      );
    }
    this.#device.intercept(async (transaction, next) => {
      // What followed the last response is done before the next request, however fast the initiator is.
      if (trigger.at === 'response') await this.#within(transaction, this.#running);
      else if (this.#matches < trigger.nth && this.#triggers.some(({ selects }) => selects(transaction)))
        return this.#interrupt(transaction, next);
      return next();
    });
  }

  #isTurn(): boolean {
    return this.#round !== undefined && ++this.#matches === this.#step.trigger?.nth;
  }

  /** A transaction counts only if it gets as far as the moment. */
  async #interrupt(transaction: PluginTransaction, next: () => Promise<Reply>): Promise<Reply> {
    const moment = this.#step.trigger?.at;
    const arrive = async (): Promise<void> => {
      if (!this.#isTurn()) return;
      transaction.mark(this.#text);
      await this.#within(transaction, this.#fire());
    };
    if (typeof moment !== 'object') {
      await arrive();
      return next();
    }
    const offsetIn = (data: Data | undefined): number | undefined =>
      data && offsetOf(moment, data, transaction, this.#device);
    const inward = offsetIn(transaction.data);
    if (transaction.data && inward !== undefined) transaction.data = withActionAt(transaction.data, inward, arrive);
    const reply = await next();
    const outward = offsetIn(reply.data);
    if (outward !== undefined) transaction.alterWire((frames) => framesWithActionAt(frames, outward, arrive));
    return reply;
  }

  /** `unplug` waits for the transaction to end, so the transaction cannot wait for it any longer than its link lasts. */
  async #within({ signal }: PluginTransaction, commands: Promise<unknown> | undefined): Promise<void> {
    const over = new AbortController();
    const ended = new Promise((resolve) => signal.addEventListener('abort', resolve, { signal: over.signal }));
    if (!signal.aborted) await Promise.race([commands, ended]);
    over.abort();
    signal.throwIfAborted();
  }

  /** Resolves at the first pause, so that a transaction is not held up by what comes later, or with why it failed. */
  #fire(actions = this.#step.actions): Promise<string | undefined> {
    const round = this.#round;
    const running = (async () => {
      try {
        for (const [index, action] of actions.entries()) {
          if (!round || round.signal.aborted) return undefined;
          if (typeof action === 'number') return void this.#pause(action, actions.slice(index + 1), round.signal);
          await this.#device.command(action.text);
        }
        return void this.#note({ status: 'passed' });
      } catch (error) {
        this.#note({ status: 'failed', message: messageOf(error) });
        return messageOf(error);
      }
    })();
    this.#running = running;
    return running;
  }

  #pause(milliseconds: number, rest: ScenarioStep['actions'], halted: AbortSignal): void {
    const due = rest.find((action) => typeof action !== 'number');
    this.#note(
      due ? { status: 'advice', message: `the run ended before ${quote(due.text)} was due` } : { status: 'passed' },
    );
    this.#device.clock.sleep(milliseconds, halted).then(
      () => (halted.aborted ? undefined : this.#fire(rest)),
      () => {},
    );
  }

  #note(outcome: Outcome): void {
    if (STATUSES.indexOf(outcome.status) >= STATUSES.indexOf(this.#outcome.status)) this.#outcome = outcome;
  }
}
