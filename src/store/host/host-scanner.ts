/** Holds the places where the host may have changed, and compares them with what was last seen there. It changes nothing. */
import { lstatSync, readdirSync, type Stats } from 'node:fs';
import type { Warn } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';
import { MAX_PATH_DEPTH } from '../../protocol/names.ts';
import { type Differences, isUnchanged, modifiedInPlace } from './host-differences.ts';
import { childPath, examine, HostEntry, identityOf, isSameIdentity } from './host-entry.ts';
import { isPartName, removeIfAbandoned } from './part-files.ts';

/** How much of a folder is compared. Each scope includes the one before. */
export const Scope = {
  /** Only the entries that are suspected by name. */
  Suspects: 0,
  /**
   * The folder's listing. Only a listing gives the exact spelling, since a host may ignore case and Unicode form in a
   * path.
   */
  Names: 1,
  /** Every entry's size, date and identity. */
  Entries: 2,
} as const;
export type Scope = (typeof Scope)[keyof typeof Scope];

/** FAT's timestamp resolution, which is the coarsest in use. */
const TIMESTAMP_MILLISECONDS = 2000;

interface Suspicion {
  scope: Scope;
  readonly names: Set<string>;
}

export interface ScannerOptions {
  /** Whether a store's folder is there. */
  checkRoot(root: HostEntry): boolean;
  /** Called when a folder is found at its expected path. */
  onFound(folder: HostEntry): void;
  readonly warn: Warn;
}

export class HostScanner {
  readonly #options: ScannerOptions;
  readonly #suspects = new Map<HostEntry, Suspicion>();
  readonly #reported = new Set<string>();
  /** When the names in each visited folder were last read. */
  readonly #listedAt = new Map<HostEntry, number>();

  constructor(options: ScannerOptions) {
    this.#options = options;
  }

  /** Reads a folder for the first time. */
  read(folder: HostEntry, path: string, removesPartFiles: boolean): Map<string, HostEntry> {
    const entries = new Map<string, HostEntry>();
    const examineEntry = this.#examiner(folder, path);
    for (const name of readdirSync(path)) {
      if (removesPartFiles && isPartName(name)) removeIfAbandoned(name, childPath(path, name));
      const stats = examineEntry(name);
      if (typeof stats === 'object') entries.set(name, new HostEntry(folder, name, stats));
    }
    this.#listedAt.set(folder, Date.now());
    return entries;
  }

  forget(folder: HostEntry): void {
    this.#listedAt.delete(folder);
  }

  suspect(folder: HostEntry, scope: Scope, name?: string): void {
    const suspicion = this.#suspects.get(folder) ?? { scope, names: new Set() };
    if (scope > suspicion.scope) suspicion.scope = scope;
    if (name !== undefined) suspicion.names.add(name);
    this.#suspects.set(folder, suspicion);
  }

  /** The other half of a move may be in any visited folder whose watcher has not reported yet. */
  changedFolders(): HostEntry[] {
    return [...this.#listedAt].flatMap(([folder, listedAt]) => {
      try {
        return lstatSync(folder.path).ctimeMs < listedAt - TIMESTAMP_MILLISECONDS ? [] : [folder];
      } catch {
        return [folder];
      }
    });
  }

  /** What differs stays suspected, until `clear`. */
  scan(): Differences {
    const differences: Differences = { departed: new Set(), leftOut: new Set(), arrivals: [] };
    const paths = new Map<HostEntry, string>();
    // A folder that is not in its place adds its parent to the suspects, and this loop reaches that too.
    for (const folder of this.#suspects.keys()) {
      const path = folder.isInTree ? this.#locate(folder) : undefined;
      if (path !== undefined) paths.set(folder, path);
    }
    const suspects = new Map(this.#suspects);
    this.clear();
    for (const [folder, suspicion] of suspects) {
      const path = paths.get(folder);
      if (path !== undefined && folder.entries) this.#compare(folder, path, suspicion, differences);
    }
    const modified = modifiedInPlace(differences);
    const suspectAgain = (folder: HostEntry, name: string): void => {
      const entry = folder.entries?.get(name);
      this.suspect(folder, entry && modified.has(entry) ? Scope.Suspects : Scope.Names, name);
    };
    for (const { parent, name } of differences.departed) if (parent) suspectAgain(parent, name);
    for (const { folder, name } of differences.arrivals) suspectAgain(folder, name);
    return differences;
  }

  clear(): void {
    this.#suspects.clear();
  }

  /** Undefined if the folder is no longer in its place, which the comparison of its parent will then show. */
  #locate(folder: HostEntry): string | undefined {
    const path = folder.parent ? pathIfUnreplaced(folder) : this.#options.checkRoot(folder) ? folder.path : undefined;
    if (path !== undefined) this.#options.onFound(folder);
    else if (folder.parent) this.suspect(folder.parent, Scope.Names, folder.name);
    return path;
  }

  #compare(folder: HostEntry, path: string, { scope, names }: Suspicion, differences: Differences): void {
    let listed: Set<string> | undefined;
    if (scope > Scope.Suspects) {
      this.#listedAt.set(folder, Date.now());
      listed = namesIn(path);
      if (!listed) return;
      for (const name of listed) if (scope === Scope.Entries || !folder.entries?.has(name)) names.add(name);
      for (const name of folder.entries?.keys() ?? []) if (!listed.has(name)) names.add(name);
    }
    const examineEntry = this.#examiner(folder, path);
    const changes = [...names].sort().flatMap((name) => {
      const entry = folder.entries?.get(name);
      const found = listed?.has(name) === false ? undefined : examineEntry(name);
      const isAsKnown = typeof found === 'object' ? entry && isUnchanged(entry, found) : !entry;
      return isAsKnown ? [] : [{ name, entry, found }];
    });
    // Every entry would seem to have gone if the folder itself went during the comparison.
    if (changes.some(({ found }) => !found) && this.#locate(folder) === undefined) return;
    for (const { name, entry, found } of changes) {
      if (entry) differences.departed.add(entry);
      if (typeof found === 'object') differences.arrivals.push({ folder, name, stats: found });
      else if (entry && found) differences.leftOut.add(entry);
    }
  }

  /** The function gives an entry's status, or 'left out' after one warning, or undefined if there is no such entry. */
  #examiner(folder: HostEntry, path: string): (name: string) => Stats | 'left out' | undefined {
    const root = folder.root.path;
    const isTooDeep = folder.depth >= MAX_PATH_DEPTH;
    return (name) => {
      const found = isPartName(name) ? undefined : examine(path, name, root);
      if (found === undefined || (typeof found === 'object' && !isTooDeep)) return found;
      const cause = typeof found === 'string' ? found : `it lies more than ${MAX_PATH_DEPTH} levels deep`;
      const message = `${quote(childPath(path, name))} is left out: ${cause}`;
      if (!this.#reported.has(message)) this.#options.warn(message);
      this.#reported.add(message);
      return 'left out';
    };
  }
}

function pathIfUnreplaced(folder: HostEntry): string | undefined {
  try {
    const path = folder.locate();
    const stats = lstatSync(path);
    return stats.isDirectory() && isSameIdentity(folder, identityOf(stats)) ? path : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined if the folder cannot be read now, which is no reason to take it for empty. */
function namesIn(path: string): Set<string> | undefined {
  try {
    return new Set(readdirSync(path));
  } catch {
    return undefined;
  }
}
