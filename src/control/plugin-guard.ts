/** Makes a plug-in's functions safe to call: whatever one throws or gets wrong carries its name, and harms no one else. */
import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import type { Data } from '../protocol/messages.ts';
import { type Layer, PluginError } from '../responder/hooks.ts';
import type { Frame } from '../responder/link.ts';
import type { OperationDefinition } from '../responder/operation.ts';
import type { Interceptor, WireFilter } from '../responder/plugin-types.ts';
import { type Reply, requireMessage } from '../responder/reply.ts';
import { responseToHostError } from '../store/host-errors.ts';

/** A plug-in may have its own copy of this package, whose classes are not these. */
export const isNamed = (error: unknown, name: string): error is Error => error instanceof Error && error.name === name;

function blame(plugin: string, error: unknown): Error {
  if (error instanceof PluginError) return error;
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
  return { size, chunks: guarded(() => chunks, requireBytes, convert) };
}

/** The host's errors become responses before a plug-in's stream carries them, so that they are not taken for its own. */
function fromHost(error: unknown): unknown {
  const response = responseToHostError(error);
  return response === undefined ? error : new MtpError(response);
}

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

const safeFilters = new WeakSet<WireFilter>();

export const guardInterceptor =
  (plugin: string, interceptor: Interceptor): Layer =>
  async (transaction, next) => {
    const convert = (error: unknown): Error => blame(plugin, error);
    const claimFilters = (): void => {
      for (const [index, filter] of transaction.wireFilters.entries()) {
        if (safeFilters.has(filter)) continue;
        const safe: WireFilter = (frames) => guarded(() => filter(frames), requireFrame, convert);
        safeFilters.add(safe);
        transaction.wireFilters[index] = safe;
      }
    };
    const incoming = transaction.data;
    let inner: Data | undefined;
    try {
      const reply = await interceptor(transaction, async () => {
        if (transaction.data !== incoming) transaction.data = guardData(transaction.data, convert);
        claimFilters();
        const given = await next();
        inner = guardData(given.data, fromHost);
        return inner === given.data ? given : { ...given, data: inner };
      });
      return guardReply(plugin, reply, inner);
    } catch (error) {
      throw convert(error);
    } finally {
      claimFilters();
    }
  };

export const guardOperation = (plugin: string, definition: OperationDefinition): OperationDefinition => ({
  ...definition,
  async perform(context) {
    try {
      return guardReply(plugin, await definition.perform(context));
    } catch (error) {
      throw blame(plugin, error);
    }
  },
});
