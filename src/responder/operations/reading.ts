import { isImageFormat, Operation, Response } from '../../protocol/codes.ts';
import { ALL, ROOT, SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { ObjectHandles, ObjectInfo } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Stores } from '../../store/stores.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';
import { bytesSent, readPart } from '../objects/downloads.ts';
import { requireFormatCode } from '../objects/formats.ts';
import { objectInfo } from '../objects/object-values.ts';
import { type Context, operation } from './context.ts';
import { BYTES, param } from './operation.ts';

const query = { storageId: param.storage, format: param.format, parent: param.handle };

/** A parent of 0 asks for every object, at any depth. */
function select({ storageId, format, parent }: Record<keyof typeof query, number>, stores: Stores): StoreObject[] {
  if ((parent === 0 || parent === ROOT) && stores.ejectedFrom(storageId)) return [];
  const storage = storageId === ALL ? undefined : stores.require(storageId);
  requireFormatCode(format === ALL ? 0 : format);
  const folders =
    parent === 0 || parent === ROOT
      ? (storage ? [storage] : stores.present).map(({ root }) => root)
      : [stores.folder(parent, storage)];
  const objects = folders.flatMap((folder) => (parent === 0 ? stores.descendants(folder) : stores.list(folder)));
  // ISO 15740 lets 0xFFFFFFFF stand for any image format, and the example in §5.3.2.9 sends it.
  if (format === ALL) return objects.filter((object) => isImageFormat(object.format));
  return format === 0 ? objects : objects.filter((object) => object.format === format);
}

function list(params: Record<keyof typeof query, number>, context: Context): StoreObject[] {
  const objects = select(params, context.stores);
  context.countListed(objects.length);
  return objects;
}

/** MTP 1.1 §D.2.6 */
export const getNumObjects = operation(Operation.GetNumObjects, {
  params: query,
  run: (params, context) => [list(params, context).length],
});

/** §D.2.7 */
export const getObjectHandles = operation(Operation.GetObjectHandles, {
  params: query,
  sends: ObjectHandles,
  run: (params, context) => list(params, context).map(({ handle }) => handle),
});

/** §D.2.8 */
export const getObjectInfo = operation(Operation.GetObjectInfo, {
  params: { handle: param.handle },
  sends: ObjectInfo,
  async run({ handle }, { stores, session, device }) {
    const info = await objectInfo(stores.object(handle), stores);
    device.formats.admit(info.objectFormat);
    const edited = session.workingCopies.get(handle)?.content;
    return edited ? { ...info, objectCompressedSize: Math.min(edited.size, SIZE_OVERFLOW) } : info;
  },
});

/** §D.2.9 */
export const getObject = operation(Operation.GetObject, {
  params: { handle: param.handle },
  sends: BYTES,
  run: ({ handle }, context) => readPart(handle, 0, Number.POSITIVE_INFINITY, context),
});

/** §D.2.10 */
export const getThumb = operation(Operation.GetThumb, {
  params: { handle: param.handle },
  sends: BYTES,
  async run({ handle }, { stores }) {
    const sample = await stores.media.readSample(stores.object(handle));
    if (!sample?.length) throw new MtpError(Response.NoThumbnailPresent);
    return sample;
  },
});

/** §D.2.27 */
export const getPartialObject = operation(Operation.GetPartialObject, {
  params: { handle: param.handle, offset: param.number, length: param.number },
  sends: BYTES,
  answers: bytesSent,
  run: ({ handle, offset, length }, context) =>
    readPart(handle, offset, length === ALL ? Number.POSITIVE_INFINITY : length, context),
});
