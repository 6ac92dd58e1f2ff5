import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clearLeftovers, processTag } from './leftovers.ts';

let hasCleared = false;

/** A temporary folder. The caller removes it; if the process is killed first, a later run does. */
export function makeScratchFolder(): string {
  if (!hasCleared) clearLeftovers(tmpdir(), /^mtpsim-scratch-(\w+-\d+)-\w{6}$/, (stats) => stats.isDirectory());
  hasCleared = true;
  return mkdtempSync(join(tmpdir(), `mtpsim-scratch-${processTag()}-`));
}
