import { Operation, Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { operation, param } from '../../responder/operations/operation.ts';

const params = { storageId: param.storage, format: param.format };

/** MTP 1.1 §D.2.14 */
export const initiateCapture = operation(Operation.InitiateCapture, {
  params,
  run: ({ storageId, format }, { responder: { camera }, transaction }) =>
    camera.start(camera.aim(storageId, format), transaction),
});

/** §D.2.28 */
export const initiateOpenCapture = operation(Operation.InitiateOpenCapture, {
  params,
  run({ storageId, format }, { responder: { camera }, transaction, session }) {
    const controller = new AbortController();
    camera.start(camera.aim(storageId, format), transaction, controller);
    session.openCaptures.set(transaction.transactionId, controller);
  },
});

/** §D.2.24. A picture that is being taken is finished first, so no event follows the response. */
export const terminateOpenCapture = operation(Operation.TerminateOpenCapture, {
  params: { transactionId: param.number },
  async run({ transactionId }, { responder, session }) {
    const capture = session.openCaptures.get(transactionId);
    if (!capture) throw new MtpError(Response.InvalidTransactionID);
    if (capture.signal.aborted) throw new MtpError(Response.CaptureAlreadyTerminated);
    await responder.camera.stop();
  },
});
