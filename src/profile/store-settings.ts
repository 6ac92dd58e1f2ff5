/** Combines what the INI file or the caller says of each store with what the profile says of each storage. */
import { type Stats, statSync } from 'node:fs';
import { causeOf, errnoOf, InputError, type Place } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { parseHex } from '../common/parse.ts';
import { canonicalPath, isWithin } from '../common/paths.ts';
import { hex, printable, quote } from '../common/text.ts';
import { AccessCapability, FilesystemType, StorageType } from '../protocol/constants.ts';
import { seedOf, sizeOf } from './content-entry.ts';
import type { Seed } from './name-pattern.ts';
import type { StorageProfile } from './profile.ts';

export const STORE_MODES = ['write', 'ephemeral', 'read-only'] as const;
export type StoreMode = (typeof STORE_MODES)[number];

/** How changes on the host are noticed: by the system's own notices, or by looking again and again. */
export const WATCH_MODES = ['native', 'poll'] as const;
export type WatchMode = (typeof WATCH_MODES)[number];

/** What a user asks of a store. */
export interface StoreRequest {
  /** How messages name it. */
  readonly label: string;
  readonly place?: Place | undefined;
  /** A host folder, with its links resolved. */
  root?: string | undefined;
  mode?: StoreMode | undefined;
  id?: number | undefined;
  capacity?: number | undefined;
  description?: string | undefined;
  removable?: boolean | undefined;
  allowFormat?: boolean | undefined;
  seeds: Seed[];
}

export interface StoreSettings {
  readonly id: number;
  readonly root: string | undefined;
  readonly mode: StoreMode;
  readonly seeds: readonly Seed[];
  readonly allowFormat: boolean;
  readonly description: string;
  readonly volume: string;
  readonly type: number;
  readonly filesystem: number;
  readonly access: number;
  readonly capacity: number | undefined;
  /** Bytes of the capacity that are taken before any content. */
  readonly reserved: number;
  /** The sample content counts among the reserved bytes, so that the free space is the one that the profile states. */
  readonly contentIsReserved?: boolean;
  /** Sizes that cannot be counted with, which are reported as they are. */
  readonly fixedCapacity?: bigint | undefined;
  readonly fixedFree?: bigint | undefined;
  readonly freeObjects: number;
  readonly largestObject: number | undefined;
  /** For a service's storage, which GetStorageIDs leaves out, and which holds only these formats. */
  readonly service?: {
    readonly name: string;
    readonly formats: readonly number[];
    /** The one of them that a file's ending suggests. */
    formatOf(name: string): number | undefined;
  };
}

/** Real devices break §5.2.1's rule on the two halves, so only the two wildcards are refused. */
export function parseStorageId(text: string): number {
  const id = parseHex(text, 0xffff_ffff);
  if (id === 0 || id === 0xffff_ffff)
    throw new InputError(`${quote(text)} is a wildcard in MTP; use an ID such as 0x00010001`);
  return id;
}

/** Checks that a store's folder exists, and resolves its links. `shown` is the path as the user wrote it. */
export function requireFolder(path: string, shown: string): string {
  let stats: Stats;
  try {
    stats = statSync(path);
  } catch (error) {
    const cause = errnoOf(error) === 'ENOENT' ? 'does not exist' : `cannot be opened: ${causeOf(error)}`;
    throw new InputError(
      `${quote(shown)} ${cause} (looked in ${printable(path)}); create the folder or correct the path`,
    );
  }
  if (!stats.isDirectory()) throw new InputError(`${quote(shown)} is not a folder; name the folder that holds it`);
  return canonicalPath(path);
}

export const isSample = ({ root }: Pick<StoreRequest, 'root'>): boolean =>
  root !== undefined && isWithin(canonicalPath(packaged('stores')), root);

/** Whether it holds something of the user's, and is not merely what every device starts with. */
const isUsersStore = (request: StoreRequest): boolean =>
  request.seeds.length > 0 || (request.root !== undefined && !isSample(request));

function modeOf(request: StoreRequest, forced: StoreMode | undefined): StoreMode {
  const asked = request.mode === 'read-only' ? 'read-only' : (forced ?? request.mode);
  const isVirtual = request.root === undefined || request.seeds.length > 0;
  if (asked === 'write' && isVirtual) {
    const cause =
      request.root === undefined ? 'has no folder to write to' : 'has generated content, which is on no disk';
    throw new InputError(`${request.label} is in write mode but ${cause}; make it ephemeral`, request.place);
  }
  if (asked === 'read-only') return asked;
  return isVirtual || isSample(request) ? 'ephemeral' : (asked ?? 'write');
}

function typeOf({ removable }: StoreRequest, { type = StorageType.FixedRAM }: StorageProfile): number {
  if (removable === undefined) return type;
  const isRom = type === StorageType.FixedROM || type === StorageType.RemovableROM;
  if (isRom) return removable ? StorageType.RemovableROM : StorageType.FixedROM;
  return removable ? StorageType.RemovableRAM : StorageType.FixedRAM;
}

const countable = (size: number | bigint | undefined): number | undefined =>
  typeof size === 'bigint' ? undefined : size;

/** A profile's content takes the place of the sample, and gives way to a folder of the user's. */
function withContent(request: StoreRequest, { content }: StorageProfile): [StoreRequest, weight: number] {
  if (!content || (request.root !== undefined && !isSample(request))) return [request, 0];
  const seeds = [...content.map(seedOf), ...request.seeds];
  const mode = request.mode === 'write' ? undefined : request.mode;
  return [{ ...request, root: undefined, mode, seeds }, content.reduce((total, entry) => total + sizeOf(entry), 0)];
}

function settle(asked: StoreRequest, stated: StorageProfile, id: number, forced: StoreMode | undefined): StoreSettings {
  const [request, contentWeight] = withContent(asked, stated);
  const mode = modeOf(request, forced);
  const type = typeOf(request, stated);
  const isRom = type === StorageType.FixedROM || type === StorageType.RemovableROM;
  const free = countable(stated.free);
  // Real devices also report a capacity that is less than their free space.
  const isNominal = typeof stated.capacity === 'bigint' || (stated.capacity ?? Number.POSITIVE_INFINITY) < (free ?? 0);
  const capacity = isNominal ? free : (countable(stated.capacity) ?? request.capacity);
  return {
    id,
    root: request.root,
    mode,
    seeds: request.seeds,
    allowFormat: request.allowFormat ?? false,
    description: request.description ?? stated.description ?? `Storage ${id >>> 16}`,
    volume: stated.volume ?? hex(id, 8).slice(2),
    type,
    filesystem: stated.filesystem ?? FilesystemType.GenericHierarchical,
    access:
      mode === 'read-only'
        ? AccessCapability.ReadOnly
        : (stated.access ?? (isRom ? AccessCapability.ReadOnly : AccessCapability.ReadWrite)),
    capacity,
    reserved: capacity !== undefined && free !== undefined ? Math.max(0, capacity - free) - contentWeight : 0,
    contentIsReserved: capacity !== undefined && free !== undefined && isSample(request),
    fixedCapacity: isNominal ? BigInt(stated.capacity ?? 0) : undefined,
    fixedFree: typeof stated.free === 'bigint' ? stated.free : undefined,
    freeObjects: stated.freeObjects ?? 0xffff_ffff,
    largestObject: stated.largestObject,
  };
}

/** Two stores over the same files would each take the other's writes for changes on the host. */
function refuseOverlap(stores: readonly StoreSettings[], requests: readonly StoreRequest[]): void {
  stores.forEach(({ root, mode }, index) => {
    const other = stores.findIndex(
      (each, at) =>
        at !== index && root && each.root && isWithin(each.root, root) && mode === 'write' && each.mode === 'write',
    );
    const request = requests[index];
    if (other < 0 || !request) return;
    throw new InputError(
      `${request.label} lies inside ${requests[other]?.label}; give each its own folder`,
      request.place,
    );
  });
}

export const MAX_STORES = 256;

/** The nth store is the profile's nth storage. A storage that no store fills is empty and ephemeral. */
export function settleStores(
  requested: readonly StoreRequest[],
  storages: readonly StorageProfile[],
  forcedMode: StoreMode | undefined,
): StoreSettings[] {
  const requests = Array.from(
    { length: Math.max(requested.length, storages.length) },
    (_, index): StoreRequest => requested[index] ?? { label: `the profile's storage ${index + 1}`, seeds: [] },
  );
  const excess = requests[MAX_STORES];
  if (excess) throw new InputError(`${excess.label} is one too many; use up to ${MAX_STORES} stores`, excess.place);
  const statedIds = requests.map((request, index) => storages[index]?.id ?? request.id);
  const taken = new Set(statedIds);
  const showsSample = requests.some(isSample) && !requests.some(isUsersStore);
  const stores = requests.map((request, index) => {
    let id = statedIds[index];
    if (id === undefined) {
      for (id = (index + 1) * 0x1_0000 + 1; taken.has(id); ) id += 0x1_0000;
      taken.add(id);
    } else if (statedIds.indexOf(id) < index) {
      const first = requests[statedIds.indexOf(id)]?.label;
      throw new InputError(
        `${request.label} has the same StorageID, ${hex(id, 8)}, as ${first}; change one`,
        request.place,
      );
    }
    const stated = storages[index] ?? {};
    const content = stated.content ?? (showsSample ? stated.sample : undefined);
    return settle(request, { ...stated, content }, id, forcedMode);
  });
  refuseOverlap(stores, requests);
  return stores.filter((_, index) => !storages[index]?.absent || (requests[index] && isUsersStore(requests[index])));
}
