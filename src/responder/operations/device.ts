import { quote } from '../../common/text.ts';
import type { OpenEdit } from '../../extensions/android/open-edit.ts';
import { Event, Operation, Response } from '../../protocol/codes.ts';
import { DeviceInfo } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Stores } from '../../store/stores.ts';
import { Session } from '../pipeline/session.ts';
import { operation, param } from './operation.ts';

/** MTP 1.1 §D.2.1 */
export const getDeviceInfo = operation(Operation.GetDeviceInfo, {
  needsSession: false,
  sends: DeviceInfo,
  run: (_, { responder }) => responder.deviceInfo(),
});

/** §D.2.2. Nearly every initiator picks ID 1, and no transport carries the ID, so each connection has its own. */
export const openSession = operation(Operation.OpenSession, {
  needsSession: false,
  params: { sessionId: param.number },
  run({ sessionId }, { connection }) {
    if (sessionId === 0) throw new MtpError(Response.InvalidParameter);
    if (connection.session) throw new MtpError(Response.SessionAlreadyOpen, [connection.session.id]);
    connection.session = new Session(sessionId);
  },
});

function whyDropped({ file, isComplete }: OpenEdit, stores: Stores): string | undefined {
  if (!stores.tree.has(file)) return 'the file has gone';
  if (stores.locked) return 'the device is locked';
  if (!stores.checkRoot(file.storage).hasMedium) return 'its storage is unavailable';
  return isComplete ? undefined : 'a write or a truncation failed';
}

/**
 * §D.2.3. The writes of an edit that is still open were answered OK, so an orderly close keeps them, but never
 * without one that failed. If the host refuses an edit, the response says so and the session stays open with the edits
 * that remain.
 */
export const closeSession = operation(Operation.CloseSession, {
  run(_, { connection, session, stores }) {
    for (const [handle, edit] of session.edits) {
      const cause = whyDropped(edit, stores);
      if (cause) {
        stores.warn(`CloseSession dropped the open edit of ${quote(edit.file.path)}, since ${cause}`);
        session.edits.delete(handle);
        edit.abandon();
        continue;
      }
      session.edits.delete(handle);
      edit.commit(connection);
    }
    connection.endSession();
  },
});

/** §D.2.16. It is also the only way to end a long time-lapse early. */
export const resetDevice = operation(Operation.ResetDevice, {
  async run(_, { responder, connection }) {
    responder.broadcast(Event.DeviceReset, [], connection);
    for (const each of responder.connections) each.endSession();
    await responder.camera.stop();
  },
});

/** §D.2.17. The default test, the only one, checks that every store's folder can still be read. */
export const selfTest = operation(Operation.SelfTest, {
  params: { type: param.flags },
  run({ type }, { stores }) {
    if (type !== 0) throw new MtpError(Response.ParameterNotSupported);
    if (stores.ordinary.some((storage) => stores.checkRoot(storage).isRootMissing))
      throw new MtpError(Response.SelfTestFailed);
  },
});

/** §D.2.19. Every link drops, and the device is on again for whoever connects next. */
export const powerDown = operation(Operation.PowerDown, {
  run: (_, { responder, transaction }) => transaction.afterwards(() => void responder.dropConnections()),
});

/** §D.2.35 */
export const skip = operation(Operation.Skip, {
  params: { steps: { ...param.number, view: (steps) => steps | 0 } },
  run({ steps }, { responder }) {
    if (steps === 0) throw new MtpError(Response.InvalidParameter);
    responder.playback.skip(steps | 0);
  },
});
