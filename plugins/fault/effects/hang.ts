import type { Effect } from '../effect.ts';
import { strike } from '../offsets.ts';
import { pause } from '../pause.ts';

export const hang: Effect = {
  name: 'hang',
  usage: 'hang [at=OFFSET]',
  summary: 'Stops until the initiator cancels or leaves. If the rule is cleared first, the transaction goes on',
  value: 'none',
  takesOffset: true,
  prepare:
    ({ at }) =>
    (shot, next) =>
      strike(shot, at, () => pause(shot), next),
};
