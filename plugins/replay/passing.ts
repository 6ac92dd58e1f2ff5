/** What recording and replay share: both answer for the engine. */
import { createHash } from 'node:crypto';
import {
  BYTES,
  type ByteStream,
  type PluginDevice,
  type PluginTransaction,
  type Reply,
  Response,
  toStream,
} from 'mtpsim/plugin';
import { type Digest, SESSION_OPERATIONS } from './format.ts';

/** Another plug-in's operation, such as one that sets a fault, is the simulator's own and not the device's. */
export const isLocal = (device: PluginDevice, { code }: PluginTransaction): boolean =>
  !device.profile.operations.includes(code) && device.operations.includes(code);

export async function followSession(
  { code }: PluginTransaction,
  response: number,
  next: () => Promise<Reply>,
): Promise<void> {
  if (SESSION_OPERATIONS.includes(code) && (response === Response.OK || response === Response.SessionAlreadyOpen))
    await next();
}

/** A whole DateTime string (MTP 1.1 §3.2.5) up to its seconds. Only its count byte, and no character, may precede it. */
const DATE_TIME = /(?<!\0)(\d\0){8}T\0(\d\0){6}(?=([\d.Z+-]\0){0,7}\0\0)/g;

/** Initiators stamp what they upload with the time of day, which is never the same again. */
const withoutDates = (dataset: Buffer): Buffer =>
  Buffer.from(dataset.toString('latin1').replace(DATE_TIME, ''), 'latin1');

/** A larger one is hashed as it comes, dates and all. */
const MAX_DATASET_SIZE = 1024 * 1024;

/** What the initiator sends, and its digest once that has been read. A fault may have cut a dataset into pieces. */
export function digesting(
  device: PluginDevice,
  { code, data }: PluginTransaction,
): { readonly stream: ByteStream; digest(): Digest } | undefined {
  if (!data) return undefined;
  const { size, chunks } = toStream(data);
  const isDataset = (device.operationSignature(code)?.receives ?? BYTES) !== BYTES;
  const hash = createHash('sha256');
  const dataset: Buffer[] = [];
  let count = 0;
  async function* watched(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      hash.update(chunk);
      count += chunk.length;
      if (isDataset && count <= MAX_DATASET_SIZE) dataset.push(Buffer.from(chunk));
      yield chunk;
    }
  }
  function digest(): Digest {
    const isWhole = isDataset && count <= MAX_DATASET_SIZE;
    const final = isWhole ? createHash('sha256').update(withoutDates(Buffer.concat(dataset))) : hash.copy();
    return { size: count, sha256: final.digest('hex') };
  }
  return { stream: { size, chunks: watched() }, digest };
}
