import { encode, uint32 } from '../../protocol/codec.ts';
import { ObjectProperty, Operation, Response } from '../../protocol/codes.ts';
import { ALL, SLOW_GROUP } from '../../protocol/constants.ts';
import { valueCodec } from '../../protocol/data-types.ts';
import { type ObjectPropDesc, ObjectPropList } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { ByteStream } from '../../protocol/messages.ts';
import { needsMedia } from '../../store/media/media-reader.ts';
import type { Stores } from '../../store/stores.ts';
import { FolderObject, type StoreObject } from '../../store/tree/store-object.ts';
import { type Formats, requireFormatCode } from '../objects/formats.ts';
import { HeldData } from '../objects/held-data.ts';
import { comesFromMedia, editedValue, propertyValue, valueReader } from '../objects/object-values.ts';
import { type Context, operation } from './context.ts';
import { param } from './operation.ts';

/** Handle 0 stands above the storages' roots, so depth 1 from there is what lies in them. */
function selectObjects(handle: number, depth: number, stores: Stores): StoreObject[] {
  if (handle === ALL || handle === 0)
    return stores.present.flatMap(({ root }) => stores.descendants(root, handle === ALL ? ALL : depth));
  const top = stores.object(handle);
  return top instanceof FolderObject ? [top as StoreObject].concat(stores.descendants(top, depth)) : [top];
}

type PropertyTest = (description: ObjectPropDesc) => boolean;

function selectProperties(property: number, group: number, formats: Formats): PropertyTest {
  if (property === ALL) return (description) => description.group !== SLOW_GROUP;
  if (property === 0 && group === 0) throw new MtpError(Response.ParameterNotSupported);
  const test: PropertyTest = (description) =>
    property === 0 ? description.group === group : description.code === property;
  if (formats.someProperty(test)) return test;
  throw new MtpError(property === 0 ? Response.GroupNotSupported : Response.ObjectPropNotSupported);
}

/** Precomputes the parts of a property's entry that are the same for every object of one format. */
const columnOf = (description: ObjectPropDesc) => ({
  description,
  codec: valueCodec(description.type),
  read: valueReader(description),
});

/** Encodes as it goes, since a large store's list would take several times the memory as objects. */
async function encodeList(objects: readonly StoreObject[], test: PropertyTest, context: Context): Promise<ByteStream> {
  const { device, stores, session, signal, transaction } = context;
  context.countListed(objects.length);
  const { catalog } = stores.tree;
  const byFormat = new Map<number, ReturnType<typeof columnOf>[]>();
  const list = new HeldData();
  const { writer } = list;
  transaction.afterwards(() => list.discard());
  let count = 0;
  for (const object of objects) {
    let columns = byFormat.get(object.format);
    if (!columns) {
      columns = [...device.formats.propertiesOf(object.format).values()].filter(test).map(columnOf);
      byFormat.set(object.format, columns);
    }
    if (needsMedia(object) && columns.some(({ description }) => comesFromMedia(description.code))) {
      await stores.media.load(object);
    }
    for (const { description, codec, read } of columns) {
      const { code, type } = description;
      const isSample = code === ObjectProperty.RepresentativeSampleData;
      const value = isSample
        ? await propertyValue(object, description, stores)
        : (editedValue(object, description, session) ?? read(object, catalog));
      // An ObjectPropElement, without the cost of making one.
      writer.uint(4, object.handle);
      writer.uint(2, code);
      writer.uint(2, type);
      codec.write(writer, value);
    }
    count += columns.length;
    if (list.isPieceFull) await list.startPiece();
    signal.throwIfAborted();
  }
  return list.after(encode(uint32, count));
}

/** MTP 1.1 §E.2.1 */
export const getObjectPropList = operation(Operation.GetObjectPropList, {
  params: {
    handle: param.handle,
    format: param.format,
    property: param.objectProperty,
    group: param.flags,
    depth: param.handle,
  },
  sends: ObjectPropList,
  run({ handle, format, property, group, depth }, context) {
    requireFormatCode(format);
    const test = selectProperties(property, group, context.device.formats);
    const objects = selectObjects(handle, depth, context.stores);
    return encodeList(format === 0 ? objects : objects.filter((object) => object.format === format), test, context);
  },
});
