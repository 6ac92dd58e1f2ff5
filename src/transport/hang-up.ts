import type { Duplex } from 'node:stream';

/** How long a peer gets to read the last bytes, and to close its own end. */
const LINGER_MILLISECONDS = 2000;

/** Ends a stream after what was written to it, and destroys it if the peer does not close its end in time. */
export function hangUp(stream: Duplex): void {
  if (stream.destroyed) return;
  // Closing with input unread would reset the connection, and could cost the peer the last response.
  stream.resume().end();
  const timer = setTimeout(() => stream.destroy(), LINGER_MILLISECONDS).unref();
  stream.once('close', () => clearTimeout(timer));
}
