import {
  type Check,
  InputError,
  messageOf,
  type PluginDevice,
  type PluginTransaction,
  quote,
  type Reply,
  type ScenarioStep,
  sizeOf,
  splitWords,
  withContext,
} from 'mtpsim/plugin';
import { interrupted, interruptedFrames } from '../fault/offsets.ts';
import { parseRule } from '../fault/rule.ts';
import { isMatch, type Match, parseMatch } from './matching.ts';

/** One step, which happens once. */
export class StepRunner {
  readonly #step: ScenarioStep;
  readonly #device: PluginDevice;
  readonly #stopped: AbortSignal;
  readonly #text: string;
  readonly #triggers: readonly Match[];
  #matches = 0;
  #outcome: Pick<Check, 'status' | 'message'> = { status: 'advice', message: 'its moment never came' };
  #running: Promise<void> | undefined;

  /** Throws an InputError, with its line, for a command or a trigger that the device would not understand. */
  constructor(step: ScenarioStep, device: PluginDevice, stopped: AbortSignal) {
    this.#step = step;
    this.#device = device;
    this.#stopped = stopped;
    this.#triggers =
      step.trigger?.matches.map((line) => parseMatch(line, device, step.trigger?.at === 'response')) ?? [];
    const commands = step.actions.filter((action) => typeof action !== 'number');
    this.#text = commands.map(({ text }) => text).join('; ');
    for (const { text, place } of commands) {
      withContext(place, `${quote(text)}:`, () => {
        const [name, ...words] = splitWords(text);
        device.validateCommand(text);
        if (/^(wait|subscribe)$/i.test(name ?? ''))
          throw new InputError('this would hold the device up; use on: to wait for a transaction');
        if (name?.toLowerCase() === 'fault')
          parseRule(words.length === 1 ? splitWords(words.join()) : words, device.operationCode);
      });
    }
  }

  async check(): Promise<Check> {
    await this.#running;
    return { group: 'scenario', name: `line ${this.#step.place.line}: ${this.#text}`, ...this.#outcome };
  }

  /** What comes at the start is done when this resolves. If that fails, the device is not the one described. */
  async arm(): Promise<void> {
    const { trigger } = this.#step;
    if (!trigger) {
      await this.#fire();
      if (this.#outcome.status === 'failed')
        throw new InputError(`${quote(this.#text)} failed: ${this.#outcome.message}`, this.#step.place);
      return;
    }
    if (trigger.at === 'response') {
      this.#device.on(
        'transaction',
        (record) =>
          this.#triggers.some((match) => isMatch(match, record)) && ++this.#matches === trigger.nth && this.#fire(),
      );
    }
    this.#device.intercept(async (transaction, next) => {
      // What followed the last response is done before the next request, however fast the initiator is.
      if (trigger.at === 'response') await this.#within(transaction, this.#running);
      else if (this.#triggers.some(({ selects }) => selects(transaction)) && ++this.#matches === trigger.nth)
        return this.#interrupt(transaction, next);
      return next();
    });
  }

  async #interrupt(transaction: PluginTransaction, next: () => Promise<Reply>): Promise<Reply> {
    const moment = this.#step.trigger?.at;
    const fire = (): Promise<void> => {
      transaction.mark(this.#text);
      return this.#within(transaction, this.#fire());
    };
    if (typeof moment !== 'object') {
      await fire();
      return next();
    }
    const offsetIn = (size = 0): number => ('bytes' in moment ? moment.bytes : Math.floor(size * moment.share));
    if (transaction.data) transaction.data = interrupted(transaction.data, offsetIn(sizeOf(transaction.data)), fire);
    const reply = await next();
    const { data } = reply;
    if (data) transaction.alterWire((frames) => interruptedFrames(frames, offsetIn(sizeOf(data)), fire));
    return reply;
  }

  /** `unplug` waits for the transaction to end, so the transaction cannot wait for it any longer than its link lasts. */
  async #within({ signal }: PluginTransaction, commands: Promise<void> | undefined): Promise<void> {
    const over = new AbortController();
    const ended = new Promise((resolve) => signal.addEventListener('abort', resolve, { signal: over.signal }));
    if (!signal.aborted) await Promise.race([commands, ended]);
    over.abort();
    signal.throwIfAborted();
  }

  /** Resolves at the first pause, so that a transaction is not held up by what comes later. */
  #fire(actions = this.#step.actions): Promise<void> {
    this.#running = (async () => {
      try {
        for (const [index, action] of actions.entries()) {
          if (typeof action === 'number') return this.#pause(action, actions.slice(index + 1));
          await this.#device.command(action.text);
        }
        this.#outcome = { status: 'passed' };
      } catch (error) {
        this.#outcome = { status: 'failed', message: messageOf(error) };
      }
    })();
    return this.#running;
  }

  #pause(milliseconds: number, rest: ScenarioStep['actions']): void {
    this.#outcome = { status: 'advice', message: 'the run ended before its time came' };
    this.#device.clock.sleep(milliseconds, this.#stopped).then(
      () => this.#fire(rest),
      () => {},
    );
  }
}
