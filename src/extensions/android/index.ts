/** android.com: 1.0, which reads a part of a large file and changes a file in place. */
import { Operation } from '../../protocol/codes.ts';
import { joinHalves } from '../../protocol/messages.ts';
import { bytesSent, readPart } from '../../responder/objects/downloads.ts';
import { operation } from '../../responder/operations/context.ts';
import { BYTES, param } from '../../responder/operations/operation.ts';
import { anyOf, type BuiltInExtension } from '../built-in-extension.ts';
import { commitOpenEdits, EDIT_OPERATIONS, noteOutcome } from './editing.ts';

const operations = {
  GetPartialObject64: operation(Operation.GetPartialObject64, {
    params: { handle: param.handle, offsetLow: param.number, offsetHigh: param.number, length: param.number },
    sends: BYTES,
    answers: bytesSent,
    run: ({ handle, offsetLow, offsetHigh, length }, context) =>
      readPart(handle, joinHalves(offsetHigh, offsetLow), length, context),
  }),
  ...EDIT_OPERATIONS,
};

export const android: BuiltInExtension = {
  implements: anyOf(operations),
  start: ({ responder }) =>
    responder.extensions.addBuiltIn({ operations, onResponse: noteOutcome, onCloseSession: commitOpenEdits }),
};
