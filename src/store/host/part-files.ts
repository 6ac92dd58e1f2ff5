/** An upload is written under a reserved name beside its destination, and takes its real name only when it is whole. */
import { rmSync } from 'node:fs';
import { isRunning } from '../../common/process.ts';

const PART_FILE = /^\.mtpsim-(\d+)-[\da-z]+\.part$/;

/** The clock tells this process from an earlier one with the same ID. */
let serial = Date.now() * 1000;
const inUse = new Set<string>();

export function claimPartName(): string {
  const name = `.mtpsim-${process.pid}-${(serial++).toString(36)}.part`;
  inUse.add(name);
  return name;
}

export function releasePartName(name: string): void {
  inUse.delete(name);
}

export const isPartName = (name: string): boolean => name.endsWith('.part') && PART_FILE.test(name);

/** Removes a part file that a killed run left. In a container every run may have the same process ID. */
export function removeIfAbandoned(name: string, path: string): void {
  const pid = Number(PART_FILE.exec(name)?.[1]);
  if (pid === process.pid ? inUse.has(name) : isRunning(pid)) return;
  try {
    rmSync(path);
  } catch {
    // A part file is never listed, so one that cannot be removed only wastes space.
  }
}
