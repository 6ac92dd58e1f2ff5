import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { EnvironmentError, InputError } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { mapAllStacks } from '../common/source-maps.ts';
import { printError } from '../common/terminal.ts';
import { printable, quote, suggestion } from '../common/text.ts';
import { CommandError } from '../control/command.ts';
import { LinkError } from '../initiator/carrier.ts';
import { addCatalog } from './catalog.ts';
import { addCheck } from './check.ts';
import { addCtl } from './ctl.ts';
import { addDoctor } from './doctor.ts';
import { examplesOf } from './examples.ts';
import { addImport } from './import.ts';
import { addInspect } from './inspect.ts';
import { stopInstance } from './instance.ts';
import { addMatrix } from './matrix.ts';
import { addProfiles } from './profiles.ts';
import { addQuirks } from './quirks.ts';
import { addRecord } from './record.ts';
import { addRun } from './run.ts';
import { addServe } from './serve.ts';
import { addSweep } from './sweep.ts';
import { SWITCHES_HELP, translateSwitches } from './switches.ts';

const ExitStatus = { Failure: 1, BadInput: 2 } as const;

/** Commander quotes the user's word as it is, and may add a line with a suggestion. */
function usageError(text: string): string {
  const lines = text.trimEnd().split(/\n(?=\(Did you mean [^\n]*\?\)$)/);
  return lines
    .map(printable)
    .join('\n')
    .replace(/^error:/, 'mtpsim:');
}

function buildProgram(): Command {
  const { version, description }: { version: string; description: string } = JSON.parse(
    readFileSync(packaged('package.json'), 'utf8'),
  );
  const program = new Command('mtpsim')
    .description(description)
    .version(version)
    .enablePositionalOptions()
    .configureOutput({ outputError: (text) => printError(usageError(text)) })
    .addHelpText('afterAll', ({ command }) => examplesOf(command.name()))
    .exitOverride();
  for (const add of [
    addServe,
    addRun,
    addCtl,
    addCheck,
    addInspect,
    addImport,
    addRecord,
    addSweep,
    addMatrix,
    addProfiles,
    addCatalog,
    addQuirks,
    addDoctor,
  ])
    add(program);
  // The bare command is `serve`, so its options belong in the first help that a user sees.
  return program.addHelpText('after', () => {
    const [, options] = program.commands[0]?.helpInformation().split(/^Options:/m) ?? [];
    return `\nOptions of the device:${options}${SWITCHES_HELP}`;
  });
}

/** With `serve` as the default, a misspelt command would only be an argument too many. */
function refuseUnknownCommand(program: Command, [word]: readonly string[]): void {
  const names = [...program.commands.map((command) => command.name()), 'help'];
  if (word === undefined || /^[-/]/.test(word) || names.includes(word)) return;
  throw new InputError(`unknown command ${quote(word)}${suggestion(word, names)}`);
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : ExitStatus.BadInput;
  if (
    !(
      error instanceof InputError ||
      error instanceof EnvironmentError ||
      error instanceof CommandError ||
      error instanceof LinkError
    )
  ) {
    // A bug. Node would print its message raw, and that may hold a user's text. What is still open must not be waited for.
    printError(inspect(error));
    process.exit(ExitStatus.Failure);
  }
  printError(error instanceof InputError && error.place ? error.message : `mtpsim: ${error.message}`);
  return error instanceof InputError ? ExitStatus.BadInput : ExitStatus.Failure;
}

export async function main(given: readonly string[]): Promise<void> {
  mapAllStacks();
  // A reader that has gone, as in `mtpsim --json | head -1`, is no reason to stop.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

  try {
    const program = buildProgram();
    const { words, stop } = translateSwitches(program, given);
    refuseUnknownCommand(program, words);
    await (stop === undefined ? program.parseAsync(words, { from: 'user' }) : stopInstance(stop));
  } catch (error) {
    process.exitCode = report(error);
  }
}
