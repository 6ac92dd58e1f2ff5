/** What an object's properties are now, and the ObjectInfo that repeats some of them. */
import { Format, ObjectProperty } from '../../protocol/codes.ts';
import { AssociationType, SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { DataType, fitValue, type PropertyValue } from '../../protocol/data-types.ts';
import type { ObjectInfo, ObjectPropDesc } from '../../protocol/datasets.ts';
import { formatDateTime } from '../../protocol/date-time.ts';
import { needsMedia } from '../../store/media/media-reader.ts';
import type { Catalog } from '../../store/persistence/catalog.ts';
import type { Stores } from '../../store/stores.ts';
import { FileObject, type StoreObject } from '../../store/tree/store-object.ts';
import type { Session } from '../session.ts';

export type ValueReader = (object: StoreObject, catalog: Catalog) => PropertyValue;

const modifiedDate: ValueReader = ({ modified }) => formatDateTime(modified);
const fileName: ValueReader = ({ name }) => name;

/** These properties come from the object itself, so nothing can override them. */
const INTRINSIC = new Map<number, ValueReader>([
  [ObjectProperty.StorageID, ({ storage }) => storage.id],
  [ObjectProperty.ObjectFormat, ({ format }) => format],
  [ObjectProperty.ObjectSize, ({ size }) => size],
  [ObjectProperty.ObjectFileName, fileName],
  [ObjectProperty.DateModified, modifiedDate],
  [ObjectProperty.ParentObject, ({ parent }) => parent?.handle ?? 0],
  [ObjectProperty.PersistentUniqueObjectIdentifier, (object, catalog) => catalog.idOf(object)],
]);

/**
 * Values used when neither an initiator nor the file gives one. The host's birth time is not used, as it differs
 * between checkouts.
 */
const FALLBACK = new Map<number, ValueReader>([
  [ObjectProperty.Name, fileName],
  [ObjectProperty.DisplayName, fileName],
  [ObjectProperty.DateCreated, modifiedDate],
  [ObjectProperty.DateAdded, modifiedDate],
  [ObjectProperty.ProtectionStatus, ({ protection }) => protection],
  [ObjectProperty.AssociationType, ({ format }) => (format === Format.Association ? AssociationType.GenericFolder : 0)],
]);

export const isIntrinsic = (code: number): boolean => INTRINSIC.has(code);

/** Whether a file's tags must be read before the property can be. Codes below Name are the file system's. */
export const comesFromMedia = (code: number): boolean =>
  code >= ObjectProperty.Name && code !== ObjectProperty.DateAdded;

/** Resolves a property's source once, so that a list can read it for many objects. */
function sourceOf(code: number): (object: StoreObject, catalog: Catalog) => PropertyValue | undefined {
  const fallback = FALLBACK.get(code);
  return (
    INTRINSIC.get(code) ??
    ((object, catalog) =>
      object.annotation?.properties.get(code)?.value ??
      (object instanceof FileObject ? object.media?.get(code) : undefined) ??
      fallback?.(object, catalog))
  );
}

/** If `comesFromMedia`, load the file's media first. The reader does not return the sample's data. */
export function valueReader({ code, type, defaultValue, form }: ObjectPropDesc): ValueReader {
  const source = sourceOf(code);
  return (object, catalog) => {
    const known = source(object, catalog);
    if (form.kind === 'objectId' && typeof known === 'bigint') return catalog.find(known)?.handle ?? 0;
    return (known === undefined ? undefined : fitValue(type, known)) ?? defaultValue;
  };
}

/** A session that is editing a file sees the size that its changes have given it. Undefined for all else. */
export function editedValue(
  { handle }: StoreObject,
  { code, type }: ObjectPropDesc,
  { workingCopies }: Session,
): PropertyValue | undefined {
  const edit = code === ObjectProperty.ObjectSize ? workingCopies.get(handle) : undefined;
  return edit && fitValue(type, edit.content.size);
}

export async function propertyValue(
  object: StoreObject,
  description: ObjectPropDesc,
  { media, tree: { catalog } }: Stores,
): Promise<PropertyValue> {
  const { code, type, defaultValue } = description;
  if (code === ObjectProperty.RepresentativeSampleData)
    return fitValue(type, (await media.readSample(object)) ?? null) ?? defaultValue;
  if (comesFromMedia(code) && needsMedia(object)) await media.load(object);
  return valueReader(description)(object, catalog);
}

export async function objectInfo(object: StoreObject, { media, tree: { catalog } }: Stores): Promise<ObjectInfo> {
  if (needsMedia(object)) await media.load(object);
  const fitted = (code: number, type: number): PropertyValue | undefined =>
    fitValue(type, sourceOf(code)(object, catalog) ?? null);
  const uint16 = (code: number): number => Number(fitted(code, DataType.UINT16) ?? 0);
  const uint32 = (code: number): number => Number(fitted(code, DataType.UINT32) ?? 0);
  const text = (code: number): string => String(fitted(code, DataType.STR) ?? '');
  return {
    storageId: object.storage.id,
    objectFormat: object.format,
    protectionStatus: uint16(ObjectProperty.ProtectionStatus),
    objectCompressedSize: Math.min(object.size, SIZE_OVERFLOW),
    thumbFormat: uint16(ObjectProperty.RepresentativeSampleFormat),
    thumbCompressedSize: uint32(ObjectProperty.RepresentativeSampleSize),
    thumbPixWidth: uint32(ObjectProperty.RepresentativeSampleWidth),
    thumbPixHeight: uint32(ObjectProperty.RepresentativeSampleHeight),
    imagePixWidth: uint32(ObjectProperty.Width),
    imagePixHeight: uint32(ObjectProperty.Height),
    imageBitDepth: uint32(ObjectProperty.ImageBitDepth),
    parentObject: object.parent?.handle ?? 0,
    associationType: uint16(ObjectProperty.AssociationType),
    associationDesc: uint32(ObjectProperty.AssociationDesc),
    sequenceNumber: 0,
    filename: object.name,
    dateCreated: text(ObjectProperty.DateCreated),
    dateModified: text(ObjectProperty.DateModified),
    keywords: text(ObjectProperty.Keywords),
  };
}
