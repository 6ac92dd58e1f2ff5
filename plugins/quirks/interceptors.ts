/** Interceptors that many quirks are built from. */
import {
  type Codec,
  encode,
  type Interceptor,
  type PluginTransaction,
  type QuirkContext,
  type Reply,
} from 'mtpsim/plugin';
import { alterReplyBytes, tryDecode } from '../common/datasets.ts';

/** Intercepts these operations only. One that is unsupported, or lacks its session, still gets the usual error. */
export const onOperations =
  ({ device }: QuirkContext, codes: readonly number[], interceptor: Interceptor): Interceptor =>
  (transaction, next) => {
    const { code, connection } = transaction;
    const isAttempted =
      codes.includes(code) &&
      device.operations.includes(code) &&
      (connection.sessionId !== undefined || !device.operationSignature(code)?.needsSession);
    return isAttempted ? interceptor(transaction, next) : next();
  };

/** Runs the interceptors in order, the first one nearest to the initiator. */
export const chain = (...interceptors: readonly Interceptor[]): Interceptor =>
  interceptors.reduce(
    (outer, inner) => (transaction, next) => outer(transaction, async () => inner(transaction, next)),
  );

export function markedReply(
  context: QuirkContext,
  transaction: PluginTransaction,
  code: number,
  params?: readonly number[],
): Reply {
  context.mark(transaction);
  return { code, params };
}

export const refuse = (
  context: QuirkContext,
  codes: readonly number[],
  response: number,
  test: (transaction: PluginTransaction) => boolean = () => true,
): Interceptor =>
  onOperations(context, codes, (transaction, next) =>
    test(transaction) ? markedReply(context, transaction, response) : next(),
  );

/** Replaces the dataset of a reply that has one. */
export function alterReplyDataset<Value>(
  context: QuirkContext,
  transaction: PluginTransaction,
  reply: Reply,
  codec: Codec<Value>,
  alter: (value: Value, transaction: PluginTransaction) => Value | Uint8Array,
): Promise<Reply> {
  return alterReplyBytes(reply, (bytes) => {
    const value = tryDecode(codec, bytes);
    const altered = value === undefined ? bytes : alter(value, transaction);
    const data = altered instanceof Uint8Array ? altered : encode(codec, altered);
    if (Buffer.compare(data, bytes) !== 0) context.mark(transaction);
    return data;
  });
}

/** Alters the dataset that an operation sends. */
export const alterSent = <Value>(
  context: QuirkContext,
  code: number,
  codec: Codec<Value>,
  alter: (value: Value, transaction: PluginTransaction) => Value | Uint8Array,
): Interceptor =>
  onOperations(context, [code], async (transaction, next) =>
    alterReplyDataset(context, transaction, await next(), codec, alter),
  );
