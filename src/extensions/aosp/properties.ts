/** Reading object properties. A property that any format has is described and served for every format. */
import { encode, uint32 } from '../../protocol/codec.ts';
import { Format, ObjectProperty, Operation, Response } from '../../protocol/codes.ts';
import { ALL, ROOT } from '../../protocol/constants.ts';
import { valueCodec } from '../../protocol/data-types.ts';
import { ObjectPropCodes, ObjectPropDesc, ObjectPropList } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import { classicDescription } from '../../responder/objects/formats.ts';
import { comesFromMedia, editedValue } from '../../responder/objects/object-values.ts';
import {
  type Column,
  columnOf,
  encodeList,
  PROPERTY_LIST_PARAMS,
  typelessColumn,
} from '../../responder/objects/property-table.ts';
import { type Context, type EngineOperation, operation } from '../../responder/operations/context.ts';
import { param } from '../../responder/operations/operation.ts';
import { needsMedia } from '../../store/media/media-reader.ts';
import type { Stores } from '../../store/stores.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';
import { requireObject } from './lookup.ts';
import { androidReader } from './property-values.ts';
import { findObjects } from './reading.ts';

export function requireProperty(code: number, { device }: Context, unknown: number): ObjectPropDesc {
  const description = device.formats.findProperty(code & 0xffff);
  if (!description) throw new MtpError(unknown);
  return description;
}

/** MtpDatabase.getSupportedObjectProperties has an answer for any code. */
function supportedBy(format: number, { device: { formats } }: Context): ObjectPropDesc[] {
  return [...formats.propertiesOf(formats.has(format) ? format : Format.Undefined).values()];
}

/** MtpServer::doGetObjectPropsSupported */
export const getObjectPropsSupported = operation(Operation.GetObjectPropsSupported, {
  params: { format: param.format },
  sends: ObjectPropCodes,
  run: ({ format }, context) => supportedBy(format & 0xffff, context).map(({ code }) => code),
});

/** MtpDatabase::getObjectPropertyDesc */
export const getObjectPropDesc = operation(Operation.GetObjectPropDesc, {
  params: { property: param.objectProperty, format: param.format },
  sends: ObjectPropDesc,
  run({ property, format }, context) {
    const description = classicDescription(requireProperty(property, context, Response.ObjectPropNotSupported));
    return description.code === ObjectProperty.ObjectFormat
      ? { ...description, defaultValue: format & 0xffff }
      : description;
  },
});

/** MtpDatabase::getObjectPropertyValue reads a list of one entry, and calls any other result a general error. */
export const getObjectPropValue = operation(Operation.GetObjectPropValue, {
  params: { handle: param.handle, property: param.objectProperty },
  sends: ({ property }: { property: number }, context: Context) =>
    valueCodec(requireProperty(property, context, Response.InvalidObjectPropFormat).type),
  async run({ handle, property }, context) {
    const { stores, session } = context;
    const object = requireObject(handle, stores, Response.GeneralError);
    const description = requireProperty(property, context, Response.InvalidObjectPropFormat);
    if (comesFromMedia(description.code) && needsMedia(object)) await stores.media.load(object);
    return editedValue(object, description, session) ?? androidReader(description)(object, stores.tree.catalog);
  },
});

type ListQuery = Record<keyof typeof PROPERTY_LIST_PARAMS, number>;

const isOneObject = (handle: number): boolean => handle !== 0 && handle !== ALL;

function selectObjects({ handle, format, depth }: ListQuery, stores: Stores): StoreObject[] {
  const below = (parent: number): StoreObject[] => findObjects({ storageId: ALL, format, parent }, stores);
  if (depth === ALL && !isOneObject(handle)) return below(0);
  if (depth > 1) throw new MtpError(Response.SpecificationByDepthUnsupported);
  if (!isOneObject(handle)) return below(handle === ALL && depth === 0 ? 0 : ROOT);
  const object = requireObject(handle, stores);
  return [...(depth === 1 ? below(handle) : []), ...(format === 0 || format === object.format ? [object] : [])];
}

/** "All properties" means those of one format, for every object: the format asked for, or else the first object's. */
function selectColumns(
  { handle, format, property }: ListQuery,
  first: StoreObject | undefined,
  context: Context,
): Column[] {
  const column = (description: ObjectPropDesc): Column => columnOf(description, androidReader(description));
  if (property === ALL)
    return supportedBy(format || (isOneObject(handle) && first ? first.format : 0), context).map(column);
  const description = context.device.formats.findProperty(property);
  return [description ? column(description) : typelessColumn(property & 0xffff)];
}

/** MtpDatabase.getObjectPropertyList */
const listProperties = operation(Operation.GetObjectPropList, {
  params: PROPERTY_LIST_PARAMS,
  sends: ObjectPropList,
  run(query, context) {
    if (query.property === 0)
      throw new MtpError(query.group === 0 ? Response.ParameterNotSupported : Response.SpecificationByGroupUnsupported);
    const objects = selectObjects(query, context.stores);
    const columns = selectColumns(query, objects[0], context);
    return encodeList(objects, () => columns, context);
  },
});

/** MtpDatabase::getObjectPropertyList sends an empty list before a response that refuses. */
export const getObjectPropList: EngineOperation = {
  ...listProperties,
  perform: (context) =>
    listProperties.perform(context).catch((error: unknown) => {
      if (!(error instanceof MtpError) || context.signal.aborted) throw error;
      return { code: error.code, data: encode(uint32, 0) };
    }),
};
