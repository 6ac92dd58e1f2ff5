import { Format, ObjectProperty, Operation, Response } from '../../protocol/codes.ts';
import { AssociationType, SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { DataType } from '../../protocol/data-types.ts';
import { ObjectInfo, ObjectPropList } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { TypedValue } from '../../store/tree/store-object.ts';
import { isProtection } from '../objects/access.ts';
import {
  beginUpload,
  beginUploadFromList,
  findDestination,
  LIST_PARAMS,
  optionalDate,
  requireFormat,
} from '../objects/new-object.ts';
import { operation } from './context.ts';
import { BYTES, param } from './operation.ts';

/** Converts the ObjectInfo fields that are set into properties. */
function propertiesOf(info: ObjectInfo): Map<number, TypedValue> {
  const isFolder = info.objectFormat === Format.Association;
  const associationType = isFolder && info.associationType !== AssociationType.GenericFolder ? info.associationType : 0;
  const fields = [
    [ObjectProperty.ProtectionStatus, DataType.UINT16, info.protectionStatus],
    [ObjectProperty.Width, DataType.UINT32, info.imagePixWidth],
    [ObjectProperty.Height, DataType.UINT32, info.imagePixHeight],
    [ObjectProperty.ImageBitDepth, DataType.UINT32, info.imageBitDepth],
    [ObjectProperty.AssociationType, DataType.UINT16, associationType],
    [ObjectProperty.AssociationDesc, DataType.UINT32, isFolder ? info.associationDesc : 0],
    [ObjectProperty.DateCreated, DataType.STR, info.dateCreated],
    [ObjectProperty.Keywords, DataType.STR, info.keywords],
  ] as const;
  return new Map(fields.filter(([, , value]) => value).map(([code, type, value]) => [code, { type, value }]));
}

/** §D.2.12 */
export const sendObjectInfo = operation(Operation.SendObjectInfo, {
  params: { storageId: param.storage, parent: param.handle },
  receives: ObjectInfo,
  run({ storageId, parent: parentHandle }, context, info) {
    const stated = info.objectFormat === Format.Association ? 0 : info.objectCompressedSize;
    const parent = findDestination(storageId, parentHandle, stated, context.stores);
    const format = requireFormat(info.objectFormat, context);
    context.stores.requireFreeName(parent, info.filename, Response.InvalidDataset);
    if (!isProtection(info.protectionStatus)) throw new MtpError(Response.InvalidDataset);
    optionalDate(info.dateCreated, Response.InvalidDataset);
    const modified = optionalDate(info.dateModified, Response.InvalidDataset);
    const size = stated === SIZE_OVERFLOW ? undefined : stated;
    return beginUpload(
      { parent, name: info.filename, format, size, modified, properties: propertiesOf(info) },
      context,
    );
  },
});

/** §E.2.4 */
export const sendObjectPropList = operation(Operation.SendObjectPropList, {
  params: LIST_PARAMS,
  receives: ObjectPropList,
  run: beginUploadFromList,
});

/** §D.2.13 */
export const sendObject = operation(Operation.SendObject, {
  receives: BYTES,
  run: (_, { session, connection, signal }, data) => session.pendingUpload.receive(data, connection, signal),
});
