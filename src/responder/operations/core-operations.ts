import * as editing from '../../extensions/android/editing.ts';
import * as capture from '../../extensions/capture/index.ts';
import * as device from './device.ts';
import * as deviceProperties from './device-properties.ts';
import * as managing from './managing.ts';
import * as objectProperties from './object-properties.ts';
import type { OperationDefinition } from './operation.ts';
import * as propertyList from './property-list.ts';
import * as reading from './reading.ts';
import * as sending from './sending.ts';
import * as storage from './storage.ts';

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
