/** Sessions, storages and device properties. */
import { Operation, Response } from '../../protocol/codes.ts';
import { StorageIds, StorageInfo } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import { type EngineOperation, operation } from '../../responder/operations/context.ts';
import * as standard from '../../responder/operations/device-properties.ts';
import { param } from '../../responder/operations/operation.ts';
import { requireStorage } from './lookup.ts';

const FREE_OBJECTS = 2 ** 30;

/** Android's error code -1, cut to 16 bits. */
export const MINUS_ONE = 0xffff;

/** MtpServer::doOpenSession takes any ID, even 0. */
export const openSession = operation(Operation.OpenSession, {
  needsSession: false,
  params: { sessionId: param.number },
  run({ sessionId }, { connection, transaction }) {
    if (connection.session) throw new MtpError(Response.SessionAlreadyOpen, [connection.session.id]);
    if (transaction.params.length === 0) throw new MtpError(Response.InvalidParameter);
    connection.openSession(sessionId);
  },
});

/** MtpServer::handleRequest only closes the session. Unlike CloseSession, this must not commit a half-done edit. */
export const resetDevice = operation(Operation.ResetDevice, {
  run: (_, { connection }) => connection.endSession(),
});

/** MtpServer::doGetStorageIDs lists no empty slot. */
export const getStorageIds = operation(Operation.GetStorageIDs, {
  sends: StorageIds,
  run: (_, { stores }) => stores.present.map(({ id }) => id),
});

/** MtpServer::doGetStorageInfo */
export const getStorageInfo = operation(Operation.GetStorageInfo, {
  params: { storageId: param.storage },
  sends: StorageInfo,
  run: ({ storageId }, { stores }) => ({
    ...requireStorage(storageId, stores).info(),
    freeSpaceInObjects: FREE_OBJECTS,
    volumeIdentifier: '',
  }),
});

/** MtpDatabase.setDeviceProperty knows only the writable ones. */
export const setDevicePropValue: EngineOperation = {
  ...standard.setDevicePropValue,
  async perform(context) {
    const { writable } = context.device.properties.describe(context.transaction.params[0] ?? 0);
    return writable ? standard.setDevicePropValue.perform(context) : { code: Response.DevicePropNotSupported };
  },
};

/** MtpDatabase::resetDeviceProperty */
export const resetDevicePropValue: EngineOperation = {
  ...standard.resetDevicePropValue,
  perform: async () => ({ code: MINUS_ONE }),
};
