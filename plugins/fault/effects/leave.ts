import { type FaultEffect, Operation, parseChoice } from 'mtpsim/plugin';
import { withLeftover } from '../../../src/internal.ts';

export const leave: FaultEffect = {
  name: 'leave',
  usage: 'leave=empty|partial',
  summary: 'An upload that fails leaves an empty file, or the bytes that had arrived. Not on a write-through store',
  value: 'required',
  operations: [Operation.SendObject],
  prepare({ value = '' }) {
    const kind = parseChoice(value, ['empty', 'partial']);
    return ({ transaction, fire }, next) => withLeftover(transaction, kind, fire, next);
  },
};
