/** What commands return. These shapes are public: scripts read them as JSON, and the library returns them. */

import { formatCodes } from '../protocol/codes.ts';
import { formatDateTime } from '../protocol/date-time.ts';
import type { Storage } from '../store/storage.ts';
import type { Stores } from '../store/stores.ts';
import { FolderObject, type StoreObject } from '../store/tree/store-object.ts';
import type { Controlled } from './controlled.ts';
import { shownPath } from './paths.ts';

export interface ObjectEntry {
  readonly handle: number;
  readonly storageId: number;
  readonly format: string;
  readonly size: number;
  /** An MTP DateTime. */
  readonly modified: string;
  readonly folder: boolean;
  /** As commands take it. */
  readonly path: string;
}

export const objectEntry = (stores: Stores, object: StoreObject): ObjectEntry => ({
  handle: object.handle,
  storageId: object.storage.id,
  format: formatCodes.name(object.format),
  size: object.size,
  modified: formatDateTime(object.modified),
  folder: object instanceof FolderObject,
  path: shownPath(stores, object),
});

export interface StoreEntry {
  readonly storageId: number;
  readonly description: string;
  readonly mode: string;
  readonly inserted: boolean;
  readonly capacity: number;
  readonly free: number;
  readonly root: string | null;
  /** Set while its host folder cannot be reached. Its capacity and free space are then 0. */
  readonly rootMissing?: true;
  /** The name of the service whose objects it holds. */
  readonly service?: string;
}

export const storeEntry = ({ id, description, settings, inserted, space, isRootMissing }: Storage): StoreEntry => ({
  storageId: id,
  description,
  mode: settings.mode,
  inserted,
  ...space.measure(),
  root: settings.root ?? null,
  ...(isRootMissing && { rootMissing: true }),
  ...(settings.service && { service: settings.service.name }),
});

export interface BusEntry {
  readonly port: number;
  readonly profile: string;
  readonly serialNumber: string;
  readonly plugged: boolean;
}

export const busEntry = ({ port, responder: { profile }, isPlugged }: Controlled): BusEntry => ({
  port,
  profile: profile.name,
  serialNumber: profile.serialNumber,
  plugged: isPlugged,
});

export interface Status {
  readonly serial: string;
  /** Every device on its USB bus, if there are others. */
  readonly bus?: readonly BusEntry[];
  readonly profile: string;
  readonly manufacturer: string;
  readonly model: string;
  readonly serialNumber: string;
  readonly plugged: boolean;
  readonly locked: boolean;
  readonly testInterface: boolean;
  readonly polling: boolean;
  readonly transports: readonly string[];
  /** As in the ready line. */
  readonly endpoints: Readonly<Record<string, unknown>>;
  readonly stores: readonly StoreEntry[];
  readonly connections: readonly {
    readonly id: number;
    readonly transport: string;
    readonly peer: string;
    readonly session: number | null;
  }[];
}
