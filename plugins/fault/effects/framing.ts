/** Faults that leave the operation alone, and get its framing wrong. */
import { type FaultEffect, type FaultHandler, type Frame, parseInteger, parseSize } from 'mtpsim/plugin';

/** `alter` returns undefined for a frame that it leaves alone, and otherwise the frames to send in its place. */
const replaceFrames =
  (alter: (frame: Frame) => Frame[] | undefined): FaultHandler =>
  (fault, next) => {
    fault.transaction.alterWire(async function* (frames) {
      for await (const frame of frames) {
        const replacement = alter(frame);
        yield* replacement && fault.fire() ? replacement : [frame];
      }
    });
    return next();
  };

/** `5` is that value, and `+5` or `-5` is that far from the right one. */
function parseChange(text: string, parse: (text: string) => number): (right: number) => number {
  const sign = { '+': 1, '-': -1 }[text.charAt(0)];
  const amount = parse(sign ? text.slice(1) : text);
  return (right) => (sign ? right + sign * amount : amount);
}

export const dropResponse: FaultEffect = {
  name: 'drop-response',
  usage: 'drop-response',
  summary: 'Runs the operation and sends its data, but no response',
  value: 'none',
  prepare: () => replaceFrames((frame) => (frame.kind === 'response' ? [] : undefined)),
};

export const wrongLength: FaultEffect = {
  name: 'wrong-length',
  usage: 'wrong-length[=SIZE|+SIZE|-SIZE]',
  summary: 'Declares the wrong size for the data that the device sends (default: +1)',
  value: 'optional',
  prepare({ value = '+1' }) {
    const change = parseChange(value, parseSize);
    const sizeFor = (size = 0): number => Math.min(Math.max(0, change(size)), Number.MAX_SAFE_INTEGER);
    return replaceFrames((frame) => (frame.kind === 'start' ? [{ ...frame, size: sizeFor(frame.size) }] : undefined));
  },
};

export const wrongTransaction: FaultEffect = {
  name: 'wrong-transaction',
  usage: 'wrong-transaction[=ID|+N|-N]',
  summary: 'Gives the response the wrong transaction ID (default: +1)',
  value: 'optional',
  prepare({ value = '+1' }) {
    const change = parseChange(value, parseInteger);
    return replaceFrames((frame) =>
      frame.kind === 'response' ? [{ ...frame, transactionId: change(frame.transactionId) >>> 0 }] : undefined,
    );
  },
};

const CONTAINER_HEADER_SIZE = 12;

export const noZlp: FaultEffect = {
  name: 'no-zlp',
  usage: 'no-zlp',
  summary: 'USB only. Leaves out the zero-length packet after data that fills its last packet',
  value: 'none',
  usbOnly: true,
  prepare: () => (fault, next) => {
    const { packetSize = 1 } = fault.transaction.connection;
    let length = 0;
    return replaceFrames((frame) => {
      if (frame.kind === 'start') length = frame.alone ? 0 : CONTAINER_HEADER_SIZE;
      if (frame.kind !== 'data') return undefined;
      length += frame.bytes.length;
      return frame.last && length % packetSize === 0 ? [{ ...frame, ending: 'no-zlp' }] : undefined;
    })(fault, next);
  },
};
