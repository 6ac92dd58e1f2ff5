/** An operation's answer, and how it becomes frames. */
import { NO_BYTES } from '../../protocol/bytes.ts';
import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { ByteStream, Data, Message } from '../../protocol/messages.ts';
import { CHUNK_SIZE } from '../../store/content/content.ts';
import type { Frame } from '../hooks/frames.ts';

export interface Reply {
  readonly code: number;
  readonly params?: readonly number[] | undefined;
  readonly data?: Data | undefined;
}

export const responseFrame = ({ transactionId }: Message, { code, params = [] }: Reply): Frame => ({
  kind: 'response',
  code,
  transactionId,
  params,
});

/** For a reply that is all in memory. */
export function framesOf(request: Message, reply: Reply, data: Uint8Array | undefined): Frame[] {
  if (!data) return [responseFrame(request, reply)];
  const { code, transactionId } = request;
  return [
    { kind: 'start', code, transactionId, size: data.length },
    { kind: 'data', transactionId, bytes: data, last: true },
    responseFrame(request, reply),
  ];
}

/**
 * The data phase starts only once its first chunk is at hand, so a file that cannot be opened gets a plain
 * error. One that fails later is filled up with zeros, since initiators wait for every byte that was declared, and
 * the response tells them to discard it.
 */
export async function* streamFrames(
  request: Message,
  reply: Reply,
  { size, chunks }: ByteStream,
  signal: AbortSignal,
  toReply: (error: unknown) => Reply,
): AsyncGenerator<Frame> {
  const { code, transactionId } = request;
  const start: Frame = { kind: 'start', code, transactionId, size };
  let sent = 0;
  let outcome = reply;
  try {
    for await (const bytes of chunks) {
      signal.throwIfAborted();
      if (bytes.length === 0) continue;
      if (sent + bytes.length > (size ?? Number.POSITIVE_INFINITY)) throw new Error('a stream is longer than its size');
      if (sent === 0) yield start;
      sent += bytes.length;
      yield { kind: 'data', transactionId, bytes, last: sent === size };
    }
    if (sent < (size ?? 0)) throw new MtpError(Response.IncompleteTransfer);
    if (sent === 0) yield start;
  } catch (error) {
    outcome = toReply(error);
    if (sent === 0) {
      yield responseFrame(request, outcome);
      return;
    }
  }

  const zeros = sent < (size ?? 0) && !signal.aborted ? new Uint8Array(CHUNK_SIZE) : NO_BYTES;
  while (size !== undefined && sent < size && !signal.aborted) {
    const bytes = zeros.subarray(0, size - sent);
    sent += bytes.length;
    yield { kind: 'data', transactionId, bytes, last: sent === size };
  }
  if (!size && !signal.aborted) yield { kind: 'data', transactionId, bytes: NO_BYTES, last: true };
  yield responseFrame(request, signal.aborted ? { code: Response.TransactionCancelled } : outcome);
}

const fits = (value: unknown, max: number): boolean =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= max;

/** Validates a plug-in's message at once, so that the error names the plug-in and no transport gets a bad message. */
export function requireMessage<M extends Message>(message: M, maxParams: number): M {
  const { code, transactionId, params } = message;
  if (!fits(code, 0xffff)) throw new RangeError(`the code ${code} is not a 16-bit number`);
  if (
    !Array.isArray(params) ||
    params.length > maxParams ||
    ![transactionId, ...params].every((each) => fits(each, 0xffff_ffff))
  ) {
    throw new RangeError(`a message has a 32-bit transaction ID and up to ${maxParams} 32-bit parameters`);
  }
  return message;
}
