import type { Effect } from '../effect.ts';
import { strike } from '../offsets.ts';

export const disconnect: Effect = {
  name: 'disconnect',
  usage: 'disconnect [at=OFFSET]',
  summary: 'Drops the link before the operation, or after that many bytes. A USB device leaves the bus and comes back',
  value: 'none',
  takesOffset: true,
  prepare:
    ({ at }) =>
    (shot, next) =>
      strike(shot, at, () => shot.transaction.connection.disconnect(), next),
};
