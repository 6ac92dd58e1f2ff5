/**
 * What SendObjectInfo and SendObjectPropList share: finding a new object's destination, and checking its properties.
 */

import { Format, isFormatCode, ObjectProperty, Response } from '../../protocol/codes.ts';
import { ROOT, SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { DataType } from '../../protocol/data-types.ts';
import type { ObjectPropElement, ObjectPropList } from '../../protocol/datasets.ts';
import { formatDateTime, parseDateTime } from '../../protocol/date-time.ts';
import { MtpError } from '../../protocol/errors.ts';
import { joinHalves } from '../../protocol/messages.ts';
import type { Stores } from '../../store/stores.ts';
import type { FolderObject, TypedValue } from '../../store/tree/store-object.ts';
import { type ObjectPlan, Upload } from '../../store/write/upload.ts';
import type { Context } from '../operations/context.ts';
import { param } from '../operations/operation.ts';
import { EMPTY_OBJECT } from '../pending-upload.ts';
import { isProtection } from './access.ts';
import type { PropertyDescriptions } from './formats.ts';
import { requireAllowed, storedValue, withDerived } from './object-changes.ts';
import { isIntrinsic } from './object-values.ts';

/** The checks come in the order of §5.3.4.1. The dataset's own storage and parent are never used. */
export function findDestination(storageId: number, parent: number, size: number, stores: Stores): FolderObject {
  const isRoot = parent === 0 || parent === ROOT;
  const storage = storageId === 0 && isRoot ? stores.choose(size) : stores.require(storageId);
  storage.requireWritable();
  storage.space.reserve(size).release();
  if (isRoot) return storage.root;
  stores.refresh(stores.folder(parent, storage));
  return stores.folder(parent, storage);
}

export function requireFormat(format: number, { device }: Context): number {
  if (format !== 0 && !isFormatCode(format) && !device.formats.has(format))
    throw new MtpError(Response.InvalidObjectFormatCode);
  return format || Format.Undefined;
}

/** A folder or an empty file is made at once. Returns the response parameters. */
export function beginUpload(plan: ObjectPlan, { stores, session, connection, device }: Context): number[] {
  const { parent, size, format = Format.Undefined } = plan;
  const properties = new Map(plan.properties);
  if (device.formats.propertiesOf(format).has(ObjectProperty.DateAdded) && plan.modified !== undefined) {
    properties.set(ObjectProperty.DateAdded, { type: DataType.STR, value: formatDateTime(device.clock.now()) });
  }
  // §H.2: an object of unknown size is at least 4 GiB.
  const upload = new Upload(stores, { ...plan, properties }, size ?? SIZE_OVERFLOW);
  if (format === Format.Association) upload.asFolder(connection);
  else if (size === 0) upload.asEmptyFile(connection);
  if (size === 0) session.pendingUpload.expect(EMPTY_OBJECT);
  else
    session.pendingUpload.expect({
      size,
      destination: plan,
      upload,
      receive: ({ chunks }, origin, signal) => upload.receive(chunks, origin, signal),
      abandon: () => upload.abandon(),
    });
  return [parent.storage.id, parent.handle || ROOT, upload.handle];
}

export function optionalDate(text: string, response: number): number | undefined {
  const time = parseDateTime(text);
  if (time === undefined && text !== '') throw new MtpError(response);
  return time;
}

/** Read-only properties are accepted here, and a file name always is. */
function checkElement(
  { handle, code, type, value }: ObjectPropElement,
  descriptions: PropertyDescriptions,
  context: Context,
): void {
  if (handle !== 0) throw new MtpError(Response.InvalidDataset);
  const description = descriptions.get(code);
  if (description) requireAllowed(description, { type, value }, context);
  else if (code !== ObjectProperty.ObjectFileName) throw new MtpError(Response.ObjectPropNotSupported);
  else if (type !== DataType.STR) throw new MtpError(Response.InvalidObjectPropFormat);
  if (code === ObjectProperty.ProtectionStatus && !isProtection(Number(value)))
    throw new MtpError(Response.InvalidObjectPropValue);
}

/** The fourth response parameter is the index of the property that failed. */
function blaming<Value>(index: number, check: () => Value): Value {
  try {
    return check();
  } catch (error) {
    throw error instanceof MtpError ? new MtpError(error.code, [0, 0, 0, index]) : error;
  }
}

export const LIST_PARAMS = {
  storageId: param.storage,
  parent: param.handle,
  format: param.format,
  sizeHigh: param.number,
  sizeLow: param.number,
};

export async function beginUploadFromList(
  params: Readonly<Record<keyof typeof LIST_PARAMS, number>>,
  context: Context,
  elements: ObjectPropList,
): Promise<number[]> {
  const size = params.format === Format.Association ? 0 : joinHalves(params.sizeHigh, params.sizeLow);
  const parent = findDestination(params.storageId, params.parent, size, context.stores);
  const format = requireFormat(params.format, context);
  const descriptions = context.device.formats.propertiesOf(format);
  const properties = new Map<number, TypedValue>();
  let modified: number | undefined;
  for (const [index, element] of elements.entries()) {
    const { code, type, value } = element;
    blaming(index, () => checkElement(element, descriptions, context));
    if (code === ObjectProperty.DateModified)
      modified = blaming(index, () => optionalDate(String(value), Response.InvalidObjectPropValue));
    const description = descriptions.get(code);
    if (!description || isIntrinsic(code)) continue;
    const stored = blaming(index, () => storedValue(description, { type, value }, context.stores));
    for (const entry of await withDerived(code, stored, context.stores)) properties.set(...entry);
  }

  const indexOf = (wanted: number): number => elements.findLastIndex(({ code }) => code === wanted);
  const nameIndex = [ObjectProperty.ObjectFileName, ObjectProperty.Name].map(indexOf).find((index) => index >= 0);
  if (nameIndex === undefined) throw new MtpError(Response.InvalidDataset);
  const name = String(elements[nameIndex]?.value);
  blaming(nameIndex, () => context.stores.requireFreeName(parent, name, Response.InvalidObjectPropValue));
  // No property failed, but Android File Transfer for Linux requires the failed-property parameter all the same.
  return [...beginUpload({ parent, name, format, size, modified, properties }, context), 0];
}
