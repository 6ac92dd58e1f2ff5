import { argument, command } from '../../control/command.ts';
import { findStorage } from '../../control/paths.ts';
import { objectEntry } from '../../control/results.ts';
import { Operation, Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { SessionState } from '../../responder/hooks/plugin-types.ts';
import { operation } from '../../responder/operations/context.ts';
import { param } from '../../responder/operations/operation.ts';
import { anyOf, type BuiltInExtension } from '../built-in-extension.ts';
import { cameraOf } from './camera.ts';

/** The open captures that a session has started, by transaction ID. */
const OPEN_CAPTURES: SessionState<Map<number, AbortController>> = {
  create: () => new Map(),
  end(captures) {
    for (const each of captures.values()) each.abort();
  },
};

const params = { storageId: param.storage, format: param.format };

const operations = {
  /** MTP 1.1 §D.2.14 */
  InitiateCapture: operation(Operation.InitiateCapture, {
    params,
    run({ storageId, format }, context) {
      const camera = cameraOf(context.device);
      camera.start(camera.checkRequest(storageId, format), context);
    },
  }),

  /** §D.2.28 */
  InitiateOpenCapture: operation(Operation.InitiateOpenCapture, {
    params,
    run({ storageId, format }, context) {
      const camera = cameraOf(context.device);
      const controller = new AbortController();
      camera.start(camera.checkRequest(storageId, format), context, controller);
      context.session.state(OPEN_CAPTURES).set(context.transaction.transactionId, controller);
    },
  }),

  /** §D.2.24. A picture that is being taken is finished first, so no event follows the response. */
  TerminateOpenCapture: operation(Operation.TerminateOpenCapture, {
    params: { transactionId: param.number },
    async run({ transactionId }, { device, session }) {
      const open = session.state(OPEN_CAPTURES).get(transactionId);
      if (!open) throw new MtpError(Response.InvalidTransactionID);
      if (open.signal.aborted) throw new MtpError(Response.CaptureAlreadyTerminated);
      await cameraOf(device).stop();
    },
  }),
};

export const capture: BuiltInExtension = {
  implements: anyOf(operations),
  start({ responder, commands }) {
    const { stores, extensions } = responder;
    const camera = cameraOf(responder);
    extensions.addBuiltIn({ operations, halt: () => camera.stop() });
    commands.add(
      command({
        name: 'capture',
        summary: 'Take a picture, as if the button on the device had been pressed',
        arguments: { store: argument.optional() },
        run: async ({ store }) =>
          objectEntry(stores, await camera.pressShutter(store === undefined ? 0 : findStorage(stores, store).id)),
      }),
    );
  },
};
