/** An upload is announced with its info or its properties, and then sent (MTP 1.1 §5.3.4). */
import { NO_BYTES } from '../../protocol/bytes.ts';
import { Format, isFormatCode, ObjectProperty, Operation, Response } from '../../protocol/codes.ts';
import { AssociationType, ROOT, SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { DataType } from '../../protocol/data-types.ts';
import { ObjectInfo, type ObjectPropElement, ObjectPropList } from '../../protocol/datasets.ts';
import { formatDateTime, parseDateTime } from '../../protocol/date-time.ts';
import { MtpError } from '../../protocol/errors.ts';
import { collect, joinHalves, toStream } from '../../protocol/messages.ts';
import type { FolderObject, TypedValue } from '../../store/store-object.ts';
import type { Stores } from '../../store/stores.ts';
import { type ObjectPlan, Upload } from '../../store/upload.ts';
import { isProtection } from '../access.ts';
import type { Context } from '../context.ts';
import type { PropertyDescriptions } from '../formats.ts';
import { requireAllowed, withDerived } from '../object-changes.ts';
import { isIntrinsic } from '../object-values.ts';
import { BYTES, operation, param } from '../operation.ts';

/** The checks come in the order of §5.3.4.1. The dataset's own storage and parent are never used. */
function findDestination(storageId: number, parent: number, size: number, stores: Stores): FolderObject {
  const isRoot = parent === 0 || parent === ROOT;
  const storage = storageId === 0 && isRoot ? stores.choose(size) : stores.require(storageId);
  storage.requireWritable();
  storage.space.reserve(size).release();
  return isRoot ? storage.root : stores.folder(parent, storage);
}

function requireFormat(format: number): number {
  if (format !== 0 && !isFormatCode(format)) throw new MtpError(Response.InvalidObjectFormatCode);
  return format || Format.Undefined;
}

/** A folder or an empty file is made at once. Returns the response parameters. */
async function announce(plan: ObjectPlan, { stores, session, connection, responder }: Context): Promise<number[]> {
  const { parent, size, format = Format.Undefined } = plan;
  const properties = new Map(plan.properties);
  if (responder.formats.propertiesOf(format).has(ObjectProperty.DateAdded) && plan.modified !== undefined) {
    properties.set(ObjectProperty.DateAdded, { type: DataType.STR, value: formatDateTime(responder.clock.now()) });
  }
  // §H.2: an object of unknown size is at least 4 GiB.
  const upload = new Upload(stores, { ...plan, properties }, size ?? SIZE_OVERFLOW);
  if (format === Format.Association) upload.asFolder(connection);
  else if (size === 0) await upload.receive(toStream(NO_BYTES).chunks, connection);
  session.announced = size === 0 ? 'empty' : upload;
  return [parent.storage.id, parent.handle || ROOT, upload.handle];
}

function optionalDate(text: string, response: number): number | undefined {
  const time = parseDateTime(text);
  if (time === undefined && text !== '') throw new MtpError(response);
  return time;
}

/** The fields that say something, as properties. */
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
    const format = requireFormat(info.objectFormat);
    context.stores.requireFreeName(parent, info.filename, Response.InvalidDataset);
    if (!isProtection(info.protectionStatus)) throw new MtpError(Response.InvalidDataset);
    optionalDate(info.dateCreated, Response.InvalidDataset);
    const modified = optionalDate(info.dateModified, Response.InvalidDataset);
    const size = stated === SIZE_OVERFLOW ? undefined : stated;
    return announce({ parent, name: info.filename, format, size, modified, properties: propertiesOf(info) }, context);
  },
});

/** Read-only properties are accepted here, and a file name always is. */
function checkElement({ handle, code, type, value }: ObjectPropElement, descriptions: PropertyDescriptions): void {
  if (handle !== 0) throw new MtpError(Response.InvalidDataset);
  const description = descriptions.get(code);
  if (description) requireAllowed(description, { type, value });
  else if (code !== ObjectProperty.ObjectFileName) throw new MtpError(Response.ObjectPropNotSupported);
  else if (type !== DataType.STR) throw new MtpError(Response.InvalidObjectPropFormat);
  if (code === ObjectProperty.ProtectionStatus && !isProtection(Number(value)))
    throw new MtpError(Response.InvalidObjectPropValue);
}

/** The fourth response parameter names the property at fault. */
function blaming<Value>(index: number, check: () => Value): Value {
  try {
    return check();
  } catch (error) {
    throw error instanceof MtpError ? new MtpError(error.code, [0, 0, 0, index]) : error;
  }
}

/** §E.2.4 */
export const sendObjectPropList = operation(Operation.SendObjectPropList, {
  params: {
    storageId: param.storage,
    parent: param.handle,
    format: param.format,
    sizeHigh: param.number,
    sizeLow: param.number,
  },
  receives: ObjectPropList,
  async run(params, context, elements) {
    const size = params.format === Format.Association ? 0 : joinHalves(params.sizeHigh, params.sizeLow);
    const parent = findDestination(params.storageId, params.parent, size, context.stores);
    const format = requireFormat(params.format);
    const descriptions = context.responder.formats.propertiesOf(format);
    const properties = new Map<number, TypedValue>();
    let modified: number | undefined;
    for (const [index, element] of elements.entries()) {
      const { code, type, value } = element;
      blaming(index, () => checkElement(element, descriptions));
      if (code === ObjectProperty.DateModified)
        modified = blaming(index, () => optionalDate(String(value), Response.InvalidObjectPropValue));
      if (!isIntrinsic(code)) for (const entry of await withDerived(code, { type, value })) properties.set(...entry);
    }

    const indexOf = (wanted: number): number => elements.findLastIndex(({ code }) => code === wanted);
    const nameIndex = [ObjectProperty.ObjectFileName, ObjectProperty.Name].map(indexOf).find((index) => index >= 0);
    if (nameIndex === undefined) throw new MtpError(Response.InvalidDataset);
    const name = String(elements[nameIndex]?.value);
    blaming(nameIndex, () => context.stores.requireFreeName(parent, name, Response.InvalidObjectPropValue));
    // No property failed, but Android File Transfer for Linux cannot do without the parameter that would name one.
    return [...(await announce({ parent, name, format, size, modified, properties }, context)), 0];
  },
});

/** §D.2.13. After a failure the announcement stands, so that the initiator can try again. */
export const sendObject = operation(Operation.SendObject, {
  receives: BYTES,
  async run(_, { session, connection, signal }, data) {
    const { announced } = session;
    if (!announced) throw new MtpError(Response.NoValidObjectInfo);
    if (announced !== 'empty') await announced.receive(data.chunks, connection, signal);
    else if (!(await collect(data, 0))) throw new MtpError(Response.StoreFull);
    session.announced = undefined;
  },
});
