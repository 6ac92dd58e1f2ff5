import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { EnvironmentError, InputError, messageOf, withPlace } from '../common/errors.ts';
import { print, printError } from '../common/terminal.ts';
import { printable } from '../common/text.ts';
import { catalogFolder } from '../profile/catalog/entries.ts';
import { findDumps } from '../profile/catalog/find-dumps.ts';
import { showProgress } from './progress.ts';

/** Whatever the importer throws, even by a bug of its own, costs only the one file. */
function whySkipped(error: unknown, file: string): string {
  if (error instanceof InputError && error.place?.file === file) return error.message;
  return withPlace({ file }, printable(messageOf(error)));
}

async function add(paths: readonly string[]): Promise<void> {
  // Loaded here, so that the other commands do not pay for compiling the parsers' patterns.
  const { openCatalog } = await import('../profile/catalog/add.ts');
  const missing = paths.find((path) => !existsSync(path));
  const skipped: string[] = [];
  const files = findDumps(paths, (message) => skipped.push(message));
  const addFile = openCatalog();
  const counts = { added: 0, updated: 0, unchanged: 0 };
  for (const [index, file] of files.entries()) {
    try {
      for (const outcome of addFile(file)) counts[outcome]++;
    } catch (error) {
      if (error instanceof EnvironmentError) throw error;
      skipped.push(whySkipped(error, file));
    }
    if (files.length > 1) showProgress(`catalog: ${index + 1} of ${files.length} files`, index + 1, files.length);
  }
  for (const message of skipped) printError(`skipped ${message}`);
  const { added, updated, unchanged } = counts;
  print(`${added} added, ${updated} updated, ${unchanged} already there, ${skipped.length} skipped`);
  if (missing !== undefined) throw new InputError('there is no such file or folder', { file: missing });
  if (added + updated + unchanged === 0)
    throw new InputError(
      'no device was added; name the output of `mtp-detect` or `gphoto2`, or a folder that holds some',
    );
  print(`The catalogue is in ${printable(catalogFolder())}. \`mtpsim profiles\` lists it.`);
}

export function addCatalog(program: Command): void {
  program
    .command('catalog')
    .description('keep your own catalogue of devices, which profiles lists and --profile searches')
    .usage('add FILE|FOLDER…')
    .command('add')
    .description('import mtp-detect and gphoto2 dumps into the catalogue')
    .argument('<path...>', 'a dump, or a folder to search for dumps')
    .action(add);
}
