import { type ByteStream, type FaultContext, type FaultEffect, InputError, parseSize } from 'mtpsim/plugin';
import { withActionAt, wrapData } from '../offsets.ts';
import { pause } from '../pause.ts';

const SLICES_PER_SECOND = 50;

/** Each wait is measured from the start, so that the delays of late timers do not add up. */
function limitRate(fault: FaultContext, data: ByteStream, rate: number, offset: number): ByteStream {
  const { clock } = fault.device;
  const slice = Math.ceil(rate / SLICES_PER_SECOND);
  let start: number | undefined;
  const { size, chunks } = withActionAt(data, offset, () => {
    if (fault.fire()) start = clock.now();
  });
  async function* slices(): AsyncGenerator<Uint8Array> {
    let passed = 0;
    for await (let chunk of chunks) {
      for (; start !== undefined && chunk.length > 0 && !fault.cleared.aborted; chunk = chunk.subarray(slice)) {
        passed += Math.min(slice, chunk.length);
        const wait = start + (passed * 1000) / rate - clock.now();
        if (wait > 0) await pause(fault, wait);
        fault.transaction.signal.throwIfAborted();
        yield chunk.subarray(0, slice);
      }
      if (chunk.length > 0) yield chunk;
    }
  }
  return { size, chunks: slices() };
}

export const throttle: FaultEffect = {
  name: 'throttle',
  usage: 'throttle=SIZE/s [at=OFFSET]',
  summary: 'Slows the data phase to this rate, from its start or from that byte',
  value: 'required',
  takesOffset: true,
  prepare({ value = '', at = 0 }) {
    const rate = parseSize(value.replace(/\/s$/i, ''));
    if (rate === 0) throw new InputError('is 0; to stop the data altogether, use hang');
    return (fault, next) => wrapData(fault, (data) => limitRate(fault, data, rate, at), next);
  },
};
