/** Commands from standard input: the original's keys, and whole lines. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface, type Interface } from 'node:readline';
import { Transform } from 'node:stream';
import { messageOf } from '../common/errors.ts';
import { print, printError } from '../common/terminal.ts';
import type { DecodedRecord } from '../responder/hooks/records.ts';
import type { Caller } from './command.ts';
import type { CommandTable } from './command-table.ts';
import { recordLine } from './record-text.ts';
import { render } from './render.ts';

export const KEYS: Readonly<Record<string, string>> = {
  R: 'restart',
  Q: 'quit',
  L: 'ls recursive=1',
  T: 'control on',
  N: 'control off',
  U: 'transport gadget',
  P: 'transport pipe',
  I: 'transport ptpip',
  B: 'transport bluetooth',
  C: 'poll',
  '?': 'help',
};

/** This process's group, and the one that has its terminal. Empty on a system that has no such thing. */
function processGroups(): (string | undefined)[] {
  if (process.platform === 'win32') return [];
  try {
    const fields = readFileSync('/proc/self/stat', 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return [fields[2], fields[5]];
  } catch {
    const { stdout } = spawnSync('ps', ['-o', 'pgid=', '-o', 'tpgid=', '-p', String(process.pid)], {
      encoding: 'utf8',
    });
    return stdout?.trim().split(/\s+/) ?? [];
  }
}

/** A background job that read its terminal would be suspended, device and all. */
function isInBackground(): boolean {
  const [own, foreground] = processGroups();
  return Number(foreground) > 0 && own !== foreground;
}

/** At a terminal a capital key acts at once on an empty line, as in the original. Any other text waits for Enter. */
function terminalLines(): Interface {
  const input = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      const text = chunk.toString();
      done(null, lines.line === '' && Object.hasOwn(KEYS, text) ? `${text}\r` : chunk);
    },
  });
  process.stdin.setRawMode(true).pipe(input);
  const lines = createInterface({ input, output: process.stdout, terminal: true, prompt: 'mtpsim> ' });
  lines.on('SIGINT', () => process.kill(process.pid, 'SIGINT'));
  lines.on('SIGTSTP', () => {});
  lines.on('close', () => process.stdin.setRawMode(false).unpipe(input).pause());
  return lines;
}

/** The end of input ends the console, and not the device. `stopping` ends it too. */
export async function runConsole(commands: CommandTable, stopping: AbortSignal): Promise<void> {
  const isTerminal = process.stdin.isTTY === true;
  if (stopping.aborted || (isTerminal && isInBackground())) return;
  const lines =
    isTerminal && process.stdout.isTTY ? terminalLines() : createInterface({ input: process.stdin, terminal: false });
  process.stdin.on('error', () => lines.close());
  stopping.addEventListener('abort', () => {
    lines.close();
    process.stdin.destroy();
  });
  const caller: Caller = {
    signal: stopping,
    notify: (_method, record) => print(recordLine(record as DecodedRecord)),
  };
  const prompt = (): void => void (lines.terminal && !stopping.aborted && lines.prompt());

  prompt();
  for await (const typed of lines) {
    const line = KEYS[typed.trim().toUpperCase()] ?? typed;
    try {
      if (line.trim()) for (const text of render(await commands.run(line, caller))) print(text);
    } catch (error) {
      printError(`mtpsim: ${messageOf(error)}`);
    }
    if (line !== KEYS.Q) prompt();
  }
  if (lines.terminal && !stopping.aborted) print('\nThe console is closed. Ctrl-C stops the device.');
}
