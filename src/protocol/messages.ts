/** What passes between an initiator and a responder, whatever the transport (MTP 1.1 §4). */
import { Writer } from './bytes.ts';

/** The shape shared by a request (§4.5.2), a response (§4.7.2) and an event (§4.8.2). */
export interface Message {
  readonly code: number;
  readonly transactionId: number;
  readonly params: readonly number[];
}

/**
 * A data phase that is not held in memory. It can be read once, and a chunk is valid only until the next is asked for:
 * sources reuse their buffer, so copy what you keep.
 */
export interface ByteStream {
  /** Undefined when the sender does not know it in advance. */
  readonly size: number | undefined;
  readonly chunks: AsyncIterable<Uint8Array>;
}

export type Data = Uint8Array | ByteStream;

export const sizeOf = (data: Data): number | undefined => (data instanceof Uint8Array ? data.length : data.size);

async function* once(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  if (bytes.length > 0) yield bytes;
}

export const toStream = (data: Data): ByteStream =>
  data instanceof Uint8Array ? { size: data.length, chunks: once(data) } : data;

/** Reads a data phase into memory. Gives undefined, and stops reading, once it passes `limit` bytes. */
export async function collect(data: Data, limit: number): Promise<Uint8Array | undefined> {
  if ((sizeOf(data) ?? 0) > limit) return undefined;
  if (data instanceof Uint8Array) return data;
  // One buffer, because a copy of each chunk would cost a hundred times the size of very small ones.
  const writer = new Writer();
  for await (const chunk of data.chunks) {
    if (writer.length + chunk.length > limit) return undefined;
    writer.bytes(chunk);
  }
  return writer.finish();
}

/** A 64-bit size or offset that travels as two parameters. Bitwise operators would cut it to 32 bits. */
export const joinHalves = (high: number, low: number): number => high * 2 ** 32 + low;

export const splitHalves = (value: number): { high: number; low: number } => ({
  high: Math.floor(value / 2 ** 32),
  low: value % 2 ** 32,
});
