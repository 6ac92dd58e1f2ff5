/** Reading and replacing datasets, for quirks and faults. */
import { type Codec, collect, decode, MalformedError, MtpError, type Reply, Response } from 'mtpsim/plugin';

/** A dataset is held in memory while it is altered. */
const MAX_DATASET_BYTES = 256 * 1024 * 1024;

/** Undefined for malformed data: the operation will refuse it, or another plug-in has broken it on purpose. */
export function tryDecode<Value>(codec: Codec<Value>, data: unknown): Value | undefined {
  try {
    return data instanceof Uint8Array ? decode(codec, data) : undefined;
  } catch (error) {
    if (error instanceof MalformedError) return undefined;
    throw error;
  }
}

/** Replaces the bytes of a successful reply's dataset. */
export async function alterReplyBytes(reply: Reply, alter: (bytes: Uint8Array) => Uint8Array): Promise<Reply> {
  if (reply.code !== Response.OK || !reply.data) return reply;
  const bytes = await collect(reply.data, MAX_DATASET_BYTES);
  if (!bytes) throw new MtpError(Response.GeneralError);
  return { ...reply, data: alter(bytes) };
}
