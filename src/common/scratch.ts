/** Temporary folders that are named for their process, so that a later run can clear away those of a killed one. */
import { hash } from 'node:crypto';
import { lstatSync, mkdtempSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { isRunning } from './process.ts';

/** Containers and machines can share a temporary folder, and a process ID means something in only one of them. */
function processSpace(): string | undefined {
  try {
    const namespace = process.platform === 'linux' ? readlinkSync('/proc/self/ns/pid') : '';
    return hash('sha256', `${hostname()}\0${namespace}`).slice(0, 8);
  } catch {
    return undefined;
  }
}

/** Clearing up is a courtesy, so whatever cannot be read or removed stays. */
function attempt(action: () => void): void {
  try {
    action();
  } catch {}
}

function clearAbandoned(folder: string, space: string): void {
  const pattern = new RegExp(`^mtpsim-scratch-${space}-(\\d+)-\\w{6}$`);
  for (const name of readdirSync(folder)) {
    const pid = pattern.exec(name)?.[1];
    if (pid === undefined || isRunning(Number(pid))) continue;
    attempt(() => {
      const stats = lstatSync(join(folder, name));
      if (stats.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid))
        rmSync(join(folder, name), { recursive: true });
    });
  }
}

let hasCleared = false;

/** The caller removes it. */
export function makeScratchFolder(): string {
  const space = processSpace();
  if (space && !hasCleared) attempt(() => clearAbandoned(tmpdir(), space));
  hasCleared = true;
  return mkdtempSync(join(tmpdir(), `mtpsim-scratch-${space ?? 'unknown'}-${process.pid}-`));
}
