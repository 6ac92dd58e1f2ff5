/** Acting at an exact byte of a data phase, whatever the size of its chunks. */
import { type ByteStream, type Data, type FaultContext, type Frame, type Reply, toStream } from 'mtpsim/plugin';

/** Runs `action` when exactly `offset` bytes have passed. It does not run if the stream is shorter. */
export function withActionAt(data: Data, offset: number, action: () => unknown): ByteStream {
  const { size, chunks } = toStream(data);
  async function* split(): AsyncGenerator<Uint8Array> {
    let before = offset;
    if (before === 0) await action();
    for await (const chunk of chunks) {
      const head = before > 0 ? chunk.subarray(0, before) : chunk;
      const isHere = before > 0 && before <= chunk.length;
      before -= chunk.length;
      yield head;
      if (isHere) await action();
      if (head.length < chunk.length) yield chunk.subarray(head.length);
    }
  }
  return { size, chunks: split() };
}

/** As `withActionAt`, on the wire: at offset 0 only the start of the data phase has been sent. */
export async function* framesWithActionAt(
  frames: AsyncIterable<Frame>,
  offset: number,
  action: () => unknown,
): AsyncGenerator<Frame> {
  let before = offset;
  for await (const frame of frames) {
    if (frame.kind !== 'data' || before <= 0) {
      yield frame;
      if (frame.kind === 'start' && offset === 0) await action();
      continue;
    }
    const { bytes } = frame;
    const cut = Math.min(before, bytes.length);
    before -= cut;
    yield cut < bytes.length ? { ...frame, bytes: bytes.subarray(0, cut), last: false } : frame;
    if (before === 0) await action();
    if (cut < bytes.length) yield { ...frame, bytes: bytes.subarray(cut) };
  }
}

/** Fires the fault and runs `action`: at the offset if there is one, and otherwise before the operation. */
export async function fireAt(
  fault: FaultContext,
  offset: number | undefined,
  action: () => unknown,
  next: () => Promise<Reply>,
): Promise<Reply> {
  const { transaction } = fault;
  const act = async (): Promise<void> => {
    if (fault.fire()) await action();
  };
  const actOrEnd = async (): Promise<void> => {
    await act();
    transaction.signal.throwIfAborted();
  };
  if (offset === undefined) await actOrEnd();
  else if (transaction.data) transaction.data = withActionAt(transaction.data, offset, actOrEnd);
  else transaction.alterWire((frames) => framesWithActionAt(frames, offset, act));
  return next();
}

/** Wraps the data phase, whichever way it goes. */
export async function wrapData(
  { transaction }: FaultContext,
  wrap: (data: ByteStream) => ByteStream,
  next: () => Promise<Reply>,
): Promise<Reply> {
  if (transaction.data) transaction.data = wrap(toStream(transaction.data));
  const reply = await next();
  return reply.data ? { ...reply, data: wrap(toStream(reply.data)) } : reply;
}
