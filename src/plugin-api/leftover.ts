/** What a failed upload leaves behind when a fault rule asks for it. */
import { quote } from '../common/text.ts';
import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import type { PluginTransaction } from '../responder/hooks/plugin-types.ts';
import type { Reply } from '../responder/pipeline/reply.ts';
import type { Transaction } from '../responder/pipeline/transaction.ts';

/** Runs a SendObject. If that fails and `isWanted` agrees, the object stays, under the handle that it was promised. */
export async function withLeftover(
  transaction: PluginTransaction,
  kind: 'empty' | 'partial',
  isWanted: () => boolean,
  next: () => Promise<Reply>,
): Promise<Reply> {
  const { connection, device } = transaction as Transaction;
  const pending = connection.session?.pendingUpload;
  const upload = pending?.upload;
  if (!upload) return next();
  const { parent, name } = upload.plan;

  const leave = (create: () => unknown): void => {
    // An upload reaches the user's own folder whole or not at all.
    if (parent.storage.settings.mode === 'write' || device.stores.tree.get(upload.handle) || !isWanted()) return;
    try {
      create();
      pending.clear();
    } catch (error) {
      // The name has been taken, or the folder has gone.
      if (!(error instanceof MtpError)) throw error;
    }
  };

  if (kind === 'partial') upload.onFailure = leave;
  const reply = await next().finally(() => {
    upload.onFailure = undefined;
  });
  if (reply.code === Response.OK) return reply;
  if (parent.storage.settings.mode === 'write')
    device.warn(`the failed upload of ${quote(name)} leaves no file on a write-through store; use --ephemeral`);
  leave(() => upload.asEmptyFile(connection));
  return reply;
}
