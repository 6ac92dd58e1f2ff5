/** The course of one transaction: through the plug-ins to its operation, and from the reply to the link. */

import { Response } from '../../protocol/codes.ts';
import { collect, toStream } from '../../protocol/messages.ts';
import type { Frame } from '../hooks/frames.ts';
import type { Layer } from '../hooks/hooks.ts';
import { BYTES } from '../operations/operation.ts';
import { hasTooManyValues, MAX_DATASET_SIZE } from '../operations/received-dataset.ts';
import { dispatch, replyToError } from './dispatch.ts';
import type { IncomingData } from './incoming-data.ts';
import type { Link } from './link.ts';
import { Observation } from './observation.ts';
import { framesOf, type Reply, responseFrame, streamFrames } from './reply.ts';
import { targetPath } from './target-path.ts';
import type { Transaction } from './transaction.ts';

/** Where a reply goes. */
interface Outlet {
  readonly link: Link;
  /** Whether the transaction may send nothing more. */
  isMute(): boolean;
}

/** Plug-ins get a dataset whole, and with it the name of an object that is to be uploaded. */
async function prepare(
  transaction: Transaction,
  incoming: IncomingData | undefined,
  observation: Observation | undefined,
): Promise<void> {
  const layout = transaction.device.operations.signature(transaction.code)?.receives;
  let dataset: Uint8Array | undefined;
  try {
    if (incoming && layout && layout !== BYTES && (incoming.size ?? Number.POSITIVE_INFINITY) <= MAX_DATASET_SIZE) {
      dataset = await collect(incoming, MAX_DATASET_SIZE);
      // Plug-ins decode a dataset that they get whole, so a dataset that exceeds a limit stays a stream.
      transaction.data =
        dataset && typeof layout === 'object' && hasTooManyValues(layout, dataset) ? toStream(dataset) : dataset;
    }
    for (const normalize of transaction.device.hooks.normalizers.items) normalize(transaction);
  } finally {
    transaction.path = targetPath(transaction);
    observation?.begin(dataset);
    if (incoming && observation) incoming.tap = (bytes) => observation.received(bytes);
  }
}

async function answer(transaction: Transaction, chain: readonly Layer[], index: number): Promise<Reply> {
  const interceptor = chain[index];
  try {
    return await (interceptor
      ? interceptor(transaction, () => answer(transaction, chain, index + 1))
      : dispatch(transaction));
  } catch (error) {
    return replyToError(transaction, error);
  }
}

/** After a cancel no more data is sent, and whatever goes wrong, a response ends the transaction. */
async function sendInSteps(
  transaction: Transaction,
  reply: Reply,
  outlet: Outlet,
  observation: Observation | undefined,
): Promise<void> {
  const { signal } = transaction;
  const toReply = (error: unknown): Reply => replyToError(transaction, error);
  const send = async (frame: Frame): Promise<void> => {
    if (outlet.isMute()) return;
    observation?.sent(frame);
    await outlet.link.send([frame]);
  };
  async function* unfiltered(): AsyncGenerator<Frame> {
    if (reply.data) yield* streamFrames(transaction, reply, toStream(reply.data), signal, toReply);
    else yield responseFrame(transaction, reply);
  }

  let wasCut = false;
  let hasResponded = false;
  try {
    const filtered = transaction.wireFilters.reduceRight(
      (frames, filter) => filter(frames),
      unfiltered() as AsyncIterable<Frame>,
    );
    for await (const frame of transaction.pace?.send(filtered) ?? filtered) {
      if (frame.kind === 'response') {
        await send(wasCut ? responseFrame(transaction, toReply(signal.reason)) : frame);
        hasResponded = true;
      } else if (signal.aborted) {
        wasCut = true;
      } else {
        await send(frame);
      }
    }
  } catch (error) {
    const failure = toReply(error);
    if (!hasResponded) await send(responseFrame(transaction, failure));
  }
}

export async function serve(
  transaction: Transaction,
  incoming: IncomingData | undefined,
  outlet: Outlet,
): Promise<void> {
  const { connection, signal } = transaction;
  const { hooks, extensions } = transaction.device;
  const interceptors = hooks.interceptors.items;
  const observation = hooks.isObserved ? new Observation(transaction) : undefined;
  connection.session?.pendingUpload.beforeRequest(transaction.code);
  let reply: Reply;
  try {
    if (observation || interceptors.length > 0 || hooks.normalizers.items.length > 0)
      await prepare(transaction, incoming, observation);
    if (transaction.pace) {
      await transaction.pace.ready;
      signal.throwIfAborted();
    }
    reply = await answer(transaction, interceptors, 0);
  } catch (error) {
    reply = replyToError(transaction, error);
  }
  if (incoming) await incoming.drain();
  if (signal.aborted && reply.code !== Response.OK) reply = { code: Response.TransactionCancelled };
  connection.session?.pendingUpload.afterReply(transaction, reply.code);
  for (const extension of extensions.all) extension.onResponse?.(transaction, reply.code, connection);

  const { data } = reply;
  if (transaction.pace || transaction.wireFilters.length > 0 || (data && !(data instanceof Uint8Array))) {
    await sendInSteps(transaction, reply, outlet, observation);
  } else if (!outlet.isMute()) {
    const frames = framesOf(transaction, reply, data);
    if (observation) for (const frame of frames) observation.sent(frame);
    await outlet.link.send(frames);
  }
  observation?.end();
}
