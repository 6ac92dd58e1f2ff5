/** The end of a user's command, as a shell would report it. */
import { constants } from 'node:os';
import type { Readable } from 'node:stream';
import { causeOf, errnoOf } from './errors.ts';
import { quote } from './text.ts';

export const Status = { NotExecutable: 126, NotFound: 127, Signalled: 128 } as const;

/** A daemon that the command started may hold the pipes for ever. What the command itself wrote is there at once. */
const OUTPUT_WAIT_MS = 250;

export const signalStatus = (signal: NodeJS.Signals): number => Status.Signalled + constants.signals[signal];

export function describeUnstarted(program: string, error: unknown): { status: number; message: string } {
  const isMissing = program === '' || errnoOf(error) === 'ENOENT';
  return {
    status: isMissing ? Status.NotFound : Status.NotExecutable,
    message: `mtpsim: cannot run ${quote(program)}: ${isMissing ? 'there is no such command' : causeOf(error)}`,
  };
}

/** Call it when the command has exited. */
export function stopReadingSoon(streams: readonly Readable[]): void {
  function stopReading(): void {
    for (const stream of streams) stream.destroy();
  }
  // On a busy machine a timer may come before the pipes are read; an immediate comes after.
  setTimeout(setImmediate, OUTPUT_WAIT_MS, stopReading).unref();
}
