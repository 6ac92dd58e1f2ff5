import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { openCatalog } from '../../src/profile/catalog/add.ts';
import { findDumps } from '../../src/profile/catalog/find-dumps.ts';
import { PLAYER } from '../import/dumps.ts';
import { folder } from '../support/folders.ts';

export const dumpOf = (model: string, usb: string) =>
  PLAYER.replaceAll('Songbox "Mini"', model).replaceAll('1209', usb.slice(0, 4)).replaceAll('a7c3', usb.slice(5));

export function addDumps(files: Record<string, string>) {
  const addFile = openCatalog();
  return findDumps([folder(files)], () => {}).flatMap((file) => addFile(file));
}

/** Gives the test a catalogue of its own, and returns its folder. */
export function catalogOf(files: Record<string, string> = {}) {
  const data = folder();
  vi.stubEnv('XDG_DATA_HOME', data);
  onTestFinished(() => void vi.unstubAllEnvs());
  addDumps(files);
  return join(data, 'mtpsim', 'catalog');
}
