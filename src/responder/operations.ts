import type { OperationDefinition } from './operation.ts';
import * as capture from './operations/capture.ts';
import * as device from './operations/device.ts';
import * as deviceProperties from './operations/device-properties.ts';
import * as editing from './operations/editing.ts';
import * as managing from './operations/managing.ts';
import * as objectProperties from './operations/object-properties.ts';
import * as propertyList from './operations/property-list.ts';
import * as reading from './operations/reading.ts';
import * as sending from './operations/sending.ts';
import * as storage from './operations/storage.ts';

const GROUPS: readonly Readonly<Record<string, OperationDefinition>>[] = [
  capture,
  device,
  deviceProperties,
  editing,
  managing,
  objectProperties,
  propertyList,
  reading,
  sending,
  storage,
];

/** Every operation that the engine has, in the order of their codes. */
export const OPERATIONS: ReadonlyMap<number, OperationDefinition> = new Map(
  GROUPS.flatMap((group) => Object.values(group))
    .sort((left, right) => left.code - right.code)
    .map((definition) => [definition.code, definition]),
);
