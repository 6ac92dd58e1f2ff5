/** What a recording tells of the device's objects, so that a replayed request has a path as any other does. */
import {
  ALL,
  type Codec,
  codec,
  decode,
  Format,
  ObjectInfo,
  ObjectProperty,
  Operation,
  type PluginObject,
} from 'mtpsim/plugin';
import { ObjectPropElement } from '../../src/internal.ts';
import { forEachAnswer } from './answers.ts';
import type { Recorded, Recording } from './recording.ts';

type Facts = { name?: string } & { [Key in 'storageId' | 'parent' | 'format' | 'size']?: number };
type Statement = readonly [handle: number, property: number, value: unknown];

const PROPERTIES: Readonly<Record<number, readonly [keyof Facts, Codec<unknown>]>> = {
  [ObjectProperty.StorageID]: ['storageId', codec.uint32],
  [ObjectProperty.ParentObject]: ['parent', codec.uint32],
  [ObjectProperty.ObjectFormat]: ['format', codec.uint16],
  [ObjectProperty.ObjectSize]: ['size', codec.uint64],
  [ObjectProperty.ObjectFileName]: ['name', codec.string],
};

/** A list may have millions of elements, so each is passed on as it is read, and none is kept. */
const eachElement = (use: (element: ObjectPropElement) => void): Codec<unknown> =>
  codec.array<unknown>({ ...ObjectPropElement, read: (reader) => use(ObjectPropElement.read(reader)) });

function statementsIn({ code, params: [handle = 0, property = 0] }: Recorded, bytes: () => Buffer): Statement[] {
  const read = <Value>(layout: Codec<Value>): Value => decode(layout, bytes(), { lenient: true });
  const layout = PROPERTIES[property]?.[1];
  if (code === Operation.GetObjectPropValue && layout) return [[handle, property, read(layout)]];
  if (code !== Operation.GetObjectInfo) return [];
  const { storageId, parentObject, objectFormat, objectCompressedSize, filename } = read(ObjectInfo);
  return [
    [handle, ObjectProperty.StorageID, storageId],
    [handle, ObjectProperty.ParentObject, parentObject],
    [handle, ObjectProperty.ObjectFormat, objectFormat],
    [handle, ObjectProperty.ObjectSize, objectCompressedSize === ALL ? undefined : objectCompressedSize],
    [handle, ObjectProperty.ObjectFileName, filename],
  ];
}

/** The first word on each property stands. */
function gather(recording: Recording): Map<number, Facts> {
  const objects = new Map<number, Facts>();
  function learn([handle, property, value]: Statement): void {
    const key = PROPERTIES[property]?.[0];
    if (!key || value === undefined) return;
    const facts = objects.get(handle) ?? {};
    objects.set(handle, facts);
    if (key === 'name') facts.name ??= String(value);
    else facts[key] ??= Number(value);
  }
  const list = eachElement(({ handle, code, value }) => learn([handle, code, value]));
  forEachAnswer(recording, (recorded, bytes) => {
    if (recorded.code === Operation.GetObjectPropList) decode(list, bytes(), { lenient: true });
    else statementsIn(recorded, bytes).forEach(learn);
  });
  return objects;
}

/** Reads the recording when first asked. An object is known only if its name and those of its folders are. */
export function recordedObjects(recording: Recording): (handle: number) => PluginObject | undefined {
  let objects: Map<number, Facts> | undefined;
  return (handle) => {
    objects ??= gather(recording);
    const names: string[] = [];
    const visited = new Set<number>();
    for (let next = handle; next !== 0 && next !== ALL; ) {
      const { name, parent } = objects.get(next) ?? {};
      if (name === undefined || parent === undefined || visited.has(next)) return undefined;
      visited.add(next);
      names.unshift(name);
      next = parent;
    }
    const { name, storageId = 0, parent = 0, format = Format.Undefined, size = 0 } = objects.get(handle) ?? {};
    if (name === undefined) return undefined;
    return { handle, storageId, parent: parent === ALL ? 0 : parent, format, size, name, path: names.join('/') };
  };
}
