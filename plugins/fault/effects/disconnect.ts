import type { FaultEffect } from 'mtpsim/plugin';
import { fireAt } from '../offsets.ts';

export const disconnect: FaultEffect = {
  name: 'disconnect',
  usage: 'disconnect [at=OFFSET]',
  summary: 'Drops the link before the operation, or after that many bytes. A USB device leaves the bus and comes back',
  value: 'none',
  takesOffset: true,
  prepare:
    ({ at }) =>
    (fault, next) =>
      fireAt(fault, at, () => fault.transaction.connection.disconnect(), next),
};
