/** Temporary files are named for their process, so that a later run can clear away those of a killed one. */
import { hash } from 'node:crypto';
import { lstatSync, readdirSync, readlinkSync, rmSync, type Stats } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isRunning } from './process.ts';

/** Containers and machines can share a temporary folder, and a process ID means something in only one of them. */
export function processSpace(): string | undefined {
  try {
    const namespace = process.platform === 'linux' ? readlinkSync('/proc/self/ns/pid') : '';
    return hash('sha256', `${hostname()}\0${namespace}`).slice(0, 8);
  } catch {
    return undefined;
  }
}

/** The part of a name that says which process made the file. */
export const processTag = (): string => `${processSpace() ?? 'unknown'}-${process.pid}`;

/** Clearing up is a courtesy, so whatever cannot be read or removed stays. */
function attempt(action: () => void): void {
  try {
    action();
  } catch {}
}

/** Removes this user's entries whose process has ended. The first group of `pattern` captures a name's process tag. */
export function clearLeftovers(folder: string, pattern: RegExp, isExpectedKind: (stats: Stats) => boolean): void {
  const space = processSpace();
  if (!space) return;
  attempt(() => {
    for (const name of readdirSync(folder)) {
      const [itsSpace, pid] = pattern.exec(name)?.[1]?.split('-') ?? [];
      if (itsSpace !== space || isRunning(Number(pid))) continue;
      attempt(() => {
        const stats = lstatSync(join(folder, name));
        if (isExpectedKind(stats) && stats.uid === (process.getuid?.() ?? stats.uid))
          rmSync(join(folder, name), { recursive: true });
      });
    }
  });
}
