import type { EngineOperation } from './context.ts';
import * as device from './device.ts';
import * as deviceProperties from './device-properties.ts';
import * as managing from './managing.ts';
import * as objectProperties from './object-properties.ts';
import * as propertyList from './property-list.ts';
import * as reading from './reading.ts';
import * as sending from './sending.ts';
import * as storage from './storage.ts';

const GROUPS: readonly Readonly<Record<string, EngineOperation>>[] = [
  device,
  deviceProperties,
  managing,
  objectProperties,
  propertyList,
  reading,
  sending,
  storage,
];

/** Every export of the files listed here is an operation. */
export const CORE_OPERATIONS: readonly EngineOperation[] = GROUPS.flatMap((group) => Object.values(group));
