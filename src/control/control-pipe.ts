/** The control pipe. A client's lines are served one after another, so a script can write several and read as many. */
import type { Socket } from 'node:net';
import { messageOf } from '../common/errors.ts';
import { type LocalListener, listenLocally } from '../common/local-socket.ts';
import { quote } from '../common/text.ts';
import type { Caller } from './command.ts';
import type { CommandTable } from './command-table.ts';
import { answerLine, ErrorCode, errorResponse, type RpcResponse, startsStream, toJson } from './json-rpc.ts';

export const MAX_LINE_LENGTH = 1024 * 1024;

/** A subscriber that is this far behind loses notifications, and is told how many. */
export const MAX_BACKLOG_SIZE = 8 * 1024 * 1024;

const PROBE_MILLISECONDS = 200;

const NEWLINE = 0x0a;
const TOO_LONG = Symbol('too long');

/** The rest of a line that is too long is read and dropped. */
async function* linesOf(socket: Socket): AsyncGenerator<string | typeof TOO_LONG> {
  let pieces: Buffer[] = [];
  let length = 0;
  for await (const chunk of socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    for (let start = 0; start < chunk.length; ) {
      const newline = chunk.indexOf(NEWLINE, start);
      const piece = chunk.subarray(start, newline < 0 ? chunk.length : newline);
      const wasWithinLimit = length <= MAX_LINE_LENGTH;
      length += piece.length;
      start += piece.length + 1;
      if (length <= MAX_LINE_LENGTH) pieces.push(piece);
      else if (wasWithinLimit) yield TOO_LONG;
      if (newline < 0) break;
      if (length <= MAX_LINE_LENGTH) yield Buffer.concat(pieces).toString();
      pieces = [];
      length = 0;
    }
  }
  if (length <= MAX_LINE_LENGTH) yield Buffer.concat(pieces).toString();
}

function serialise(response: RpcResponse): string {
  try {
    return toJson(response);
  } catch (error) {
    return toJson(errorResponse(response.id, ErrorCode.Failed, `the result is not JSON: ${messageOf(error)}`));
  }
}

/**
 * A killed client looks like one that has only finished writing, and its `wait` would take the transaction that the
 * next client waits for. An empty write tells the two apart.
 */
async function watchingClient<Result>(socket: Socket, work: Promise<Result>): Promise<Result> {
  const probe = (): void => void (socket.writable && socket.writableLength === 0 && socket.write(''));
  const timer = setInterval(probe, PROBE_MILLISECONDS);
  if (socket.readableEnded) probe();
  else socket.on('end', probe);
  try {
    return await work;
  } finally {
    clearInterval(timer);
    socket.off('end', probe);
  }
}

async function serveClient(socket: Socket, commands: CommandTable): Promise<void> {
  const gone = new AbortController();
  socket.on('close', () => gone.abort());
  let dropped = 0;
  const send = (method: string, params: object): boolean =>
    socket.write(`${toJson({ jsonrpc: '2.0', method, params })}\n`);
  const caller: Caller = {
    signal: gone.signal,
    notify(method, params) {
      if (socket.writableLength > MAX_BACKLOG_SIZE) {
        dropped++;
        return;
      }
      if (dropped > 0) send('dropped', { count: dropped });
      dropped = 0;
      send(method, params);
    },
  };

  let isSubscribed = false;
  for await (const line of linesOf(socket)) {
    if (line !== TOO_LONG && line.trim() === '') continue;
    const response =
      line === TOO_LONG
        ? errorResponse(
            null,
            ErrorCode.InvalidRequest,
            `a line holds up to ${MAX_LINE_LENGTH} bytes; give large content with add from=FILE`,
          )
        : await watchingClient(socket, answerLine(commands, line.replace(/^\ufeff/, ''), caller));
    isSubscribed = startsStream(response) ?? isSubscribed;
    await new Promise((written) => socket.write(`${serialise(response)}\n`, written));
  }
  // `echo subscribe | nc -U` has closed its sending side, and still wants to receive.
  if (!isSubscribed) socket.end();
}

export function openControlPipe(path: string, commands: CommandTable): Promise<LocalListener> {
  const inUse = `another device has its control pipe at ${quote(path)}; give this one another --control-path or --serial`;
  return listenLocally(
    path,
    { inUse, allowHalfOpen: true },
    (socket) => void serveClient(socket, commands).catch(() => socket.destroy()),
  );
}
