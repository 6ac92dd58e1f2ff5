/** What recording and replay share: both answer for the engine. */
import { createHash } from 'node:crypto';
import {
  type ByteStream,
  type Data,
  type PluginDevice,
  type PluginTransaction,
  type Reply,
  Response,
  toStream,
} from 'mtpsim/plugin';
import { type Digest, SESSION_OPERATIONS } from './format.ts';

/** Another plug-in's operation, such as one that sets a fault, is the simulator's own and not the device's. */
export const isLocal = (device: PluginDevice, { code }: PluginTransaction): boolean =>
  !SESSION_OPERATIONS.includes(code) && device.operations.includes(code);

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
const withoutDates = (dataset: Uint8Array): Buffer =>
  Buffer.from(Buffer.from(dataset).toString('latin1').replace(DATE_TIME, ''), 'latin1');

/** The same bytes, and their digest once they have been read. */
export function digesting(data: Data): { readonly stream: ByteStream; digest(): Digest } {
  const { size, chunks } = toStream(data);
  const hash = createHash('sha256');
  let count = 0;
  async function* watched(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      hash.update(data instanceof Uint8Array ? withoutDates(chunk) : chunk);
      count += chunk.length;
      yield chunk;
    }
  }
  return { stream: { size, chunks: watched() }, digest: () => ({ size: count, sha256: hash.copy().digest('hex') }) };
}
