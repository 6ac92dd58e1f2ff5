import type { FaultEffect } from 'mtpsim/plugin';
import { fireAt } from '../offsets.ts';
import { pause } from '../pause.ts';

export const hang: FaultEffect = {
  name: 'hang',
  usage: 'hang [at=OFFSET]',
  summary: 'Stops until the initiator cancels or leaves. If the rule is cleared first, the transaction goes on',
  value: 'none',
  takesOffset: true,
  prepare:
    ({ at }) =>
    (fault, next) =>
      fireAt(fault, at, () => pause(fault), next),
};
