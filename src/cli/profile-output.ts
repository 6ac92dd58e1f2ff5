/** How `import` and `inspect` hand over the profile that they made. */
import { accessSync, constants, existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { causeOf, InputError } from '../common/errors.ts';
import { printError } from '../common/terminal.ts';
import { printable } from '../common/text.ts';

export const STANDARD_STREAM = '-';

export const addOutputFlags = (command: Command): Command =>
  command
    .option('-o, --output <file>', 'where to write the profile (default: standard output)')
    .option('--keep-personal', 'keep serial numbers and personal names');

function writing(file: string, attempt: () => void): void {
  try {
    attempt();
  } catch (error) {
    throw new InputError(`cannot write this file: ${causeOf(error)}`, { file });
  }
}

/** For before long work. It leaves the file as it is. */
export function requireWritable(output: string): void {
  if (output === STANDARD_STREAM) return;
  writing(output, () => {
    if (statSync(output, { throwIfNoEntry: false })?.isDirectory()) throw new Error('it is a folder');
    accessSync(existsSync(output) ? output : dirname(output), constants.W_OK);
  });
}

export function deliver(xml: string, output: string, description: string, notes: readonly string[]): void {
  if (output === STANDARD_STREAM) process.stdout.write(xml);
  else writing(output, () => writeFileSync(output, xml));
  printError(printable(`${description}${output === STANDARD_STREAM ? '' : ` into ${output}`}`));
  for (const note of notes) printError(`  - ${printable(note)}`);
}
