import { closeSync, ftruncateSync, futimesSync, lstatSync, openSync, rmSync, write } from 'node:fs';
import { promisify } from 'node:util';
import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { type Content, readFileRange } from '../content/content.ts';
import { applyPermissions, type Permissions } from '../host/host-permissions.ts';
import { claimPartName, releasePartName } from '../host/part-files.ts';

const writeAt = promisify(write);

/** A file being written, which is no part of any store until a medium takes it. */
export class Draft implements Content {
  size = 0;
  readonly #name = claimPartName();
  readonly #locateIn: (name: string) => string;
  #descriptor: number | undefined;

  /** The path is asked for at each use, since its folder may be renamed meanwhile. */
  constructor(locateIn: (name: string) => string, isPrivate: boolean) {
    this.#locateIn = locateIn;
    this.#descriptor = openSync(this.locate(), 'wx', isPrivate ? 0o600 : 0o666);
  }

  locate(): string {
    return this.#locateIn(this.#name);
  }

  read(offset: number, length: number): AsyncIterable<Uint8Array> {
    return readFileRange(() => openSync(this.locate(), 'r'), offset, length);
  }

  /** `admit` sees the offset that each chunk would reach, and may throw to refuse it. Returns the bytes written. */
  async write(start: number, chunks: AsyncIterable<Uint8Array>, admit: (end: number) => void): Promise<number> {
    let offset = start;
    for await (const chunk of chunks) {
      admit(offset + chunk.length);
      for (let done = 0; done < chunk.length; ) {
        const { bytesWritten } = await writeAt(this.#open, chunk, done, chunk.length - done, offset);
        done += bytesWritten;
        offset += bytesWritten;
        this.size = Math.max(this.size, offset);
      }
    }
    return offset - start;
  }

  resize(size: number): void {
    ftruncateSync(this.#open, size);
    this.size = size;
  }

  /** Ends the writing, and returns the path to take the file from. */
  seal(modified: number, permissions?: Permissions): string {
    futimesSync(this.#open, new Date(modified), new Date(modified));
    if (permissions) applyPermissions(this.#open, permissions);
    this.#close();
    const path = this.locate();
    // If the host has swapped the folder for a copy, this is a copy of the bytes that had arrived by then.
    if (lstatSync(path).size !== this.size) throw new MtpError(Response.AccessDenied);
    return path;
  }

  /** Call in every case, after a medium has taken the file too. */
  discard(): void {
    releasePartName(this.#name);
    try {
      this.#close();
      rmSync(this.locate(), { force: true });
    } catch {
      // Its folder has gone. If it was only moved, the part file is removed when that folder is next visited.
    }
  }

  get #open(): number {
    if (this.#descriptor === undefined) throw new Error('this draft is closed');
    return this.#descriptor;
  }

  #close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
