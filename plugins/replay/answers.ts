/** Reading the datasets in a recording. */
import { closeSync, openSync, readSync } from 'node:fs';
import { DeviceInfo, decode, MalformedError, Operation, Response } from 'mtpsim/plugin';
import type { Recorded, Recording } from './recording.ts';

const MAX_DATASET_SIZE = 256 * 1024 * 1024;

/** Calls `use` for each answer that is OK. A device's malformed dataset tells nothing. */
export function forEachAnswer(
  { file, transactions }: Recording,
  use: (recorded: Recorded, bytes: () => Buffer) => void,
): void {
  const descriptor = openSync(file, 'r');
  function bytesOf({ data }: Recorded): Buffer {
    const total = data.reduce((sum, { length }) => sum + length, 0);
    const bytes = Buffer.alloc(total > MAX_DATASET_SIZE ? 0 : total);
    let filled = 0;
    for (const { offset, length } of bytes.length > 0 ? data : [])
      filled += readSync(descriptor, bytes, filled, length, offset);
    return bytes;
  }
  try {
    for (const recorded of transactions) {
      try {
        if (recorded.response === Response.OK) use(recorded, () => bytesOf(recorded));
      } catch (error) {
        if (!(error instanceof MalformedError)) throw error;
      }
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Those that the device listed, and any other that it performed. */
export function recordedOperations(recording: Recording): number[] {
  const codes = new Set<number>();
  forEachAnswer(recording, ({ code }, bytes) => {
    codes.add(code);
    if (code === Operation.GetDeviceInfo)
      for (const listed of decode(DeviceInfo, bytes(), { lenient: true }).operationsSupported) codes.add(listed);
  });
  return [...codes];
}
