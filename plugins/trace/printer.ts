import type { Writable } from 'node:stream';

const MAX_UNREAD_BYTES = 4 * 1024 * 1024;

/** Node queues without limit what a pipe's reader has not taken, so entries are left out while it is far behind. */
export function printerFor(stream: Writable): (text: string) => void {
  let omitted = 0;
  const confess = (): void => {
    stream.write(`… ${omitted} trace entries were left out, as nothing was reading them\n`);
    omitted = 0;
  };
  return (text) => {
    if (omitted === 0 && stream.writableLength < MAX_UNREAD_BYTES) stream.write(`${text}\n`);
    else if (omitted++ === 0) stream.once('drain', confess);
  };
}
