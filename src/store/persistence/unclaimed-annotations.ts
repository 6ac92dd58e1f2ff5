import type { Identity } from '../host/host-entry.ts';
import type { Annotation } from '../tree/store-object.ts';

export interface Unclaimed {
  /** The persistent ID of its folder. */
  readonly folder: bigint;
  readonly name: string;
  readonly annotation: Annotation;
  /** If set, only this very file or folder of the host may claim it, and not another of the same name. */
  readonly owner?: Identity | undefined;
}

/**
 * Annotations that belong to no object now: their folder is unvisited, their file is missing, or another run saved
 * them.
 */
export class UnclaimedAnnotations {
  readonly #byId = new Map<bigint, Unclaimed>();
  readonly #byFolder = new Map<bigint, Map<string, Unclaimed>>();

  get isEmpty(): boolean {
    return this.#byFolder.size === 0;
  }

  withId(id: bigint): Unclaimed | undefined {
    return this.#byId.get(id);
  }

  at(folder: bigint, name: string): Unclaimed | undefined {
    return this.#byFolder.get(folder)?.get(name);
  }

  inFolder(folder: bigint): Unclaimed[] {
    return [...(this.#byFolder.get(folder)?.values() ?? [])];
  }

  /** It replaces any that has the same place. */
  add(entry: Unclaimed): void {
    this.remove(this.at(entry.folder, entry.name));
    this.#byId.set(entry.annotation.id, entry);
    this.#byFolder.set(entry.folder, (this.#byFolder.get(entry.folder) ?? new Map()).set(entry.name, entry));
  }

  remove(entry: Unclaimed | undefined): void {
    if (!entry) return;
    if (this.#byId.get(entry.annotation.id) === entry) this.#byId.delete(entry.annotation.id);
    const names = this.#byFolder.get(entry.folder);
    names?.delete(entry.name);
    if (names?.size === 0) this.#byFolder.delete(entry.folder);
  }
}
