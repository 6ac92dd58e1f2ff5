import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { EnvironmentError, InputError } from '../common/errors.ts';
import { connectLocally, instanceSocket, socketPath } from '../common/local-socket.ts';
import { printable, quote } from '../common/text.ts';
import { splitWords } from '../common/words.ts';
import { CommandFailure } from '../control/command.ts';
import { ErrorCode, type RpcResponse } from '../control/json-rpc.ts';
import { recordLine } from '../control/record-text.ts';
import { render } from '../control/render.ts';
import type { DecodedRecord } from '../responder/records.ts';
import { isRunning } from './instance.ts';

interface CtlFlags {
  readonly serial?: string;
  readonly controlPath?: string;
  readonly json?: boolean;
}

async function openPipe({ serial, controlPath }: CtlFlags): Promise<Socket> {
  const path = controlPath ?? (serial === undefined ? process.env.MTPSIM_CONTROL || undefined : undefined);
  const name = serial ?? '1';
  const socket = await connectLocally(path === undefined ? instanceSocket(name, 'control') : socketPath(path));
  if (socket) return socket;
  if (path !== undefined)
    throw new EnvironmentError(`no device listens at ${quote(path)}; start one with --control-path`);
  const cause = (await isRunning(name)) ? 'has its test interface off, or at a path of its own' : 'is not running';
  throw new EnvironmentError(
    `the device with the serial ${quote(name)} ${cause}; start it with --control, or name it with --serial or --control-path`,
  );
}

/** The device has its own current folder, so host paths are made absolute here. */
function withAbsolutePaths(method: string, params: readonly string[]): string[] {
  const takesPath = method === 'trace' && /^(file|save)$/i.test(params[0] ?? '');
  return params.map((word, index) => {
    if (method === 'add' && /^from=./i.test(word)) return `from=${resolve(word.slice('from='.length))}`;
    return takesPath && index === 1 && !/^(on|off|1|0|true|false|yes|no)$/i.test(word) ? resolve(word) : word;
  });
}

type Line = RpcResponse | { readonly method: string; readonly params: DecodedRecord };

async function ctl(given: readonly string[], flags: CtlFlags): Promise<void> {
  const [name = 'help', ...params] = given.length === 1 ? splitWords(given[0] ?? '') : given;
  const method = name.toLowerCase();
  const socket = await openPipe(flags);
  // As in `ctl subscribe | head`.
  process.stdout.on('error', () => socket.destroy());
  socket.write(`${JSON.stringify({ jsonrpc: '2.0', id: 1, method, params: withAbsolutePaths(method, params) })}\n`);
  const lines = createInterface({ input: socket });
  socket.on('close', () => lines.close());
  let isAnswered = false;
  try {
    for await (const text of lines) {
      const line: Line = JSON.parse(text);
      if ('method' in line) {
        console.log(
          flags.json || line.method === 'dropped'
            ? JSON.stringify({ type: line.method, ...(line.params as object) })
            : recordLine(line.params),
        );
        continue;
      }
      if (line.error)
        throw new (line.error.code === ErrorCode.Failed ? CommandFailure : InputError)(printable(line.error.message));
      isAnswered = true;
      for (const output of flags.json ? [JSON.stringify(line.result)] : render(line.result)) console.log(output);
      if (method !== 'subscribe') return;
    }
  } finally {
    socket.destroy();
  }
  if (!isAnswered) throw new CommandFailure('the device closed the control pipe without an answer');
}

export function addCtl(program: Command): void {
  program
    .command('ctl')
    .description('send one command to a running device; `mtpsim ctl help` lists them')
    .argument('[words...]', 'the command, such as: fault GetObject respond=DeviceBusy')
    .option('--serial <name>', 'the instance (default: the one in MTPSIM_CONTROL, else 1)')
    .option('--control-path <path>', 'its control pipe')
    .option('--json', 'print the result as JSON')
    .action(ctl);
}
