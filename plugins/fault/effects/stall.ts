import type { Effect } from '../effect.ts';
import { strike } from '../offsets.ts';

export const stall: Effect = {
  name: 'stall',
  usage: 'stall [at=OFFSET]',
  summary: 'USB only. Halts the bulk pipe, and ends the transaction with no response',
  value: 'none',
  takesOffset: true,
  usbOnly: true,
  prepare:
    ({ at }) =>
    (shot, next) =>
      strike(shot, at, () => shot.transaction.connection.stall(), next),
};
