/** The checks that every operation shares, and the response to each kind of failure. */
import { causeOf } from '../../common/errors.ts';
import { stackOf } from '../../common/source-maps.ts';
import { Response } from '../../protocol/codes.ts';
import { NO_TRANSACTION } from '../../protocol/constants.ts';
import { MtpError } from '../../protocol/errors.ts';
import { responseToHostError } from '../../store/host/host-errors.ts';
import { PluginError } from '../hooks/hooks.ts';
import type { Reply } from './reply.ts';
import type { Transaction } from './transaction.ts';
import { TransactionContext } from './transaction-context.ts';

/** What the profile says that this request always gets. */
function fixedReply({ code, params, device }: Transaction): Reply | undefined {
  const { replies } = device.profile;
  const reply = replies?.find(
    (each) => each.operation === code && each.params.every((value, index) => value === (params[index] ?? 0)),
  );
  return reply && { code: reply.response, data: reply.data };
}

/** Transaction IDs out of sequence are let through, as on most devices. */
export function dispatch(transaction: Transaction): Reply | Promise<Reply> {
  const { code, transactionId, connection, device } = transaction;
  const { session } = connection;
  const fixed = session && fixedReply(transaction);
  if (fixed) return fixed;
  const definition = device.operations.get(code);
  if (!definition) return { code: Response.OperationNotSupported };
  if (definition.needsSession && !session) return { code: Response.SessionNotOpen };
  if (transactionId === NO_TRANSACTION) return { code: Response.InvalidTransactionID };
  return definition.perform(new TransactionContext(transaction));
}

export function replyToError({ operation, signal, device: { warn } }: Transaction, error: unknown): Reply {
  if (signal.aborted) return { code: Response.TransactionCancelled };
  if (error instanceof MtpError) return { code: error.code, params: error.params };
  if (error instanceof PluginError) {
    warn(`${error.message} (in ${operation})`);
    return { code: Response.GeneralError };
  }
  const response = responseToHostError(error);
  const cause = response === undefined && error instanceof Error ? stackOf(error) : causeOf(error);
  warn(`${operation} failed on the host: ${cause}`);
  return { code: response ?? Response.GeneralError };
}
