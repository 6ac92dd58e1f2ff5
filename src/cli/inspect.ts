import type { Command } from 'commander';
import { formatSize } from '../common/parse.ts';
import { printError } from '../common/terminal.ts';
import { MAX_TEXT_FILE_SIZE } from '../common/text-file.ts';
import type { Progress } from '../initiator/inspect/inspect.ts';
import { openSource, SOURCE_FORMS } from '../initiator/source.ts';
import { addOutputFlags, deliver, requireWritable, STANDARD_STREAM } from './profile-output.ts';

interface InspectFlags {
  readonly output?: string;
  readonly tree?: boolean;
  readonly keepPersonal?: boolean;
}

const CLEAR_LINE = '\r\x1b[K';

/** A terminal gets one line that keeps changing. A log gets a line for each stage, and more while a stage lasts. */
function showProgress(): Progress {
  const { isTTY } = process.stderr;
  const interval = isTTY ? 100 : 5000;
  let last = { stage: '', time: 0 };
  return (stage, done, total) => {
    if (stage === last.stage && Date.now() - last.time < interval) return;
    last = { stage, time: Date.now() };
    const line = `Reading ${stage}: ${done}${total === undefined ? '' : ` of ${total}`}`;
    process.stderr.write(isTTY ? CLEAR_LINE + line : `${line}\n`);
  };
}

async function inspectDevice(source: string, { output = STANDARD_STREAM, ...options }: InspectFlags): Promise<void> {
  requireWritable(output);
  const { inspect } = await import('../initiator/inspect/inspect.ts');
  const { writeProfile } = await import('../profile/xml/write-profile.ts');
  const { profile, notes } = await inspect(() => openSource(source), { ...options, progress: showProgress() }).finally(
    () => process.stderr.isTTY && process.stderr.write(CLEAR_LINE),
  );
  const xml = writeProfile(profile, notes);
  deliver(xml, output, profile.description, notes);
  if (!options.keepPersonal) printError('--keep-personal keeps the real serial numbers and names.');
  if (Buffer.byteLength(xml) > MAX_TEXT_FILE_SIZE)
    printError(
      `A profile may have up to ${formatSize(MAX_TEXT_FILE_SIZE)}; delete <File> lines before you use this one.`,
    );
}

export function addInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('read a live device into a profile')
    .argument('<source>', SOURCE_FORMS);
  addOutputFlags(command).option('--tree', 'take the names and sizes of its files too').action(inspectDevice);
}
