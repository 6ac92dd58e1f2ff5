/** Android's extension for changing a file in place (android.com: 1.0). */

import { Operation, Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { joinHalves } from '../../protocol/messages.ts';
import { currentFile, isDataProtected } from '../../responder/objects/access.ts';
import type { Context } from '../../responder/operations/context.ts';
import { BYTES, operation, param } from '../../responder/operations/operation.ts';
import { OpenEdit } from './open-edit.ts';

/** Android answers General_Error where no edit is open. */
function openEdit(handle: number, { stores, session }: Context): OpenEdit {
  const edit = session.edits.get(handle);
  if (edit && !stores.tree.has(edit.file)) {
    session.edits.delete(handle);
    edit.abandon();
  }
  stores.object(handle);
  if (!edit) throw new MtpError(Response.GeneralError);
  return edit;
}

export const beginEditObject = operation(Operation.BeginEditObject, {
  params: { handle: param.handle },
  run({ handle }, context) {
    context.stores.confirmIdentity(context.stores.object(handle));
    const file = currentFile(handle, context);
    file.storage.requireWritable();
    if (isDataProtected(file)) throw new MtpError(Response.ObjectWriteProtected);
    if (context.session.edits.has(handle)) throw new MtpError(Response.GeneralError);
    context.session.edits.set(handle, new OpenEdit(context.stores, file));
  },
});

/** As on Android, a write may extend the file but not leave a gap. */
export const sendPartialObject = operation(Operation.SendPartialObject, {
  params: { handle: param.handle, offsetLow: param.number, offsetHigh: param.number, length: param.number },
  receives: BYTES,
  async run({ handle, offsetLow, offsetHigh, length }, context, data) {
    const edit = openEdit(handle, context);
    const offset = joinHalves(offsetHigh, offsetLow);
    if (offset > edit.content.size || (data.size ?? length) !== length) throw new MtpError(Response.InvalidParameter);
    const written = await edit.write(offset, length, data.chunks, context.signal);
    if (written < length) throw new MtpError(Response.IncompleteTransfer);
    return [written];
  },
});

export const truncateObject = operation(Operation.TruncateObject, {
  params: { handle: param.handle, sizeLow: param.number, sizeHigh: param.number },
  run: ({ handle, sizeLow, sizeHigh }, context) =>
    openEdit(handle, context).resize(joinHalves(sizeHigh, sizeLow), context.signal),
});

export const endEditObject = operation(Operation.EndEditObject, {
  params: { handle: param.handle },
  run({ handle }, context) {
    const edit = openEdit(handle, context);
    context.session.edits.delete(handle);
    edit.commit(context.connection);
  },
});
