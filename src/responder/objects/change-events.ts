import { Event, ObjectProperty } from '../../protocol/codes.ts';
import type { Change } from '../../store/tree/changes.ts';
import type { Formats } from './formats.ts';

/** The properties that ObjectInfo repeats. */
const IN_OBJECT_INFO: ReadonlySet<number> = new Set([
  ObjectProperty.StorageID,
  ObjectProperty.ObjectFormat,
  ObjectProperty.ProtectionStatus,
  ObjectProperty.ObjectSize,
  ObjectProperty.AssociationType,
  ObjectProperty.AssociationDesc,
  ObjectProperty.ObjectFileName,
  ObjectProperty.DateCreated,
  ObjectProperty.DateModified,
  ObjectProperty.Keywords,
  ObjectProperty.ParentObject,
  ObjectProperty.RepresentativeSampleData,
  ObjectProperty.Width,
  ObjectProperty.Height,
  ObjectProperty.ImageBitDepth,
]);

const OBJECT_EVENTS = {
  added: Event.ObjectAdded,
  removed: Event.ObjectRemoved,
  referencesChanged: Event.ObjectReferencesChanged,
} as const;

const STORE_EVENTS = {
  storeAdded: Event.StoreAdded,
  storeRemoved: Event.StoreRemoved,
  storeChanged: Event.StorageInfoChanged,
  storeFull: Event.StoreFull,
} as const;

/** The events of MTP 1.1 Appendix G that tell of a change, each as its code and parameters. */
export function eventsFor(change: Change, formats: Formats): [code: number, params: number[]][] {
  if ('storage' in change) return [[STORE_EVENTS[change.kind], [change.storage.id]]];
  const { handle, format } = change.object;
  if (change.kind !== 'changed') return [[OBJECT_EVENTS[change.kind], [handle]]];

  const supported = formats.propertiesOf(format);
  const events = change.properties
    .filter((code) => supported.has(code))
    .map((code): [number, number[]] => [Event.ObjectPropChanged, [handle, code]]);
  return change.properties.some((code) => IN_OBJECT_INFO.has(code))
    ? [[Event.ObjectInfoChanged, [handle]], ...events]
    : events;
}
