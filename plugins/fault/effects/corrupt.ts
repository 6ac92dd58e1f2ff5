import type { ByteStream, FaultContext, FaultEffect } from 'mtpsim/plugin';
import { wrapData } from '../offsets.ts';

function invertByte(fault: FaultContext, { size, chunks }: ByteStream, at: number | undefined): ByteStream {
  async function* altered(): AsyncGenerator<Uint8Array> {
    let index = at ?? Math.floor(fault.device.random() * (size ?? 0));
    for await (const chunk of chunks) {
      const byte = chunk[index];
      // A copy, since the chunk may be the object's own memory.
      yield byte !== undefined && fault.fire() ? new Uint8Array(chunk).fill(byte ^ 0xff, index, index + 1) : chunk;
      index -= chunk.length;
    }
  }
  return { size, chunks: altered() };
}

export const corrupt: FaultEffect = {
  name: 'corrupt',
  usage: 'corrupt [at=OFFSET]',
  summary: 'Inverts the byte at that offset (default: one chosen by the seed). An upload is stored with the wrong byte',
  value: 'none',
  takesOffset: true,
  prepare:
    ({ at }) =>
    (fault, next) =>
      wrapData(fault, (data) => invertByte(fault, data, at), next),
};
