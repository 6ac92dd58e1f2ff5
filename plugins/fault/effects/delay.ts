import { type FaultEffect, parseDuration } from 'mtpsim/plugin';
import { fireAt } from '../offsets.ts';
import { pause } from '../pause.ts';

export const delay: FaultEffect = {
  name: 'delay',
  usage: 'delay=TIME [at=OFFSET]',
  summary: 'Waits before the operation, or at that byte',
  value: 'required',
  takesOffset: true,
  prepare({ value = '', at }) {
    const milliseconds = parseDuration(value);
    return (fault, next) => fireAt(fault, at, () => pause(fault, milliseconds), next);
  },
};
