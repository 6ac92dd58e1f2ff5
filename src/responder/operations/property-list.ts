import { setImmediate } from 'node:timers/promises';
import { Writer } from '../../protocol/bytes.ts';
import { encode, uint32 } from '../../protocol/codec.ts';
import { ObjectProperty, Operation, Response } from '../../protocol/codes.ts';
import { ALL, SLOW_GROUP } from '../../protocol/constants.ts';
import { type ObjectPropDesc, ObjectPropElement, ObjectPropList } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { ByteStream } from '../../protocol/messages.ts';
import { CHUNK_SIZE } from '../../store/content.ts';
import { loadMedia, needsMedia } from '../../store/media.ts';
import { FolderObject, type StoreObject } from '../../store/store-object.ts';
import type { Stores } from '../../store/stores.ts';
import type { Context } from '../context.ts';
import { type Formats, requireFormatCode } from '../formats.ts';
import { comesFromMedia, editedValue, loadedValue, propertyValue } from '../object-values.ts';
import { operation, param } from '../operation.ts';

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

/** Encodes as it goes, since a large store's list would take several times the memory as objects. */
async function encodeList(
  objects: readonly StoreObject[],
  test: PropertyTest,
  { responder, stores, session, signal }: Context,
): Promise<ByteStream> {
  const { catalog } = stores.tree;
  const byFormat = new Map<number, ObjectPropDesc[]>();
  const pieces: Uint8Array[] = [];
  let writer = new Writer();
  let count = 0;
  for (const object of objects) {
    const descriptions =
      byFormat.get(object.format) ?? [...responder.formats.propertiesOf(object.format).values()].filter(test);
    byFormat.set(object.format, descriptions);
    if (needsMedia(object) && descriptions.some(({ code }) => comesFromMedia(code))) await loadMedia(object);
    for (const description of descriptions) {
      const { code, type } = description;
      const isSample = code === ObjectProperty.RepresentativeSampleData;
      const value = isSample
        ? await propertyValue(object, description, catalog)
        : (editedValue(object, description, session) ?? loadedValue(object, description, catalog));
      ObjectPropElement.write(writer, { handle: object.handle, code, type, value });
    }
    count += descriptions.length;
    if (writer.length >= CHUNK_SIZE * 0.9) {
      pieces.push(writer.finish());
      writer = new Writer();
      await setImmediate();
    }
    signal.throwIfAborted();
  }
  pieces.unshift(encode(uint32, count));
  pieces.push(writer.finish());
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* pieces;
  }
  return { size: pieces.reduce((total, { length }) => total + length, 0), chunks: chunks() };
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
    const test = selectProperties(property, group, context.responder.formats);
    const objects = selectObjects(handle, depth, context.stores);
    return encodeList(format === 0 ? objects : objects.filter((object) => object.format === format), test, context);
  },
});
