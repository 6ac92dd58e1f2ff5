import { closeSync, openSync, writeSync } from 'node:fs';
import { InputError } from 'mtpsim/plugin';
import { causeOf, quote } from '../../src/internal.ts';

/** Written as things happen, with no buffer: memory stays flat, and a killed run leaves all that it saw. */
export class OutputFile {
  readonly path: string;
  readonly #warn: (message: string) => void;
  #descriptor: number | undefined;

  constructor(path: string, warn: (message: string) => void) {
    this.path = path;
    this.#warn = warn;
    try {
      this.#descriptor = openSync(path, 'w');
    } catch (error) {
      throw new InputError(`cannot write ${quote(path)}: ${causeOf(error)}; check its folder`);
    }
  }

  /** A full disk ends the file, and not the transaction. */
  write(bytes: Uint8Array): void {
    try {
      for (let done = 0; this.#descriptor !== undefined && done < bytes.length; )
        done += writeSync(this.#descriptor, bytes, done);
    } catch (error) {
      this.#warn(`stopped writing ${quote(this.path)}: ${causeOf(error)}`);
      this.close();
    }
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}
