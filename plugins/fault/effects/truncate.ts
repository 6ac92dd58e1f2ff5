import { type ByteStream, type Frame, MtpError, Response, toStream } from 'mtpsim/plugin';
import type { Effect, Shot } from '../effect.ts';
import { interrupted } from '../offsets.ts';

const cutOf = (at: number | undefined, size: number | undefined): number => at ?? Math.floor((size ?? 0) / 2);

/** The announced size and the response stay as they were. */
async function* cutFrames(
  shot: Shot,
  frames: AsyncIterable<Frame>,
  at: number | undefined,
  response: Frame,
): AsyncGenerator<Frame> {
  let room = Number.POSITIVE_INFINITY;
  for await (const frame of frames) {
    if (frame.kind === 'start') room = cutOf(at, frame.size);
    if (frame.kind === 'data' && frame.bytes.length > room && shot.fire()) {
      // Leaving the loop closes the source, so the rest of a large file is never read.
      yield { ...frame, bytes: frame.bytes.subarray(0, room), last: true };
      yield response;
      return;
    }
    if (frame.kind === 'data') room = frame.bytes.length > room ? Number.POSITIVE_INFINITY : room - frame.bytes.length;
    yield frame;
  }
}

function cutUpload(shot: Shot, data: ByteStream, at: number | undefined): ByteStream {
  const cut = cutOf(at, data.size);
  return interrupted(data, cut, () => {
    if (cut !== data.size && shot.fire()) throw new MtpError(Response.IncompleteTransfer);
  });
}

export const truncate: Effect = {
  name: 'truncate',
  usage: 'truncate [at=OFFSET]',
  summary:
    'Ends the data after that many bytes (default: half), though more was announced. An upload gets Incomplete_Transfer',
  value: 'none',
  takesOffset: true,
  prepare:
    ({ at }) =>
    async (shot, next) => {
      const { transaction } = shot;
      if (transaction.data) transaction.data = cutUpload(shot, toStream(transaction.data), at);
      const reply = await next();
      const response: Frame = {
        kind: 'response',
        code: reply.code,
        transactionId: transaction.transactionId,
        params: reply.params ?? [],
      };
      if (reply.data) transaction.alterWire((frames) => cutFrames(shot, frames, at, response));
      return reply;
    },
};
