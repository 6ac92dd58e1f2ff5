import type { Storage } from '../storage.ts';
import type { StoreObject } from './store-object.ts';

export type Change =
  | { readonly kind: 'added' | 'removed' | 'referencesChanged'; readonly object: StoreObject }
  | { readonly kind: 'changed'; readonly object: StoreObject; readonly properties: readonly number[] }
  | { readonly kind: 'storeAdded' | 'storeRemoved' | 'storeChanged' | 'storeFull'; readonly storage: Storage };

/** Whoever made a change, so that it is not echoed to them. Undefined for the host and the device itself. */
export type Origin = object | undefined;

export type ChangeListener = (change: Change, origin: Origin) => void;
