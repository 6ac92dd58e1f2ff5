/** How full a storage is. */

import { lstatSync, readdirSync, statfsSync } from 'node:fs';
import { countOf, type Seed } from '../profile/name-pattern.ts';
import type { StoreSettings } from '../profile/store-settings.ts';
import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import { MAX_PATH_DEPTH } from '../protocol/names.ts';
import { childPath } from './host/host-entry.ts';
import { isPartName } from './host/part-files.ts';
import { FileObject, type FolderObject, type StoreObject } from './tree/store-object.ts';

/** The free space of a store that states no capacity and has no disk of its own. */
const DEFAULT_ROOM = 64 * 2 ** 30;

/** The bytes below a folder that has not been visited. Links are not followed, and nothing is kept or watched. */
function weighHostFolder(locate: () => string, depth = 0): number {
  if (depth >= MAX_PATH_DEPTH) return 0;
  let total = 0;
  try {
    const folder = locate();
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = childPath(folder, entry.name);
      if (entry.isDirectory()) total += weighHostFolder(() => path, depth + 1);
      else if (entry.isFile() && !isPartName(entry.name))
        total += lstatSync(path, { throwIfNoEntry: false })?.size ?? 0;
    }
  } catch {
    // What cannot be read will not be listed either.
  }
  return total;
}

const NO_SPACE = { capacity: 0, free: 0 };

function measureVolume(path: string): { capacity: number; free: number } {
  try {
    const { bsize, blocks, bavail } = statfsSync(path);
    return { capacity: bsize * blocks, free: bsize * bavail };
  } catch {
    // The folder has just gone, and the next use of its storage will find that.
    return NO_SPACE;
  }
}

const weighSeeds = (seeds: readonly Seed[]): number =>
  seeds.reduce(
    (total, { path, content }) =>
      total + countOf(path) * (typeof content === 'number' ? content : (content?.length ?? 0)),
    0,
  );

/** Space reserved for an upload, so that two concurrent uploads cannot both take the last of it. */
export interface Reservation {
  growTo(bytes: number): void;
  release(): void;
}

export class Space {
  readonly #settings: StoreSettings;
  /** Set when the numbers are simply those of the host's file system. */
  readonly #hostVolume: string | undefined;
  readonly #isReachable: () => boolean;
  readonly #capacity: number;
  /** The size of the content that the reserved bytes already include. */
  readonly #reservedContent: number;
  /** What each object adds to `#used`. An unvisited folder stands for all below it. */
  readonly #folderWeights = new Map<FolderObject, number>();
  readonly #unweighed = new Set<FolderObject>();
  #used = 0;
  #promised = 0;
  /** Set by a command: how the figures differ from those that were measured. */
  #adjustment: { readonly capacity: number; readonly extraFree: number } | undefined;

  constructor(settings: StoreSettings, isReachable: () => boolean) {
    this.#isReachable = isReachable;
    this.#settings = settings;
    this.#hostVolume = settings.capacity === undefined && settings.mode === 'write' ? settings.root : undefined;
    this.#capacity = settings.capacity ?? DEFAULT_ROOM + weighSeeds(settings.seeds);
    const { root, contentIsReserved } = settings;
    this.#reservedContent = contentIsReserved && root ? weighHostFolder(() => root) : 0;
  }

  /** Counting the host's files takes a walk over them all, so it is done only against a stated capacity. */
  get #countsHostFiles(): boolean {
    return this.#settings.capacity !== undefined;
  }

  /** Counts a file, or a folder that has not been visited. */
  take(object: StoreObject): void {
    if (object instanceof FileObject) this.#used += this.#weightOf(object);
    else if (!object.children) this.#unweighed.add(object);
  }

  giveBack(object: StoreObject): void {
    if (object instanceof FileObject) {
      this.#used -= this.#weightOf(object);
      return;
    }
    this.#used -= this.#folderWeights.get(object) ?? 0;
    this.#folderWeights.delete(object);
    this.#unweighed.delete(object);
  }

  measure(): { capacity: number; free: number } {
    const { capacity, free } = this.#measureUnadjusted();
    const adjusted = this.#adjustment ?? { capacity, extraFree: 0 };
    return { capacity: adjusted.capacity, free: Math.max(0, free + adjusted.extraFree) };
  }

  /** From now on the free space is counted from these figures. A new capacity alone keeps what is used. */
  adjust(capacity: number | undefined, free: number | undefined): void {
    const now = this.measure();
    const total = capacity ?? now.capacity;
    const wanted = free ?? now.free + total - now.capacity;
    this.#adjustment = { capacity: total, extraFree: wanted - this.#measureUnadjusted().free };
  }

  get isAdjusted(): boolean {
    return this.#adjustment !== undefined;
  }

  unadjust(): void {
    this.#adjustment = undefined;
  }

  #measureUnadjusted(): { capacity: number; free: number } {
    if (!this.#isReachable()) return NO_SPACE;
    if (this.#hostVolume !== undefined) return measureVolume(this.#hostVolume);
    for (const folder of this.#unweighed) {
      const { seeds, host } = folder;
      const weight =
        weighSeeds(seeds) + (host && this.#countsHostFiles ? weighHostFolder(() => host.locate(), host.depth) : 0);
      this.#folderWeights.set(folder, weight);
      this.#used += weight;
    }
    this.#unweighed.clear();
    const capacity = this.#capacity;
    const used = Math.max(0, this.#used - this.#reservedContent);
    return { capacity, free: capacity - this.#settings.reserved - used - this.#promised };
  }

  /** `replaced` bytes are freed when the upload is done. */
  reserve(bytes: number, replaced = 0): Reservation {
    let held = 0;
    const reservation: Reservation = {
      growTo: (total) => {
        if (total > (this.#settings.largestObject ?? Number.MAX_SAFE_INTEGER))
          throw new MtpError(Response.ObjectTooLarge);
        const more = total - replaced - held;
        if (more <= 0) return;
        if (more > this.measure().free) throw new MtpError(Response.StoreFull);
        held += more;
        this.#promised += more;
      },
      release: () => {
        this.#promised -= held;
        held = 0;
      },
    };
    reservation.growTo(bytes);
    return reservation;
  }

  #weightOf(file: FileObject): number {
    return file.host && !this.#countsHostFiles ? 0 : file.size;
  }
}
