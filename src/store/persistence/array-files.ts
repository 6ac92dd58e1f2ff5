/**
 * The `arrays` folder of a version 2 state: a file for each long array, named by its SHA-256. A file is complete before
 * anything names it, never changes, and is removed only when neither the snapshot nor a journal names it.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf } from '../../common/errors.ts';
import { isRecord } from '../../common/json.ts';
import { arraySize, dataTypeCodes } from '../../protocol/data-types.ts';
import { PackedArray, PackedIds } from './packed-array.ts';
import { arrayTypeNamed } from './saved-values.ts';

const DIGEST = /^[\da-f]{64}$/;
const DRAFT = 'draft.tmp';
const REFERENCES = 'references';

/** What stands for an array in the JSON. */
interface Link {
  readonly type: string;
  readonly sha256: string;
}

export const isLink = (saved: unknown): saved is Link =>
  isRecord(saved) && typeof saved.type === 'string' && typeof saved.sha256 === 'string' && DIGEST.test(saved.sha256);

export const linkTo = (array: PackedArray): Link => ({
  type: array instanceof PackedIds ? REFERENCES : dataTypeCodes.name(array.type),
  sha256: array.digest,
});

export class UnreadableArrayError extends Error {}

export class ArrayFiles {
  readonly #folder: string;
  /** By digest, so that loading the state again neither reads an array twice nor holds it twice. */
  #known = new Map<string, PackedArray>();

  constructor(stateFolder: string) {
    this.#folder = join(stateFolder, 'arrays');
  }

  read(link: Link): PackedArray {
    const { type, sha256 } = link;
    const known = this.#known.get(sha256);
    if (known && linkTo(known).type === type) return known;
    const unreadable = (cause: string): Error => new UnreadableArrayError(`arrays/${sha256}: ${cause}`);
    let bytes: Uint8Array;
    try {
      bytes = new Uint8Array(readFileSync(join(this.#folder, sha256)));
    } catch (error) {
      throw unreadable(causeOf(error));
    }
    const code = arrayTypeNamed(type);
    const array = type === REFERENCES ? new PackedIds(bytes) : code && new PackedArray(code, bytes);
    if (!array || bytes.length % arraySize(array.type, [0]) !== 0) throw unreadable('it is not of its stated type');
    if (array.digest !== sha256) throw unreadable('its content has changed');
    this.#known.set(sha256, array);
    return array;
  }

  /** Needs the folder's lock. */
  write(array: PackedArray): Link {
    const file = join(this.#folder, array.digest);
    if (!existsSync(file)) {
      mkdirSync(this.#folder, { recursive: true });
      writeFileSync(join(this.#folder, DRAFT), array.bytes, { flush: true });
      renameSync(join(this.#folder, DRAFT), file);
    }
    this.#known.set(array.digest, array);
    return linkTo(array);
  }

  /** Frees the memory of all other arrays. */
  retain(arrays: readonly PackedArray[]): void {
    this.#known = new Map(arrays.map((array) => [array.digest, array]));
  }

  /** Removes the files of the arrays that were not retained. Needs the folder's lock. */
  removeUnused(): void {
    for (const name of existsSync(this.#folder) ? readdirSync(this.#folder) : [])
      if (name === DRAFT || (DIGEST.test(name) && !this.#known.has(name))) rmSync(join(this.#folder, name));
  }
}
