/**
 * Each running instance holds a socket named after its serial. Holding it keeps the name unique, and `/q` asks through
 * it. No process ID is kept, so none can be mistaken for a later process's.
 */
import { once } from 'node:events';
import { EnvironmentError } from '../common/errors.ts';
import { connectLocally, instanceSocket, type LocalListener, listenLocally } from '../common/local-socket.ts';
import { quote } from '../common/text.ts';

const KIND = 'instance';

export function claimInstance(serial: string, stop: () => void): Promise<LocalListener> {
  const inUse = `a device with the serial ${quote(serial)} is running already; give this one another with --serial, or stop that one with /q:${serial}`;
  // A connection that says nothing only wanted to know whether the name is taken.
  return listenLocally(instanceSocket(serial, KIND), { inUse }, (socket) => socket.once('data', stop));
}

export async function isRunning(serial: string): Promise<boolean> {
  const socket = await connectLocally(instanceSocket(serial, KIND));
  socket?.destroy();
  return socket !== undefined;
}

/** Returns once the instance has let go of its ports, which it does before it lets go of its name. */
export async function stopInstance(serial: string): Promise<void> {
  const socket = await connectLocally(instanceSocket(serial, KIND));
  if (!socket) throw new EnvironmentError(`no device with the serial ${quote(serial)} is running`);
  socket.resume().write('quit\n');
  await once(socket, 'close').catch(() => {});
}
