/** Two virtual Bluetooth controllers in the guest. The first is connectable. */
import { afterAll, beforeAll, expect } from 'vitest';
import { PROJECT } from '../support/command.ts';
import { converse, eventually, guest } from './guest.ts';

export const WITH_CONTROLLERS = `${PROJECT}scripts/guest/bluetooth.py`;
export const FIRST_CONTROLLER = '00:AA:01:00:00:42';

/** The caller ends them with the function returned. */
export async function addControllers() {
  const holder = converse(WITH_CONTROLLERS, ['sh', '-c', 'echo up; cat']);
  await holder.next();
  return async () => {
    await holder.close();
    await eventually(async () => expect(await guest.sh('ls /sys/class/bluetooth')).toBe(''));
  };
}

export function controllersForAll() {
  let remove: () => Promise<void>;
  beforeAll(async () => {
    remove = await addControllers();
  });
  afterAll(() => remove());
}
