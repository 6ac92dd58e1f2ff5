import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { makeScratchFolder } from '../../common/scratch.ts';
import { ScratchContent } from '../content/content.ts';
import type { FileObject } from '../tree/store-object.ts';
import { Draft } from './draft.ts';
import type { Backing, Creation, Medium } from './medium.ts';

/** Leaves the host folder alone. Names and places live in the tree, and new bytes in a scratch folder. */
export class OverlayMedium implements Medium {
  #scratch: string | undefined;
  #files = 0;

  accepts(): boolean {
    return true;
  }

  draft(): Draft {
    return new Draft((name) => this.#locate(name), true);
  }

  createFolder(): Backing {
    return {};
  }

  createFile({ modified }: Creation, draft: Draft): Backing {
    return this.#keep(draft, modified);
  }

  prepareReplacement(): () => void {
    return () => {};
  }

  replace(_file: FileObject, draft: Draft, modified: number): Backing {
    return this.#keep(draft, modified);
  }

  move(): void {}

  remove(): void {}

  touch(): void {}

  close(): void {
    if (this.#scratch) rmSync(this.#scratch, { recursive: true, force: true });
    this.#scratch = undefined;
  }

  #keep(draft: Draft, modified: number): Backing {
    const path = this.#locate(String(++this.#files));
    renameSync(draft.seal(modified), path);
    return { content: new ScratchContent(path, draft.size) };
  }

  #locate(name: string): string {
    this.#scratch ??= makeScratchFolder();
    return join(this.#scratch, name);
  }
}
