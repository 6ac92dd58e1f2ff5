import { quote } from '../../common/text.ts';
import { Operation, Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { joinHalves, type Message } from '../../protocol/messages.ts';
import type { PluginConnection, SessionState } from '../../responder/hooks/plugin-types.ts';
import { currentFile, isDataProtected } from '../../responder/objects/access.ts';
import { type Context, operation } from '../../responder/operations/context.ts';
import { BYTES, param } from '../../responder/operations/operation.ts';
import type { Session } from '../../responder/session.ts';
import type { Stores } from '../../store/stores.ts';
import { OpenEdit } from './open-edit.ts';

/** By object handle. */
const EDITS: SessionState<Map<number, OpenEdit>> = {
  create: () => new Map(),
  end(edits) {
    for (const edit of edits.values()) edit.cutShort();
  },
};

function forget(handle: number, session: Session): void {
  session.state(EDITS).delete(handle);
  session.workingCopies.delete(handle);
}

/** Android answers General_Error where no edit is open. */
function requireEdit(handle: number, { stores, session }: Context): OpenEdit {
  const edit = session.state(EDITS).get(handle);
  if (edit && !stores.tree.has(edit.file)) {
    forget(handle, session);
    edit.abandon();
  }
  stores.object(handle);
  if (!edit) throw new MtpError(Response.GeneralError);
  return edit;
}

/** An edit that `isInPlace` keeps whatever reached it, however it ends. */
export function beginEdit(handle: number, context: Context, { isInPlace = false } = {}): void {
  const { stores, session } = context;
  stores.confirmIdentity(stores.object(handle));
  const file = currentFile(handle, context);
  file.storage.requireWritable();
  if (isDataProtected(file)) throw new MtpError(Response.ObjectWriteProtected);
  if (session.state(EDITS).has(handle)) throw new MtpError(Response.GeneralError);
  const edit = new OpenEdit(stores, file);
  edit.isInPlace = isInPlace;
  session.state(EDITS).set(handle, edit);
  session.workingCopies.set(handle, edit);
}

export function dropInPlaceEdits(session: Session): void {
  for (const [handle, edit] of session.state(EDITS)) {
    if (!edit.isInPlace) continue;
    forget(handle, session);
    edit.abandon();
  }
}

export const EDIT_OPERATIONS = {
  BeginEditObject: operation(Operation.BeginEditObject, {
    params: { handle: param.handle },
    run: ({ handle }, context) => beginEdit(handle, context),
  }),

  /** As on Android, a write may extend the file but not leave a gap. */
  SendPartialObject: operation(Operation.SendPartialObject, {
    params: { handle: param.handle, offsetLow: param.number, offsetHigh: param.number, length: param.number },
    receives: BYTES,
    async run({ handle, offsetLow, offsetHigh, length }, context, data) {
      const edit = requireEdit(handle, context);
      const offset = joinHalves(offsetHigh, offsetLow);
      if (offset > edit.content.size || (data.size ?? length) !== length) throw new MtpError(Response.InvalidParameter);
      const written = await edit.write(offset, length, data.chunks, context.signal);
      if (written < length) throw new MtpError(Response.IncompleteTransfer);
      return [written];
    },
  }),

  TruncateObject: operation(Operation.TruncateObject, {
    params: { handle: param.handle, sizeLow: param.number, sizeHigh: param.number },
    run: ({ handle, sizeLow, sizeHigh }, context) =>
      requireEdit(handle, context).resize(joinHalves(sizeHigh, sizeLow), context.signal),
  }),

  EndEditObject: operation(Operation.EndEditObject, {
    params: { handle: param.handle },
    run({ handle }, context) {
      const edit = requireEdit(handle, context);
      forget(handle, context.session);
      edit.commit(context.connection);
    },
  }),
};

export function noteOutcome(request: Message, response: number, { session }: PluginConnection): void {
  const edit = session?.state(EDITS).get(request.params[0] ?? 0);
  edit?.noteOutcome(request, response);
}

function whyDropped({ file, isComplete, isInPlace }: OpenEdit, stores: Stores): string | undefined {
  if (!stores.tree.has(file)) return 'the file has gone';
  if (stores.locked) return 'the device is locked';
  if (!stores.checkRoot(file.storage).hasMedium) return 'its storage is unavailable';
  return isComplete || isInPlace ? undefined : 'a write or a truncation failed';
}

/**
 * An open edit's writes were answered OK, so CloseSession commits it, unless one of its writes failed. If the host
 * refuses an edit, the session stays open with the remaining edits.
 */
export function commitOpenEdits({ connection, session, stores }: Context): void {
  for (const [handle, edit] of session.state(EDITS)) {
    const cause = whyDropped(edit, stores);
    forget(handle, session);
    if (cause) {
      stores.warn(`CloseSession dropped the open edit of ${quote(edit.file.path)}, since ${cause}`);
      edit.abandon();
    } else {
      edit.commit(connection);
    }
  }
}
