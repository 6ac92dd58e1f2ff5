/** An upload that a plug-in accepted in the engine's place, as in a replay. USB may need its size to find its end. */
import { decode } from '../../protocol/codec.ts';
import { Operation, Response } from '../../protocol/codes.ts';
import { SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { ObjectInfo } from '../../protocol/datasets.ts';
import { joinHalves } from '../../protocol/messages.ts';
import type { DueUpload } from './session.ts';
import type { Transaction } from './transaction.ts';

function announcedBy({ code, params: [, , , high = 0, low = 0], data }: Transaction): DueUpload | undefined {
  if (code === Operation.SendObjectPropList) return { size: joinHalves(high, low) };
  if (code !== Operation.SendObjectInfo || !(data instanceof Uint8Array)) return undefined;
  try {
    const size = decode(ObjectInfo, data, { lenient: true }).objectCompressedSize;
    return { size: size === SIZE_OVERFLOW ? undefined : size };
  } catch {
    return undefined;
  }
}

/** As with the engine's own, the announcement stands after a SendObject that failed (MTP 1.1 §D.2.13). */
export function followPluginUpload(transaction: Transaction, response: number): void {
  const { session } = transaction.connection;
  if (!session) return;
  if (response === Response.OK) session.pluginUpload = session.announced ? undefined : announcedBy(transaction);
  else if (transaction.code !== Operation.SendObject) session.pluginUpload = undefined;
}
