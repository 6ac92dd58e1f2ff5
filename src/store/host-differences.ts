/** How the host differs from what was last seen there, and which of those differences are moves. */
import type { Stats } from 'node:fs';
import type { HostEntry } from './host-entry.ts';

/** Something at a name where it was not before. */
export interface Arrival {
  readonly folder: HostEntry;
  readonly name: string;
  readonly stats: Stats;
}

/** An entry that was replaced or modified is in both. */
export interface Differences {
  readonly departed: Set<HostEntry>;
  readonly arrivals: Arrival[];
}

/** Where a file system keeps no birth time, an unchanged file stands in for the same one. */
export const isSame = (entry: HostEntry, stats: Stats): boolean =>
  entry.isFolder === stats.isDirectory() &&
  entry.inode === stats.ino &&
  entry.born === stats.birthtimeMs &&
  (entry.isFolder || (entry.size === stats.size && entry.modified === stats.mtimeMs));

/** The entry that last had the arrival's name. */
export const residentAt = ({ folder, name }: Arrival): HostEntry | undefined => folder.entries?.get(name);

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
    if (entry && isSame(entry, stats) && entry.root === folder.root && isSettled(folder)) moves.set(entry, arrival);
  }

  // An entry that stays also stops whichever was to take its name, and so on down a chain.
  const successors = new Map([...moves].map(([entry, arrival]) => [residentAt(arrival), entry]));
  for (const resident of successors.keys()) {
    if (!resident || moves.has(resident)) continue;
    let stopped = successors.get(resident);
    while (stopped && moves.delete(stopped)) stopped = successors.get(stopped);
  }
  return moves;
}
