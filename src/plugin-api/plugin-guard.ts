/**
 * Makes a plug-in's functions safe to call: an error or a bad result is reported with the plug-in's name, and
 * contained.
 */

import type { Warn } from '../common/errors.ts';
import type { CommandError } from '../control/command.ts';
import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import type { ByteStream, Data } from '../protocol/messages.ts';
import type { Frame } from '../responder/hooks/frames.ts';
import { type HookedTransaction, type Layer, PluginError } from '../responder/hooks/hooks.ts';
import type { Interceptor } from '../responder/hooks/plugin-types.ts';
import type { EngineOperation } from '../responder/operations/context.ts';
import type { OperationDefinition } from '../responder/operations/operation.ts';
import { type Reply, requireMessage } from '../responder/pipeline/reply.ts';
import { responseToHostError } from '../store/host/host-errors.ts';

/** A plug-in may have its own copy of this package, whose classes are not these. */
export const isNamed = (error: unknown, name: string): error is Error => error instanceof Error && error.name === name;

export function blame(plugin: string, error: unknown): Error {
  if (error instanceof PluginError) return error;
  const response = isNamed(error, 'CommandError') ? (error as CommandError).response : undefined;
  if (response !== undefined) return blame(plugin, new MtpError(response));
  if (!isNamed(error, 'MtpError')) return new PluginError(plugin, error);
  try {
    const { code, params } = requireMessage({ transactionId: 0, ...(error as MtpError) }, 5);
    return new MtpError(code, params);
  } catch (mistake) {
    return new PluginError(plugin, mistake);
  }
}

async function* guarded<Item>(
  source: () => AsyncIterable<Item>,
  check: (item: Item) => void,
  convert: (error: unknown) => unknown,
): AsyncGenerator<Item> {
  try {
    for await (const item of source()) {
      check(item);
      yield item;
    }
  } catch (error) {
    throw convert(error);
  }
}

function requireBytes(bytes: unknown): void {
  if (!(bytes instanceof Uint8Array)) throw new TypeError('data must be bytes, or a stream of them');
}

function guardData(data: Data | undefined, convert: (error: unknown) => unknown): Data | undefined {
  if (data === undefined || data instanceof Uint8Array) return data;
  const { size, chunks } = data;
  if (!chunks || (size !== undefined && !(Number.isSafeInteger(size) && size >= 0))) requireBytes(data);
  let room = size ?? Number.POSITIVE_INFINITY;
  const check = (chunk: Uint8Array): void => {
    requireBytes(chunk);
    room -= chunk.length;
    if (room < 0) throw new RangeError('a stream is longer than its size');
  };
  return { size, chunks: guarded(() => chunks, check, convert) };
}

/** Host errors become responses before they enter a plug-in's stream, so that they are not blamed on the plug-in. */
function fromHost(error: unknown): unknown {
  const response = responseToHostError(error);
  return response === undefined ? error : new MtpError(response);
}

export const withHostResponses = ({ size, chunks }: ByteStream): ByteStream => ({
  size,
  chunks: guarded(() => chunks, requireBytes, fromHost),
});

function guardReply(plugin: string, reply: Reply | undefined, trusted?: Data): Reply {
  if (typeof reply?.code !== 'number') throw new TypeError('it returned no reply; return await next(), or { code }');
  requireMessage({ code: reply.code, transactionId: 0, params: reply.params ?? [] }, 5);
  return reply.data === trusted ? reply : { ...reply, data: guardData(reply.data, (error) => blame(plugin, error)) };
}

function requireFrame(frame: Frame): void {
  if (frame.kind === 'response') requireMessage(frame, 5);
  else if (frame.kind === 'raw') requireBytes(frame.bytes);
  else
    requireMessage(
      { code: frame.kind === 'start' ? frame.code : Response.OK, transactionId: frame.transactionId, params: [] },
      0,
    );
  if (frame.kind === 'data') requireBytes(frame.bytes);
  if (frame.kind === 'start' && frame.size !== undefined && !(Number.isSafeInteger(frame.size) && frame.size >= 0))
    throw new RangeError(`${frame.size} is not a size`);
}

/** For calls that cannot fail a transaction: a failure, at once or later, is reported, and `fallback` is used. */
export function attempt<Result>(call: () => Result, fallback: Result, report: (error: unknown) => void): Result {
  try {
    const result = call();
    if (result instanceof Promise) result.catch(report);
    return result;
  } catch (error) {
    report(error);
    return fallback;
  }
}

const claimed = new WeakSet<object>();

function wrapNew<Item extends object>(items: Item[], wrap: (item: Item) => Item): void {
  for (const [index, item] of items.entries()) {
    if (claimed.has(item)) continue;
    items[index] = wrap(item);
    claimed.add(items[index]);
  }
}

/**
 * Call after a plug-in has handled the transaction: the filters and actions that it added are guarded under its name.
 */
export function claim(plugin: string, { wireFilters, actions }: HookedTransaction, warn: Warn): void {
  const convert = (error: unknown): Error => blame(plugin, error);
  const report = (error: unknown): void => warn(new PluginError(plugin, error).message);
  wrapNew(wireFilters, (filter) => (frames) => guarded(() => filter(frames), requireFrame, convert));
  wrapNew(actions, (action) => () => attempt(action, undefined, report));
}

/**
 * A plug-in may never answer, as a wedged device does, but that must not keep the device from stopping. Once the link
 * has gone, the wait ends one turn after `inner`, the engine's share of the work, is over.
 */
async function whileLinked<Result>(
  { connection: { closed } }: HookedTransaction,
  work: Result | Promise<Result>,
  inner: () => unknown = () => {},
): Promise<Result> {
  let giveUp = (): void => {};
  const givenUp = new Promise<never>((_, reject) => {
    giveUp = () => void Promise.resolve(inner()).then(() => setImmediate(reject, closed.reason));
  });
  if (closed.aborted) giveUp();
  closed.addEventListener('abort', giveUp);
  try {
    return await Promise.race([work, givenUp]);
  } finally {
    closed.removeEventListener('abort', giveUp);
  }
}

export const guardInterceptor =
  (plugin: string, interceptor: Interceptor, warn: Warn): Layer =>
  async (transaction, next) => {
    const convert = (error: unknown): Error => blame(plugin, error);
    const { data: incoming, params } = transaction;
    let running: Promise<Reply> | undefined;
    let trusted: Data | undefined;
    async function proceed(): Promise<Reply> {
      if (transaction.connection.closed.aborted) return { code: Response.TransactionCancelled };
      if (transaction.params !== params) requireMessage(transaction, 5);
      if (transaction.data !== incoming) transaction.data = guardData(transaction.data, convert);
      claim(plugin, transaction, warn);
      running = next();
      const given = await running;
      trusted = guardData(given.data, fromHost);
      return trusted === given.data ? given : { ...given, data: trusted };
    }
    try {
      const reply = await whileLinked(transaction, interceptor(transaction, proceed), () => running);
      return guardReply(plugin, reply, trusted);
    } catch (error) {
      throw convert(error);
    } finally {
      claim(plugin, transaction, warn);
    }
  };

export function guardOperation(plugin: string, definition: OperationDefinition, warn: Warn): EngineOperation {
  if (typeof definition?.perform !== 'function') throw new TypeError('make an operation with operation(code, { run })');
  for (const [name, kind] of Object.entries(definition.params))
    if (typeof kind?.view !== 'function') throw new TypeError(`the parameter ${name} needs a kind, like param.number`);
  return {
    ...definition,
    async perform(context) {
      try {
        return guardReply(plugin, await whileLinked(context.transaction, definition.perform(context)));
      } catch (error) {
        throw blame(plugin, error);
      } finally {
        claim(plugin, context.transaction, warn);
      }
    },
  };
}

export function requireSynchronous(result: unknown, method: string): void {
  if (!(result instanceof Promise)) return;
  // Left unhandled, its rejection would end the process.
  result.catch(() => {});
  throw new TypeError(`${method} cannot be async`);
}
