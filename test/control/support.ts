import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import { heard } from '../conformance/support.ts';
import { start } from '../support/devices.ts';

export const TWO_STORES: DeviceOptions = {
  stores: [
    { capacity: 100_000, files: { 'a.txt': 'a', 'dir/b.txt': 'b' } },
    { removable: true, files: { 'c.txt': 'c' } },
  ],
};

/** A device with an initiator that has seen all of it. `events` takes what that initiator has heard so far. */
export async function watched(options = TWO_STORES) {
  const { device, warnings } = await start(options);
  const [initiator, other] = [await device.connect(), await device.connect()];
  await initiator.handles({ parent: 0 });
  return { device, warnings, initiator, events: () => heard(initiator, other) };
}

/** A client of the control pipe that shares no code with it. `read` gives undefined once the pipe has closed. */
export async function pipeClient(path: string | undefined) {
  const socket = connect(path!);
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  const lines = createInterface(socket)[Symbol.asyncIterator]();
  const read = async () => {
    const { value, done } = await lines.next();
    return done ? undefined : JSON.parse(value);
  };
  const ask = (request: string | object) => {
    socket.write(`${typeof request === 'string' ? request : JSON.stringify(request)}\n`);
    return read();
  };
  return { socket, read, ask };
}
