import type { FaultEffect } from 'mtpsim/plugin';
import { fireAt } from '../offsets.ts';

export const stall: FaultEffect = {
  name: 'stall',
  usage: 'stall [at=OFFSET]',
  summary: 'USB only. Halts the bulk pipe, and ends the transaction with no response',
  value: 'none',
  takesOffset: true,
  usbOnly: true,
  prepare:
    ({ at }) =>
    (fault, next) =>
      fireAt(fault, at, () => fault.transaction.connection.stall(), next),
};
