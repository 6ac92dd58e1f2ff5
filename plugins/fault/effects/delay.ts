import { parseDuration } from 'mtpsim/plugin';
import type { Effect } from '../effect.ts';
import { strike } from '../offsets.ts';
import { pause } from '../pause.ts';

export const delay: Effect = {
  name: 'delay',
  usage: 'delay=TIME [at=OFFSET]',
  summary: 'Waits before the operation, or at that byte',
  value: 'required',
  takesOffset: true,
  prepare({ value = '', at }) {
    const milliseconds = parseDuration(value);
    return (shot, next) => strike(shot, at, () => pause(shot, milliseconds), next);
  },
};
