/** Listing objects, and reading them. */
import { Format, Operation, Response } from '../../protocol/codes.ts';
import { ALL, Protection, ROOT, SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { ObjectHandles, ObjectInfo } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import { type ByteStream, joinHalves } from '../../protocol/messages.ts';
import { bytesSent, readPart } from '../../responder/objects/downloads.ts';
import { objectInfo } from '../../responder/objects/object-values.ts';
import { type Context, operation } from '../../responder/operations/context.ts';
import { BYTES, param } from '../../responder/operations/operation.ts';
import type { Stores } from '../../store/stores.ts';
import { FileObject, FolderObject, type StoreObject } from '../../store/tree/store-object.ts';
import { failingWith, requireObject, requireStorage } from './lookup.ts';

const EXIF_FORMATS: readonly number[] = [Format.ExifJpeg, Format.JFIF, Format.HEIF];
const PICTURE_FORMATS: readonly number[] = [...EXIF_FORMATS, Format.PNG, Format.GIF, Format.BMP];

/** What MtpDatabase.getThumbnailInfo states for a thumbnail that it has yet to make. */
const UNMADE_THUMBNAIL = { thumbCompressedSize: 200 * 1024, imagePixWidth: 320, imagePixHeight: 240 };

const query = { storageId: param.storage, format: param.format, parent: param.handle };
type Query = Record<keyof typeof query, number>;

/** MtpStorageManager.getObjects. A folder's listing ignores the storage, and no format code is invalid. */
export function findObjects({ storageId, format, parent }: Query, stores: Stores): StoreObject[] {
  const isTop = parent === 0 || parent === ROOT;
  const roots = (): StoreObject[] =>
    stores.present.filter(({ id }) => storageId === ALL || id === storageId).map(({ root }) => root);
  const folders = isTop ? roots() : [requireObject(parent, stores)];
  if (folders.length === 0 || !folders.every((each) => each instanceof FolderObject))
    throw new MtpError(Response.InvalidObjectHandle);
  const objects = folders.flatMap((folder) => (parent === 0 ? stores.descendants(folder) : stores.list(folder)));
  return format === 0 ? objects : objects.filter((object) => object.format === format);
}

function select({ storageId, format, parent }: Query, context: Context): StoreObject[] {
  requireStorage(storageId === ALL ? 0 : storageId, context.stores);
  const objects = findObjects({ storageId, format: format & 0xffff, parent }, context.stores);
  context.countListed(objects.length);
  return objects;
}

/** MtpServer::doGetNumObjects */
export const getNumObjects = operation(Operation.GetNumObjects, {
  params: query,
  run(params, context) {
    try {
      return [select(params, context).length];
    } catch (error) {
      const isBadParent = error instanceof MtpError && error.code === Response.InvalidObjectHandle;
      throw isBadParent ? new MtpError(error.code, [0]) : error;
    }
  },
});

/** MtpServer::doGetObjectHandles */
export const getObjectHandles = operation(Operation.GetObjectHandles, {
  params: query,
  sends: ObjectHandles,
  run: (params, context) => select(params, context).map(({ handle }) => handle),
});

function thumbnailFields(info: ObjectInfo): Partial<ObjectInfo> {
  if (!PICTURE_FORMATS.includes(info.objectFormat))
    return { thumbFormat: 0, thumbCompressedSize: 0, imagePixWidth: 0, imagePixHeight: 0 };
  return { thumbFormat: Format.ExifJpeg, ...(info.thumbCompressedSize === 0 && UNMADE_THUMBNAIL) };
}

/** MtpDatabase::getObjectInfo. Even a folder has no association type. */
export const getObjectInfo = operation(Operation.GetObjectInfo, {
  params: { handle: param.handle },
  sends: ObjectInfo,
  async run({ handle }, { stores, session }) {
    const object = requireObject(handle, stores);
    const info = await objectInfo(object, stores);
    return {
      ...info,
      protectionStatus: Protection.None,
      objectCompressedSize: Math.min((session.workingCopies.get(handle)?.content ?? object).size, SIZE_OVERFLOW),
      thumbPixWidth: 0,
      thumbPixHeight: 0,
      imageBitDepth: 0,
      ...thumbnailFields(info),
      associationType: 0,
      associationDesc: 0,
      dateCreated: info.dateModified,
      keywords: '',
    };
  },
});

/** A folder, or an offset past the end, fails only when the file is read. */
function read(handle: number, offset: number, length: number, context: Context): Promise<ByteStream> {
  requireObject(handle, context.stores);
  return failingWith(Response.GeneralError, () => readPart(handle, offset, length, context));
}

/** MtpServer::doGetObject */
export const getObject = operation(Operation.GetObject, {
  params: { handle: param.handle },
  sends: BYTES,
  run: ({ handle }, context) => read(handle, 0, Number.POSITIVE_INFINITY, context),
});

/** MtpServer::doGetPartialObject, as is the next. */
export const getPartialObject = operation(Operation.GetPartialObject, {
  params: { handle: param.handle, offset: param.number, length: param.number },
  sends: BYTES,
  answers: bytesSent,
  run: ({ handle, offset, length }, context) => read(handle, offset, length, context),
});

export const getPartialObject64 = operation(Operation.GetPartialObject64, {
  params: { handle: param.handle, offsetLow: param.number, offsetHigh: param.number, length: param.number },
  sends: BYTES,
  answers: bytesSent,
  run: ({ handle, offsetLow, offsetHigh, length }, context) =>
    read(handle, joinHalves(offsetHigh, offsetLow), length, context),
});

/** MtpDatabase.getThumbnailData: a picture's EXIF thumbnail, or else one that it makes. Cover art is not served. */
export const getThumb = operation(Operation.GetThumb, {
  params: { handle: param.handle },
  sends: BYTES,
  async run({ handle }, { stores }) {
    const object = requireObject(handle, stores, Response.GeneralError);
    const isPicture = object instanceof FileObject && PICTURE_FORMATS.includes(object.format);
    const thumbnail =
      isPicture && ((await stores.media.readSample(object)) ?? (await stores.media.makeThumbnail(object)));
    if (!thumbnail) throw new MtpError(Response.GeneralError);
    return thumbnail;
  },
});

/** MtpDatabase.getObjectReferences has none, for any handle. */
export const getObjectReferences = operation(Operation.GetObjectReferences, {
  params: { handle: param.handle },
  sends: ObjectHandles,
  run: () => [],
});
