import { parseDuration } from '../../common/duration.ts';
import { at, InputError } from '../../common/errors.ts';
import { parseChoice, parseInteger } from '../../common/parse.ts';
import type { RequestRecord, TransactionRecord } from '../../responder/hooks/records.ts';
import { parseParam, SELECTOR_KEYS, selector } from '../../responder/hooks/selector.ts';
import { type Argument, argument, asCode, type Caller, type Command, CommandError, command } from '../command.ts';
import type { Controlled } from '../controlled.ts';

const DEFAULT_TIMEOUT = 10_000;

type AnyRecord = RequestRecord | TransactionRecord;
type SelectorArguments = Record<(typeof SELECTOR_KEYS)[number], Argument<string | undefined>>;
const selectorArguments = Object.fromEntries(SELECTOR_KEYS.map((key) => [key, argument.named()])) as SelectorArguments;

/** A finished transaction, as it was when it began. */
function requestOf(record: AnyRecord): RequestRecord {
  const { time, connection, transport, sequence, transactionId, code, operation, params, path } = record;
  return { type: 'request', time, connection, transport, sequence, transactionId, code, operation, params, path };
}

/** `take` claims the record that it accepts, so that two waits at once get one each. */
function nextRecord(
  device: Controlled,
  notice: 'request' | 'transaction',
  take: (record: AnyRecord) => boolean,
  timeout: number,
  caller: Caller,
): Promise<AnyRecord | undefined> {
  const { hooks, clock } = device.responder;
  const timer = new AbortController();
  const ends = [caller.signal, device.stopping];
  return new Promise((resolve) => {
    if (ends.some(({ aborted }) => aborted)) return resolve(undefined);
    const settle = (record?: AnyRecord): void => {
      stopListening();
      timer.abort();
      resolve(record);
    };
    const stopListening = hooks.on(notice, (...[record]) => take(record) && settle(record));
    const giveUp = (): void => settle();
    clock.sleep(timeout, timer.signal).then(giveUp, () => {});
    for (const signal of ends) signal.addEventListener('abort', giveUp, { signal: timer.signal });
  });
}

export function watchingCommands(device: Controlled): Command[] {
  const { responder, history } = device;
  /** The sequence numbers that a `wait` has returned, for each moment that can be waited for. */
  const claimed = { request: new Set<number>(), transaction: new Set<number>() };
  /** A caller has one subscription, which its next replaces. */
  const subscriptions = new WeakMap<AbortSignal, AbortController>();
  responder.hooks.on('reset', () => {
    claimed.request.clear();
    claimed.transaction.clear();
  });

  return [
    command({
      name: 'report',
      summary: 'List the checks of a scenario, a replay and strict mode, as they stand',
      run: () => device.report(),
    }),

    command({
      name: 'event',
      summary: 'Send any event, with up to three parameters, to every open session',
      arguments: {
        code: asCode(argument.required((text) => responder.names.events.parse(text))),
        params: argument.rest(),
      },
      run({ code, params }) {
        const values = at(undefined, 'event: a parameter', () =>
          params
            .flatMap((word) => word.split(','))
            .filter(Boolean)
            .map(parseParam),
        );
        if (values.length > 3) throw new InputError(`an event has up to 3 parameters, not ${values.length}`);
        return { sessions: responder.injectEvent(code, values) };
      },
    }),

    command({
      name: 'wait',
      summary: 'Wait for a matching transaction to end, or with started=1 to begin. One that is past counts, once',
      arguments: {
        operation: asCode(argument.required()),
        ...selectorArguments,
        response: asCode(argument.named((text) => responder.names.responses.parse(text))),
        started: argument.flag(),
        after: argument.named((text) => parseInteger(text, 0, Number.MAX_SAFE_INTEGER)),
        timeout: argument.named(parseDuration),
      },
      async run({ operation, response, started, after = 0, timeout = DEFAULT_TIMEOUT, ...settings }, caller) {
        if (started && response !== undefined)
          throw new InputError('a transaction that has only started has no response yet');
        const given = Object.entries(settings).filter((entry): entry is [string, string] => entry[1] !== undefined);
        const selects = selector(
          operation === '*' ? undefined : responder.names.operationCode(operation),
          new Map(given),
        );
        const notice = started ? 'request' : 'transaction';
        const take = (record: AnyRecord): boolean => {
          const hasResponse =
            response === undefined || (record.type === 'transaction' && record.responseCode === response);
          const isWanted =
            record.sequence > after && !claimed[notice].has(record.sequence) && hasResponse && selects(record);
          if (isWanted) claimed[notice].add(record.sequence);
          return isWanted;
        };
        history.record();
        const record =
          [...history.finished, ...(started ? history.active : [])].find(take) ??
          (await nextRecord(device, notice, take, timeout, caller));
        if (record) return started ? requestOf(record) : record;
        throw new CommandError(
          device.stopping.aborted ? 'the device stopped' : `timed out: no matching ${operation} came in ${timeout} ms`,
        );
      },
    }),

    command({
      name: 'subscribe',
      summary: 'Stream transactions and events until the caller leaves. ONLY is transactions, events or none',
      arguments: { only: argument.optional((text) => parseChoice(text, ['transactions', 'events', 'none'])) },
      run({ only }, { notify, signal }) {
        if (!notify)
          throw new InputError('subscribe needs somewhere to send to; in the library, use device.subscribe()');
        const subscribed = ['transactions', 'events'].filter((kind) => kind === (only ?? kind) && !signal.aborted);
        const stops = subscribed.map((kind) =>
          kind === 'events'
            ? responder.hooks.on('event', (record) => notify('event', record))
            : responder.hooks.on('decoded', (record) => notify('transaction', record)),
        );
        const subscription = new AbortController();
        subscriptions.get(signal)?.abort();
        subscriptions.set(signal, subscription);
        signal.addEventListener('abort', () => subscription.abort(), { signal: subscription.signal });
        for (const stop of stops) subscription.signal.addEventListener('abort', stop);
        return { subscribed };
      },
    }),
  ];
}
