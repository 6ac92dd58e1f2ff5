import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { EnvironmentError, errnoOf, InputError } from '../common/errors.ts';
import { connectLocally, instanceSocket, socketPath } from '../common/local-socket.ts';
import { print } from '../common/terminal.ts';
import { printable, quote } from '../common/text.ts';
import { splitWords } from '../common/words.ts';
import { CommandError } from '../control/command.ts';
import { deviceNamedBy } from '../control/device-routing.ts';
import { ErrorCode, type RpcResponse, startsStream } from '../control/json-rpc.ts';
import { recordLine } from '../control/record-text.ts';
import { render } from '../control/render.ts';
import type { DecodedRecord } from '../responder/hooks/records.ts';
import { isRunning } from './instance.ts';

interface CtlFlags {
  readonly serial?: string;
  readonly controlPath?: string;
  readonly device?: string;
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

type Line = RpcResponse | { readonly method: string; readonly params: object };

/** Ends with the connection, however that ends. */
async function* linesFrom(socket: Socket): AsyncGenerator<Line> {
  const lines = createInterface({ input: socket });
  socket.on('close', () => lines.close());
  try {
    for await (const text of lines) yield JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError)
      throw new EnvironmentError('that is not a control pipe; `mtpsim --control` says where it opens one');
    if (!errnoOf(error)) throw error;
  }
}

function printNotification(method: string, params: object, isJson: boolean): void {
  if (isJson) print(JSON.stringify({ type: method, ...params }));
  else print('count' in params ? `(${params.count} dropped)` : recordLine(params as DecodedRecord));
}

/** A file's bytes go as they are into a pipe or a file, and as text to a terminal. */
function printFile({ base64 }: { readonly base64: string }): void {
  const bytes = Buffer.from(base64, 'base64');
  if (!process.stdout.isTTY) process.stdout.write(bytes);
  else print(String(bytes).trimEnd().replaceAll('\r\n', '\n'));
}

function printResult(method: string, result: unknown, isJson: boolean): void {
  if (isJson) print(JSON.stringify(result));
  else if (method === 'cat') printFile(result as { base64: string });
  else for (const line of render(result)) print(line);
}

async function ctl(given: readonly string[], { json = false, device, ...address }: CtlFlags): Promise<void> {
  const words = given.length === 1 ? splitWords(given[0] ?? '') : given;
  const leading = deviceNamedBy(words[0]);
  const [name = 'help', ...params] = words.slice(leading === undefined ? 0 : 1);
  const target = leading ?? device;
  const method = name.toLowerCase();
  const socket = await openPipe(address);
  // As in `ctl subscribe | head`.
  process.stdout.on('error', () => socket.destroy());
  const sent = withAbsolutePaths(method, params);
  const request =
    target === undefined ? { method, params: sent } : { method: `device=${target}`, params: [method, ...sent] };
  socket.write(`${JSON.stringify({ jsonrpc: '2.0', id: 1, ...request })}\n`);
  // A device closes its pipe last, so after `quit` the next one can have its ports.
  const awaitsClose = method === 'quit' && target === undefined && params.length === 0;
  let isAnswered = false;
  try {
    for await (const line of linesFrom(socket)) {
      if ('method' in line) {
        printNotification(line.method, line.params, json);
        continue;
      }
      if (line.error)
        throw new (line.error.code === ErrorCode.Failed ? CommandError : InputError)(printable(line.error.message));
      isAnswered = true;
      printResult(method, line.result, json);
      if (!awaitsClose && !startsStream(line)) return;
    }
  } finally {
    socket.destroy();
  }
  if (!isAnswered) throw new CommandError('the device closed the control pipe without an answer');
}

export function addCtl(program: Command): void {
  program
    .command('ctl')
    .description('send one command to a running device; `mtpsim ctl help` lists them')
    .argument('[words...]', 'the command, such as: fault GetObject respond=DeviceBusy')
    .option('--serial <name>', 'the instance (default: the one in MTPSIM_CONTROL, else 1)')
    .option('--control-path <path>', 'its control pipe')
    .option('--device <name>', 'a device on its bus, by port, serial number or profile (default: the first)')
    .option('--json', 'print the result as JSON')
    .action(ctl);
}
