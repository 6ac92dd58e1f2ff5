import type { Content } from '../content/content.ts';
import type { HostEntry } from '../host/host-entry.ts';
import type { FileObject, FolderObject, StoreObject } from '../tree/store-object.ts';
import type { Draft } from './draft.ts';

/** What backs a new or rewritten object. */
export interface Backing {
  readonly host?: HostEntry | undefined;
  /** A host file is its own content. With neither field, the object is a folder. */
  readonly content?: Content | undefined;
}

export interface Creation {
  readonly parent: FolderObject;
  readonly name: string;
  readonly modified: number;
  /** The object that this is a copy of, and takes its permissions from. */
  readonly original?: StoreObject | undefined;
}

/**
 * Where a store's changes go. Each call is synchronous and happens whole or throws, and the tree is updated straight
 * after it, so no other connection ever sees the two disagree.
 */
export interface Medium {
  /** Whether `name` could be created in `folder` without touching anything that the tree does not show. */
  accepts(folder: FolderObject, name: string, renaming?: StoreObject): boolean;
  /** Only its owner can read a private draft, until it is given the permissions of its original. */
  draft(folder: FolderObject, isPrivate: boolean): Draft;
  createFolder(creation: Creation): Backing;
  createFile(creation: Creation, draft: Draft): Backing;
  /**
   * Throws if the file may not be rewritten. The returned function checks again, and also throws if the file has
   * changed since.
   */
  prepareReplacement(file: FileObject): () => void;
  replace(file: FileObject, draft: Draft, modified: number): Backing;
  move(object: StoreObject, parent: FolderObject, name: string): void;
  /** A folder must be empty. */
  remove(object: StoreObject): void;
  touch(object: StoreObject, modified: number): void;
  close(): void;
}
