import { Operation } from '../../protocol/codes.ts';
import { sizeOf } from '../../protocol/messages.ts';
import type { PluginTransaction } from '../hooks/plugin-types.ts';
import { declaredBy } from '../pending-upload.ts';
import type { Transaction } from './transaction.ts';

/** Stands for a size of which ObjectInfo could only say that it is 4 GiB or more. */
const OVERFLOWED_SIZE = 2 ** 32;

/** The size of the object that a request is about: that of its `handle` parameter, or the one declared for an upload. */
export function targetSize(transaction: PluginTransaction): number | undefined {
  const { code, params, data, connection, device } = transaction as Transaction;
  const sent = code === Operation.SendObject && data ? sizeOf(data) : undefined;
  const declared = code === Operation.SendObject ? connection.session?.pendingUpload.declared : declaredBy(transaction);
  if (declared) return declared.size ?? sent ?? OVERFLOWED_SIZE;
  const handle = params[Object.keys(device.operations.signature(code)?.params ?? {}).indexOf('handle')];
  return handle === undefined ? sent : (device.stores.tree.get(handle) ?? device.describeObject?.(handle))?.size;
}
