/** An ObjectPropList, as a table with a row for each object. */

import { type Codec, encode, uint32 } from '../../protocol/codec.ts';
import { ObjectProperty } from '../../protocol/codes.ts';
import { type PropertyValue, valueCodec } from '../../protocol/data-types.ts';
import type { ObjectPropDesc } from '../../protocol/datasets.ts';
import { NO_FORM } from '../../protocol/forms.ts';
import type { ByteStream } from '../../protocol/messages.ts';
import { needsMedia } from '../../store/media/media-reader.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';
import type { Context } from '../operations/context.ts';
import { param } from '../operations/operation.ts';
import { HeldData } from './held-data.ts';
import { comesFromMedia, editedValue, propertyValue, type ValueReader, valueReader } from './object-values.ts';

export const PROPERTY_LIST_PARAMS = {
  handle: param.handle,
  format: param.format,
  property: param.objectProperty,
  group: param.flags,
  depth: param.handle,
};

/** The parts of a property's entry that are the same for every object of one format. */
export interface Column {
  readonly description: ObjectPropDesc;
  readonly codec: Pick<Codec<PropertyValue>, 'write'>;
  readonly read: ValueReader;
}

export const columnOf = (description: ObjectPropDesc, read = valueReader(description)): Column => ({
  description,
  codec: valueCodec(description.type),
  read,
});

/** Its entries have data type 0 and no value, which the specification does not allow. */
export const typelessColumn = (code: number): Column => ({
  description: { code, type: 0, writable: false, defaultValue: 0, group: 0, form: NO_FORM },
  codec: { write() {} },
  read: () => 0,
});

/** Encodes as it goes, since a large store's list would take several times the memory as objects. */
export async function encodeList(
  objects: readonly StoreObject[],
  columnsOf: (format: number) => readonly Column[],
  context: Context,
): Promise<ByteStream> {
  const { stores, session, signal, transaction } = context;
  context.countListed(objects.length);
  const { catalog } = stores.tree;
  const byFormat = new Map<number, readonly Column[]>();
  const list = new HeldData();
  const { writer } = list;
  transaction.afterwards(() => list.discard());
  let count = 0;
  for (const object of objects) {
    let columns = byFormat.get(object.format);
    if (!columns) {
      columns = columnsOf(object.format);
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
