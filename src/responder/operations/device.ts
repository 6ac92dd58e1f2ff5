import { opendirSync } from 'node:fs';
import { Event, Operation, Response } from '../../protocol/codes.ts';
import { DeviceInfo } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import { operation, param } from '../operation.ts';
import { Session } from '../session.ts';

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

/**
 * §D.2.3. The writes of an edit that is still open were answered OK, so an orderly close keeps them, but never
 * with half of a failed write. If the host refuses one, the response says so and the session stays open with the edits
 * that remain.
 */
export const closeSession = operation(Operation.CloseSession, {
  run(_, { connection, session, stores }) {
    for (const [handle, edit] of session.edits) {
      if (edit.isTorn || !stores.tree.has(edit.file) || !stores.isPresent(edit.file.storage)) continue;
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
    try {
      for (const { root } of stores.present) if (root.host) opendirSync(root.host.locate()).closeSync();
    } catch {
      throw new MtpError(Response.SelfTestFailed);
    }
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
