/** Interceptors that many quirks are built from. */
import {
  type Codec,
  collect,
  decode,
  encode,
  type Interceptor,
  MalformedError,
  MtpError,
  type PluginTransaction,
  type QuirkContext,
  type Reply,
  Response,
} from 'mtpsim/plugin';

/** A dataset is held in memory while it is altered. */
const MAX_DATASET_BYTES = 256 * 1024 * 1024;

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

/** Undefined for malformed data: the operation will refuse it, or another plug-in has broken it on purpose. */
export function tryDecode<Value>(codec: Codec<Value>, data: unknown): Value | undefined {
  try {
    return data instanceof Uint8Array ? decode(codec, data) : undefined;
  } catch (error) {
    if (error instanceof MalformedError) return undefined;
    throw error;
  }
}

/** Replaces the dataset of a reply that has one. */
export async function alterReplyDataset<Value>(
  context: QuirkContext,
  transaction: PluginTransaction,
  reply: Reply,
  codec: Codec<Value>,
  alter: (value: Value, transaction: PluginTransaction) => Value | Uint8Array,
): Promise<Reply> {
  if (reply.code !== Response.OK || !reply.data) return reply;
  const bytes = await collect(reply.data, MAX_DATASET_BYTES);
  if (!bytes) throw new MtpError(Response.GeneralError);
  const value = tryDecode(codec, bytes);
  const altered = value === undefined ? bytes : alter(value, transaction);
  const data = altered instanceof Uint8Array ? altered : encode(codec, altered);
  if (Buffer.compare(data, bytes) !== 0) context.mark(transaction);
  return { ...reply, data };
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
