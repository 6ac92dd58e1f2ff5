/** How the host differs from what was last seen there, and which of those differences are moves. */
import type { Stats } from 'node:fs';
import { type HostEntry, identityOf, isSameIdentity } from './host-entry.ts';

/** A file or folder that has appeared under a name. */
export interface Arrival {
  readonly folder: HostEntry;
  readonly name: string;
  readonly stats: Stats;
}

/** An entry that was replaced or modified counts as both departed and arrived. */
export interface Differences {
  readonly departed: Set<HostEntry>;
  /** The departed entries that still exist, but can no longer be shown. */
  readonly leftOut: Set<HostEntry>;
  readonly arrivals: Arrival[];
}

export const isEmpty = ({ departed, arrivals }: Differences): boolean => departed.size + arrivals.length === 0;

const isSameFile = (entry: HostEntry, stats: Stats): boolean =>
  entry.isFolder === stats.isDirectory() && isSameIdentity(entry, identityOf(stats));

/** Where a file system keeps no birth time, the size and date tell a file from a new one that reuses its inode. */
export const isUnchanged = (entry: HostEntry, stats: Stats): boolean =>
  isSameFile(entry, stats) && (entry.isFolder || (entry.size === stats.size && entry.modified === stats.mtimeMs));

/** The entry that last had the arrival's name. */
export const residentAt = ({ folder, name }: Arrival): HostEntry | undefined => folder.entries?.get(name);

/** The files that are still under their names, with another size or date. */
export function modifiedInPlace({ arrivals }: Differences): Set<HostEntry> {
  return new Set(
    arrivals.flatMap((arrival) => {
      const entry = residentAt(arrival);
      return entry && isSameFile(entry, arrival.stats) ? [entry] : [];
    }),
  );
}

/**
 * The entries of these folders that have arrived under another name, but were not seen to depart. A comparison of names
 * misses the departure of a log that was rotated, since a new file has its name.
 */
export function unnoticedDepartures(folders: readonly HostEntry[], { departed, arrivals }: Differences): HostEntry[] {
  const arrived = new Set(arrivals.map(({ stats }) => stats.ino));
  if (arrived.size === 0) return [];
  return folders.flatMap(({ entries }) =>
    [...(entries?.values() ?? [])].filter((entry) => arrived.has(entry.inode) && !departed.has(entry)),
  );
}

/** When logs are rotated, most files go to names that were there before, so a comparison of names misses them. */
export function mayHideRenames(differences: Differences): boolean {
  const { departed, arrivals } = differences;
  const explained = modifiedInPlace(differences).size + findMoves(differences).size;
  return departed.size > explained && arrivals.length > explained;
}

/** The departed entries that have turned up under another name, whether or not `findMoves` can follow them. */
export function seenElsewhere(differences: Differences): Set<HostEntry> {
  const modified = modifiedInPlace(differences);
  const byInode = new Map(differences.arrivals.map(({ stats }) => [stats.ino, stats]));
  return new Set(
    [...differences.departed].filter((entry) => {
      const stats = byInode.get(entry.inode);
      return stats && isSameFile(entry, stats) && !modified.has(entry);
    }),
  );
}

/**
 * Where each entry that was renamed or moved is now. A move onto an entry that has not itself moved is left out: that
 * is how editors save, so the name keeps its object.
 */
export function findMoves({ departed, arrivals }: Differences): Map<HostEntry, Arrival> {
  const byInode = new Map<number, HostEntry>();
  const index = (entry: HostEntry): void => {
    for (const child of entry.entries?.values() ?? []) index(child);
    byInode.set(entry.inode, entry);
  };
  for (const entry of departed) index(entry);

  const isSettled = (folder: HostEntry | undefined): boolean =>
    !folder || (!departed.has(folder) && isSettled(folder.parent));
  const moves = new Map<HostEntry, Arrival>();
  for (const arrival of arrivals) {
    const { folder, stats } = arrival;
    const entry = byInode.get(stats.ino);
    if (entry && isUnchanged(entry, stats) && entry.root === folder.root && isSettled(folder))
      moves.set(entry, arrival);
  }

  // An entry that does not move also blocks the entry that was to take its name, and so on along the chain.
  const successors = new Map([...moves].map(([entry, arrival]) => [residentAt(arrival), entry]));
  for (const resident of successors.keys()) {
    if (!resident || moves.has(resident)) continue;
    let stopped = successors.get(resident);
    while (stopped && moves.delete(stopped)) stopped = successors.get(stopped);
  }
  return moves;
}
