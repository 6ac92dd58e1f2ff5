import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import type { Input } from '../jobs.ts';

/** The bytes that a parser reads. */
export interface Source {
  readonly size: number;
  /**
   * Cut short at the end of the file. The result is a copy that fills an ArrayBuffer of its own: the libraries read
   * past the ends of a view, where a pooled Buffer has other files' bytes.
   */
  read(offset: number, length: number): Buffer;
  close(): void;
}

function sourceOf(size: number, fill: (target: Buffer, offset: number) => void, close = () => {}): Source {
  function read(offset: number, length: number): Buffer {
    const target = Buffer.alloc(Math.max(0, Math.min(length, size - offset)));
    if (target.length > 0) fill(target, offset);
    return target;
  }
  return { size, read, close };
}

export const memorySource = (bytes: Uint8Array): Source =>
  sourceOf(bytes.length, (target, offset) => target.set(bytes.subarray(offset, offset + target.length)));

/** The host may have swapped the file for a link, or for a FIFO, on which a plain open would wait for ever. */
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** Undefined if the path cannot be opened as a regular file. */
export function openSource(input: Input): Source | undefined {
  if ('bytes' in input) return memorySource(input.bytes);
  try {
    const descriptor = openSync(input.path, OPEN_FLAGS);
    const stats = fstatSync(descriptor);
    const close = (): void => closeSync(descriptor);
    if (stats.isFile())
      return sourceOf(stats.size, (target, offset) => readSync(descriptor, target, 0, target.length, offset), close);
    close();
    return undefined;
  } catch {
    return undefined;
  }
}
