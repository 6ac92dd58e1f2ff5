/** MtpServer's operations, and the checks that each of its handlers begins with. */
import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { EngineExtension, EngineOperation } from '../../responder/operations/context.ts';
import { closeSession, getDeviceInfo } from '../../responder/operations/device.ts';
import { getDevicePropDesc, getDevicePropValue } from '../../responder/operations/device-properties.ts';
import { sendObject } from '../../responder/operations/sending.ts';
import type { Responder } from '../../responder/responder.ts';
import { dropInPlaceEdits } from '../android/editing.ts';
import * as device from './device.ts';
import * as editing from './editing.ts';
import * as managing from './managing.ts';
import * as properties from './properties.ts';
import * as reading from './reading.ts';
import * as sending from './sending.ts';

const { GeneralError, InvalidObjectHandle } = Response;

/** `withoutStorage` is the response while the phone is locked. Parameters beyond the operation's own are ignored. */
const checked = (definition: EngineOperation, minParams: number, withoutStorage?: number): EngineOperation => ({
  ...definition,
  async perform(context) {
    const { transaction, stores } = context;
    if (withoutStorage && stores.present.length === 0) throw new MtpError(withoutStorage);
    if (transaction.params.length < minParams) throw new MtpError(Response.InvalidParameter);
    transaction.params = transaction.params.slice(0, Object.keys(definition.params).length);
    return definition.perform(context);
  },
});

export const mtpServer: EngineExtension = {
  operations: {
    GetDeviceInfo: checked(getDeviceInfo, 0),
    OpenSession: checked(device.openSession, 0),
    CloseSession: checked(closeSession, 0),
    ResetDevice: checked(device.resetDevice, 0),
    GetStorageIDs: checked(device.getStorageIds, 0),
    GetStorageInfo: checked(device.getStorageInfo, 1),
    GetDevicePropDesc: checked(getDevicePropDesc, 1),
    GetDevicePropValue: checked(getDevicePropValue, 1),
    SetDevicePropValue: checked(device.setDevicePropValue, 1),
    ResetDevicePropValue: checked(device.resetDevicePropValue, 1),

    GetNumObjects: checked(reading.getNumObjects, 3),
    GetObjectHandles: checked(reading.getObjectHandles, 3),
    GetObjectInfo: checked(reading.getObjectInfo, 1, InvalidObjectHandle),
    GetObject: checked(reading.getObject, 1, InvalidObjectHandle),
    GetThumb: checked(reading.getThumb, 1),
    GetPartialObject: checked(reading.getPartialObject, 3, InvalidObjectHandle),
    GetPartialObject64: checked(reading.getPartialObject64, 4, InvalidObjectHandle),
    GetObjectReferences: checked(reading.getObjectReferences, 1, InvalidObjectHandle),

    GetObjectPropsSupported: checked(properties.getObjectPropsSupported, 1),
    GetObjectPropDesc: checked(properties.getObjectPropDesc, 2),
    GetObjectPropValue: checked(properties.getObjectPropValue, 2, InvalidObjectHandle),
    GetObjectPropList: checked(properties.getObjectPropList, 5, InvalidObjectHandle),

    SendObjectInfo: checked(sending.sendObjectInfo, 2),
    SendObject: checked(sendObject, 0, GeneralError),

    SetObjectPropValue: checked(managing.setObjectPropValue, 2, InvalidObjectHandle),
    DeleteObject: checked(managing.deleteObject, 1, InvalidObjectHandle),
    MoveObject: checked(managing.moveObject, 3, GeneralError),
    CopyObject: checked(managing.copyObject, 3, GeneralError),

    BeginEditObject: checked(editing.beginEditObject, 1),
    SendPartialObject: checked(editing.sendPartialObject, 4, InvalidObjectHandle),
    TruncateObject: checked(editing.truncateObject, 3),
    EndEditObject: checked(editing.endEditObject, 1),
  },
  onResponse: sending.endFailedUpload,
};

/** Call before `reset` restores the stores. An unfinished upload or edit would otherwise damage them afterwards. */
export function endUnfinishedWrites({ connections }: Responder): void {
  for (const { session } of connections) {
    if (!session) continue;
    session.pendingUpload.clear();
    dropInPlaceEdits(session);
  }
}
