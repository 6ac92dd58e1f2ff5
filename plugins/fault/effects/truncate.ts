import {
  type ByteStream,
  type FaultContext,
  type FaultEffect,
  type Frame,
  MtpError,
  Response,
  toStream,
} from 'mtpsim/plugin';
import { withActionAt } from '../offsets.ts';

const cutOffset = (at: number | undefined, size: number | undefined): number => at ?? Math.floor((size ?? 0) / 2);

/** Ends the data early, and leaves the declared length and the response unchanged. */
async function* cutFrames(
  fault: FaultContext,
  frames: AsyncIterable<Frame>,
  at: number | undefined,
  response: Frame,
): AsyncGenerator<Frame> {
  let remaining = Number.POSITIVE_INFINITY;
  for await (const frame of frames) {
    if (frame.kind === 'start') remaining = cutOffset(at, frame.size);
    if (frame.kind === 'data' && frame.bytes.length > remaining && fault.fire()) {
      // Leaving the loop closes the source, so the rest of a large file is never read.
      yield { ...frame, bytes: frame.bytes.subarray(0, remaining), last: true };
      yield response;
      return;
    }
    if (frame.kind === 'data')
      remaining = frame.bytes.length > remaining ? Number.POSITIVE_INFINITY : remaining - frame.bytes.length;
    yield frame;
  }
}

function cutUpload(fault: FaultContext, data: ByteStream, at: number | undefined): ByteStream {
  const cut = cutOffset(at, data.size);
  return withActionAt(data, cut, () => {
    if (cut !== data.size && fault.fire()) throw new MtpError(Response.IncompleteTransfer);
  });
}

export const truncate: FaultEffect = {
  name: 'truncate',
  usage: 'truncate [at=OFFSET]',
  summary:
    'Ends the data after that many bytes (default: half), though more was declared. An upload gets Incomplete_Transfer',
  value: 'none',
  takesOffset: true,
  prepare:
    ({ at }) =>
    async (fault, next) => {
      const { transaction } = fault;
      if (transaction.data) transaction.data = cutUpload(fault, toStream(transaction.data), at);
      const reply = await next();
      const response: Frame = {
        kind: 'response',
        code: reply.code,
        transactionId: transaction.transactionId,
        params: reply.params ?? [],
      };
      if (reply.data) transaction.alterWire((frames) => cutFrames(fault, frames, at, response));
      return reply;
    },
};
