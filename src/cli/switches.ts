/** The original's switches, as the flags that they stand for. */
import type { Command } from 'commander';
import { InputError } from '../common/errors.ts';
import { quote } from '../common/text.ts';

const TRANSPORTS: Readonly<Record<string, string>> = { i: 'ptpip', p: 'pipe', u: 'gadget', d: 'usbip', b: 'bluetooth' };
const FLAGS: Readonly<Record<string, string>> = { t: '--control', n: '--no-control', m: '--no-announce', c: '--poll' };

export const SWITCHES_HELP = `
The original's switches, in either case:
  /i /p /u /d /b  the transports ptpip, pipe, gadget, usbip and bluetooth
  /t /n /m /c     --control, --no-control, --no-announce and --poll
  /s:N            --serial N
  /q[:N]          stop the running device with that serial (default: 1)`;

const HINT = 'use /u /i /b /p /d /t /n /s:N /q[:N] /m or /c, and name a folder with --store';

/** `stop` is the serial that `/q` names, which makes all else beside the point. */
export function translateSwitches(program: Command, given: readonly string[]): { words: string[]; stop?: string } {
  const named = program.commands.find((command) => command.name() === given[0]);
  const command = named ?? program.commands[0];
  if (!command?.options.some(({ long }) => long === '--transport')) return { words: [...given] };

  const words = named ? given.slice(0, 1) : [];
  const transports: string[] = [];
  let unknown: string | undefined;
  // Such as record's source, which comes before the command and does not end the switches.
  let operands = command.registeredArguments.filter(({ variadic }) => !variadic).length;
  let index = words.length;
  for (; index < given.length; index++) {
    const word = given[index] ?? '';
    const [, letter = '', value] = /^\/([a-z])(?::(.+))?$/is.exec(word) ?? [];
    const key = letter.toLowerCase();
    if (key === 'q') return { words: [], stop: value ?? '1' };
    if (word === '--transport' && index + 1 < given.length) transports.push(given[++index] ?? '');
    else if (word.startsWith('--transport=')) transports.push(word.slice('--transport='.length));
    else if (command.options.some(({ long, short, required }) => required && (long === word || short === word)))
      words.push(word, ...given.slice(++index, index + 1));
    else if (key === 's' && value !== undefined) words.push('--serial', value);
    else if (value === undefined && TRANSPORTS[key]) transports.push(TRANSPORTS[key]);
    else if (value === undefined && FLAGS[key]) words.push(FLAGS[key]);
    else if (word === '/?') words.push('--help');
    else if (!word.startsWith('-') && operands-- > 0) words.push(word);
    else if (word === '--' || (!word.startsWith('-') && command.registeredArguments.length > 0)) break;
    else if (word.startsWith('/')) unknown ??= word;
    else words.push(word);
  }
  if (unknown) throw new InputError(`unknown switch ${quote(unknown)}; ${HINT}`);
  return {
    words: [...words, ...(transports.length > 0 ? ['--transport', transports.join()] : []), ...given.slice(index)],
  };
}
