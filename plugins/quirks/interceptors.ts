/** The shapes that many quirks share. */
import {
  type Codec,
  collect,
  decode,
  encode,
  type Interceptor,
  MalformedError,
  MtpError,
  type PluginTransaction,
  type Reply,
  Response,
} from 'mtpsim/plugin';
import type { Scope } from './quirk.ts';

/** Of a dataset that is decoded to be altered. */
const LARGEST_DATASET = 256 * 1024 * 1024;

/** Meets only these operations, and only where the device would attempt them, so that plain errors stay plain. */
export const during =
  ({ device }: Scope, codes: readonly number[], interceptor: Interceptor): Interceptor =>
  (transaction, next) => {
    const { code, connection } = transaction;
    const isAttempted =
      codes.includes(code) &&
      device.operations.includes(code) &&
      (connection.sessionId !== undefined || !device.operationSignature(code)?.needsSession);
    return isAttempted ? interceptor(transaction, next) : next();
  };

export const inTurn = (...interceptors: readonly Interceptor[]): Interceptor =>
  interceptors.reduce(
    (outer, inner) => (transaction, next) => outer(transaction, async () => inner(transaction, next)),
  );

export function answer(scope: Scope, transaction: PluginTransaction, code: number, params?: readonly number[]): Reply {
  scope.mark(transaction);
  return { code, params };
}

export const refusing = (
  scope: Scope,
  codes: readonly number[],
  response: number,
  test: (transaction: PluginTransaction) => boolean = () => true,
): Interceptor =>
  during(scope, codes, (transaction, next) => (test(transaction) ? answer(scope, transaction, response) : next()));

/** Undefined for what is malformed, which is the operation's to refuse or another plug-in's doing. */
export function decoded<Value>(codec: Codec<Value>, data: unknown): Value | undefined {
  try {
    return data instanceof Uint8Array ? decode(codec, data) : undefined;
  } catch (error) {
    if (error instanceof MalformedError) return undefined;
    throw error;
  }
}

/** Replaces the dataset of a reply that has one. */
export async function withDataset<Value>(
  scope: Scope,
  transaction: PluginTransaction,
  reply: Reply,
  codec: Codec<Value>,
  alter: (value: Value, transaction: PluginTransaction) => Value | Uint8Array,
): Promise<Reply> {
  if (reply.code !== Response.OK || !reply.data) return reply;
  const bytes = await collect(reply.data, LARGEST_DATASET);
  if (!bytes) throw new MtpError(Response.GeneralError);
  const value = decoded(codec, bytes);
  const altered = value === undefined ? bytes : alter(value, transaction);
  const data = altered instanceof Uint8Array ? altered : encode(codec, altered);
  if (Buffer.compare(data, bytes) !== 0) scope.mark(transaction);
  return { ...reply, data };
}

/** Alters the dataset that an operation sends. */
export const altering = <Value>(
  scope: Scope,
  code: number,
  codec: Codec<Value>,
  alter: (value: Value, transaction: PluginTransaction) => Value | Uint8Array,
): Interceptor =>
  during(scope, [code], async (transaction, next) => withDataset(scope, transaction, await next(), codec, alter));
