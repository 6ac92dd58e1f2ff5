import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, type Warn, withPlace } from '../../common/errors.ts';
import { canonicalPath } from '../../common/paths.ts';
import { catalogFolder } from './entries.ts';

/** The files at or below `paths`, in name order. Hidden ones, such as a checkout's `.git`, count only when named. */
export function findDumps(paths: readonly string[], onUnreadable: Warn): string[] {
  const files: string[] = [];
  // Links may form a loop.
  const visited = new Set([canonicalPath(catalogFolder())]);

  function visit(path: string, isNamed: boolean): void {
    try {
      const stats = statSync(path);
      if (stats.isDirectory()) visitFolder(path);
      // A pipe that lies in a folder would never end.
      else if (stats.isFile() || isNamed) files.push(path);
      else onUnreadable(withPlace({ file: path }, 'this is not a regular file'));
    } catch (error) {
      onUnreadable(withPlace({ file: path }, `cannot read this: ${causeOf(error)}`));
    }
  }

  function visitFolder(path: string): void {
    const canonical = canonicalPath(path);
    if (visited.has(canonical)) return;
    visited.add(canonical);
    for (const name of readdirSync(path).sort()) if (!name.startsWith('.')) visit(join(path, name), false);
  }

  for (const path of paths) visit(path, true);
  return files;
}
