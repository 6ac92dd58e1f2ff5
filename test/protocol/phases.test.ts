import { expect, test } from 'vitest';
import { type Input, type Phase, transition } from '../../src/protocol/phases.ts';

function outcomesOf(inputs: string) {
  let phase: Phase = 'idle';
  const outcomes = inputs.split(' ').flatMap((input) => {
    const [next, outcome] = transition(phase, input as Input);
    phase = next;
    return outcome ?? [];
  });
  return [...outcomes, phase].join(' ');
}

test.each([
  ['without data', 'request expectNoData finish', 'accept begin idle'],
  ['with data', 'request expectData dataStart dataEnd finish', 'accept begin idle'],
  ['whose data shows that it has some', 'request dataStart dataEnd finish', 'accept begin idle'],
  ['that is taken back before its data', 'request expectData withdraw dataStart', 'accept withdraw strayData idle'],
  [
    'that comes before the last has finished',
    'request expectNoData request finish',
    'accept begin queue accept requested',
  ],
  [
    'that is taken back while it is queued',
    'request expectNoData request withdraw finish',
    'accept begin queue withdraw idle',
  ],
  ['where data was due', 'request expectData request', 'accept missingData awaitingData'],
  ['inside a data phase', 'request expectData dataStart request', 'accept begin interruptedData receivingData'],
  ['after a cancelled data phase', 'request expectData dataStart cancel request', 'accept begin queue requestQueued'],
])('a request %s', (_, inputs, outcomes) => {
  expect(outcomesOf(inputs)).toBe(outcomes);
});
