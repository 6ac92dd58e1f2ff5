/** The edit operations of android.com: 1.0, as Android performs them: on the file itself. */
import { Operation, Response } from '../../protocol/codes.ts';
import { type EngineOperation, operation } from '../../responder/operations/context.ts';
import { param } from '../../responder/operations/operation.ts';
import { beginEdit, EDIT_OPERATIONS } from '../android/editing.ts';
import { failingWith, requireObject } from './lookup.ts';
import { mayDamage } from './shared-storage.ts';

/** MtpServer::doBeginEditObject */
export const beginEditObject = operation(Operation.BeginEditObject, {
  params: { handle: param.handle },
  run({ handle }, context) {
    const isInPlace = mayDamage(requireObject(handle, context.stores).storage);
    return failingWith(Response.GeneralError, () => beginEdit(handle, context, { isInPlace }));
  },
});

/** These look a handle up only among the open edits, and have no other response for a gap or a full disk. */
const withGeneralErrors = (definition: EngineOperation): EngineOperation => ({
  ...definition,
  perform: (context) => failingWith(Response.GeneralError, () => definition.perform(context)),
});

export const sendPartialObject = withGeneralErrors(EDIT_OPERATIONS.SendPartialObject);
export const truncateObject = withGeneralErrors(EDIT_OPERATIONS.TruncateObject);
export const endEditObject = withGeneralErrors(EDIT_OPERATIONS.EndEditObject);
