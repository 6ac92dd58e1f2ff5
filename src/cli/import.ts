import { type BigIntStats, fstatSync, statSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { Command } from 'commander';
import { at, InputError } from '../common/errors.ts';
import { parseInteger } from '../common/parse.ts';
import { printError } from '../common/terminal.ts';
import { readBounded, readBoundedStream } from '../common/text-file.ts';
import type { ImportOptions } from '../profile/import/import-dump.ts';
import { addOutputFlags, deliver, STANDARD_STREAM } from './profile-output.ts';

interface ImportFlags extends ImportOptions {
  readonly output?: string;
}

const STANDARD_INPUT = 0;

function statOf(path: string | number): BigIntStats | undefined {
  try {
    return typeof path === 'number' ? fstatSync(path, { bigint: true }) : statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** By identity and not by name, so that links and redirected input count too. */
function refuseOverwriting(input: string | number, output: string): void {
  const [source, target] = [statOf(input), statOf(output)];
  if (source?.isFile() && source.dev === target?.dev && source.ino === target.ino)
    throw new InputError('this is the dump itself; name another file after -o', { file: output });
}

function readInput(input: string | number, file: string): Buffer | Promise<Buffer> {
  if (input !== STANDARD_INPUT || statOf(input)?.isFile()) return readBounded(input, file);
  if (isatty(input)) printError('Paste the dump, then press Ctrl-D on a line of its own.');
  // A pipe or a terminal may be non-blocking, and a plain read would then fail rather than wait.
  return readBoundedStream(process.stdin, file);
}

async function importProfile(dump: string, { output = STANDARD_STREAM, ...options }: ImportFlags): Promise<void> {
  const [input, file] = dump === STANDARD_STREAM ? [STANDARD_INPUT, 'standard input'] : [dump, dump];
  if (output !== STANDARD_STREAM) refuseOverwriting(input, output);
  // Loaded here, so that the other commands do not pay for compiling the parsers' patterns.
  const { importDump } = await import('../profile/import/import-dump.ts');
  const { writeProfile } = await import('../profile/xml/write-profile.ts');
  const { profile, notes, hints } = importDump(await readInput(input, file), file, options);
  deliver(writeProfile(profile, notes), output, profile.description, notes);
  for (const hint of hints) printError(hint);
}

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .description('turn pasted mtp-detect or gphoto2 output into a profile')
    .argument('[dump]', 'the file; - is standard input', STANDARD_STREAM);
  addOutputFlags(command)
    .option('--device <number>', 'which device, if the dump holds several (default: 1)', (text) =>
      at(undefined, '--device', () => parseInteger(text, 1)),
    )
    .action(importProfile);
}
