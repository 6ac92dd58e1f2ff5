import { Operation, Response } from '../../protocol/codes.ts';
import { DeviceInfo } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import { operation } from './context.ts';
import { param } from './operation.ts';

/** MTP 1.1 §D.2.1 */
export const getDeviceInfo = operation(Operation.GetDeviceInfo, {
  needsSession: false,
  sends: DeviceInfo,
  run: (_, { device }) => device.deviceInfo(),
});

/** §D.2.2. Nearly every initiator picks ID 1, and no transport carries the ID, so each connection has its own. */
export const openSession = operation(Operation.OpenSession, {
  needsSession: false,
  params: { sessionId: param.number },
  run({ sessionId }, { connection }) {
    if (sessionId === 0) throw new MtpError(Response.InvalidParameter);
    if (connection.session) throw new MtpError(Response.SessionAlreadyOpen, [connection.session.id]);
    connection.openSession(sessionId);
  },
});

/** §D.2.3 */
export const closeSession = operation(Operation.CloseSession, {
  run(_, context) {
    for (const extension of context.device.extensions.all) extension.onCloseSession?.(context);
    context.connection.endSession();
  },
});

/** §D.2.16. It is also the only way to end a long time-lapse early. */
export const resetDevice = operation(Operation.ResetDevice, {
  run: (_, { device, connection }) => device.endSessions(connection),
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
  run: (_, { device, transaction }) => transaction.afterwards(() => void device.dropConnections()),
});
