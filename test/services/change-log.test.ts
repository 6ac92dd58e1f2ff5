import { expect, test } from 'vitest';
import { ChangeLog, MAX_LOGGED_CHANGES } from '../../src/extensions/services/change-log.ts';
import { SavedState } from '../../src/store/persistence/saved-state.ts';

test('an anchor serves for as many changes as are logged, and is old (state 2) after one more', () => {
  const unsaved = new SavedState(undefined, false, () => {});
  const log = new ChangeLog(unsaved, 'changes', 'a device');
  const first = log.anchor;
  log.add(1n, 2);
  const second = log.anchor;
  for (let count = 1; count < MAX_LOGGED_CHANGES; count++) log.add(1n, 3);
  expect(log.since(first)).toEqual(new Map([[1n, 2]]));
  log.add(1n, 3);
  expect([log.since(first), log.since(second)]).toEqual([2, new Map([[1n, 3]])]);
  log.add(1n, 3);
  expect(log.since(second)).toBe(2);
});
