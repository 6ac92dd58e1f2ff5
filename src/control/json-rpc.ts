/** One line in, one JSON-RPC 2.0 response out. The line is a request, or the words of a command. */
import { InputError, messageOf } from '../common/errors.ts';
import { isRecord } from '../common/json.ts';
import { printable } from '../common/text.ts';
import type { Caller } from './command.ts';
import { type CommandParams, type CommandTable, UnknownCommandError } from './command-table.ts';

export const ErrorCode = {
  Parse: -32700,
  InvalidRequest: -32600,
  UnknownMethod: -32601,
  InvalidParams: -32602,
  Failed: -32000,
} as const;

type Id = string | number | null;

export interface RpcResponse {
  readonly jsonrpc: '2.0';
  readonly id: Id;
  readonly result?: unknown;
  readonly error?: { readonly code: number; readonly message: string };
}

export const errorResponse = (id: Id, code: number, message: string): RpcResponse => ({
  jsonrpc: '2.0',
  id,
  error: { code, message },
});

async function respond(id: Id, outcome: Promise<unknown>): Promise<RpcResponse> {
  try {
    return { jsonrpc: '2.0', id, result: await outcome };
  } catch (error) {
    const code =
      error instanceof UnknownCommandError
        ? ErrorCode.UnknownMethod
        : error instanceof InputError
          ? ErrorCode.InvalidParams
          : ErrorCode.Failed;
    return errorResponse(id, code, messageOf(error));
  }
}

/** A request with no ID is answered too, so that a client can always read one line for each that it wrote. */
export async function answerLine(commands: CommandTable, line: string, caller: Caller): Promise<RpcResponse> {
  if (!/^\s*[{[]/.test(line)) return respond(null, commands.run(line, caller));
  let request: unknown;
  try {
    request = JSON.parse(line);
  } catch (error) {
    return errorResponse(null, ErrorCode.Parse, `this line is not JSON: ${printable(messageOf(error))}`);
  }
  if (!isRecord(request))
    return errorResponse(null, ErrorCode.InvalidRequest, 'batches are not served; send one request per line');
  const { method, params } = request;
  const id = typeof request.id === 'string' || typeof request.id === 'number' ? request.id : null;
  if ((request.jsonrpc ?? '2.0') !== '2.0')
    return errorResponse(id, ErrorCode.InvalidRequest, 'this pipe speaks JSON-RPC 2.0; write "jsonrpc":"2.0"');
  if (id !== (request.id ?? null))
    return errorResponse(null, ErrorCode.InvalidRequest, 'an "id" is a string or a number');
  if (typeof method !== 'string' || (params !== undefined && typeof params !== 'object')) {
    return errorResponse(
      id,
      ErrorCode.InvalidRequest,
      'a request has a "method", and as "params" an array of words or an object',
    );
  }
  return respond(id, commands.call(method, (params ?? []) as CommandParams, caller));
}

/** Whether notifications follow this response. Undefined if it is not the answer to `subscribe`. */
export const startsStream = ({ result }: RpcResponse): boolean | undefined =>
  isRecord(result) && Array.isArray(result.subscribed) ? result.subscribed.length > 0 : undefined;

/** JSON has no bigint, and a plug-in's result may hold one. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each));
