import { encodeDataHeader, encodePackets, type Packet, UNKNOWN_SIZE } from '../../protocol/ptpip.ts';
import type { Frame, RawFrame } from '../../responder/hooks/frames.ts';

/** Below this, copying a payload costs less than sending it as a piece of its own. */
const MAX_COPIED_PAYLOAD_SIZE = 8192;

function packetOf(frame: Exclude<Frame, RawFrame>): Packet {
  const { transactionId } = frame;
  switch (frame.kind) {
    case 'start':
      return { type: 'StartData', transactionId, size: frame.size === undefined ? UNKNOWN_SIZE : BigInt(frame.size) };
    case 'data':
      return { type: frame.last ? 'EndData' : 'Data', transactionId, payload: frame.bytes };
    case 'response':
      return { type: 'OperationResponse', code: frame.code, transactionId, params: frame.params };
  }
}

/** The bytes of a reply's frames, in as few pieces as is cheap. */
export function encodeFrames(frames: readonly Frame[]): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  let small: Packet[] = [];
  for (const frame of frames) {
    if (frame.kind !== 'raw' && (frame.kind !== 'data' || frame.bytes.length <= MAX_COPIED_PAYLOAD_SIZE)) {
      small.push(packetOf(frame));
      continue;
    }
    if (small.length > 0) pieces.push(encodePackets(...small));
    small = [];
    if (frame.kind === 'data')
      pieces.push(encodeDataHeader(frame.last ? 'EndData' : 'Data', frame.transactionId, frame.bytes.length));
    pieces.push(frame.bytes);
  }
  if (small.length > 0) pieces.push(encodePackets(...small));
  return pieces;
}

/** A data frame as several, none of which is larger than `size`. */
export function piecesOf(frame: Frame, size: number): Frame[] {
  if (frame.kind !== 'data' || frame.bytes.length <= size) return [frame];
  const count = Math.ceil(frame.bytes.length / size);
  return Array.from({ length: count }, (_, index) => ({
    ...frame,
    bytes: frame.bytes.subarray(index * size, (index + 1) * size),
    last: frame.last && index === count - 1,
  }));
}
