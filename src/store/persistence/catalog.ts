/**
 * Persistent IDs, edited properties and references. An untouched object's ID is a hash of its parent's ID and its name,
 * so it needs no saving. An annotation is filed under those same two, so renaming a folder refiles nothing below it.
 */
import { hash } from 'node:crypto';
import { quote } from '../../common/text.ts';
import { MAX_PATH_DEPTH } from '../../protocol/names.ts';
import { type Identity, identityOf, isSameIdentity } from '../host/host-entry.ts';
import type { Storage } from '../storage.ts';
import { type Annotation, FolderObject, type StoreObject } from '../tree/store-object.ts';
import {
  folderOfSection,
  idText,
  isFolderSection,
  PackedAnnotation,
  parseId,
  readAnnotation,
  savedId,
  sectionOfFolder,
  writeAnnotation,
} from './saved-annotations.ts';
import type { SavedState } from './saved-state.ts';
import type { StateChange } from './state-files.ts';
import { type Unclaimed, UnclaimedAnnotations } from './unclaimed-annotations.ts';

const digest = (text: string): bigint => parseId(hash('sha256', text).slice(0, 32));
const blank = (id: bigint): Annotation => new PackedAnnotation(id);
const isSaved = ({ settings }: Storage): boolean => settings.mode !== 'ephemeral';
const knownChildren = (object: StoreObject): StoreObject[] =>
  object instanceof FolderObject ? [...(object.children?.values() ?? [])] : [];

/** Where an object is going. A folder's copy in another storage has children of its own. */
interface Destination {
  readonly parent: FolderObject | undefined;
  readonly name: string;
  readonly children?: ReadonlyMap<string, StoreObject> | undefined;
}

export class Catalog {
  readonly #state: SavedState;
  readonly #deviceSerial: string;
  readonly #visit: (folder: FolderObject) => unknown;
  readonly #unclaimed = new UnclaimedAnnotations();
  readonly #annotated = new Map<bigint, StoreObject>();
  readonly #folderIds = new WeakMap<StoreObject, { readonly id: bigint; readonly text: string }>();
  /** The annotations just received from other runs, until the tree has caught up with them. */
  readonly #justReceived = new Set<Annotation>();
  #minted: number;

  constructor(state: SavedState, deviceSerial: string, visit: (folder: FolderObject) => unknown) {
    this.#state = state;
    this.#deviceSerial = deviceSerial;
    this.#visit = visit;
    const minted = state.get('catalog', 'minted') ?? 0;
    if (!Number.isSafeInteger(minted)) throw state.damaged('"minted" is not a whole number');
    this.#minted = Number(minted);
    for (const [section, entries] of state.sections()) {
      if (!isFolderSection(section)) continue;
      const folder = folderOfSection(section);
      if (folder === undefined) throw state.damaged(`section ${quote(section)} names no folder`);
      for (const [name, saved] of entries) {
        const annotation = readAnnotation(saved);
        if (!annotation) throw state.damaged(`the entry for ${quote(name)} is unreadable`);
        this.#unclaimed.add({ folder, name, annotation });
      }
    }
  }

  /**
   * Runs a change to these storages, the host's part included, while no run that shares the saved state makes one.
   * Taking the lock may bring in another run's changes, so `step` must check its objects itself.
   */
  exclusively<Value>(storages: readonly Storage[], step: () => Value): Value {
    return storages.some(isSaved) ? this.#state.exclusively(step) : step();
  }

  addRoot(root: FolderObject): void {
    this.#attach(root, blank(digest(`${this.#deviceSerial}/${root.storage.settings.id}`)));
  }

  idOf(object: StoreObject): bigint {
    if (object.annotation) return object.annotation.id;
    const id = this.#derivedId(object);
    // A renamed object may still hold this ID.
    const isTaken = this.#annotated.has(id) || this.#unclaimed.withId(id);
    return isTaken ? this.exclusively([object.storage], () => object.annotation ?? this.mint(object)).id : id;
  }

  /** Gives a new object an ID that no earlier object of that name had. */
  mint(object: StoreObject): Annotation {
    return this.exclusively([object.storage], () => {
      this.#minted = Math.max(this.#minted, Number(this.#state.get('catalog', 'minted') ?? 0)) + 1;
      const id = digest(`${this.#parentText(object)}/${object.name}/${this.#minted}`);
      if (isSaved(object.storage)) this.#state.set('catalog', 'minted', this.#minted);
      const annotation = this.#attach(object, blank(id));
      this.save(object);
      return annotation;
    });
  }

  /** Fixes the object's ID, whatever it is called later. Call `save` after changing the result. */
  annotate(object: StoreObject): Annotation {
    const id = this.idOf(object);
    return object.annotation ?? this.#attach(object, blank(id));
  }

  /** Files the object's ancestors too, so that it can be found from its ID alone. */
  save(object: StoreObject): void {
    this.exclusively([object.storage], () => {
      const { parent, name, storage } = object;
      const annotation = this.annotate(object);
      if (parent?.children?.get(name) !== object) return;
      if (isSaved(storage)) this.saveIfUnfiled(parent);
      const folder = this.#folderId(parent).id;
      this.#unclaimed.remove(this.#unclaimed.at(folder, name));
      if (isSaved(storage)) this.#state.set(sectionOfFolder(folder), name, writeAnnotation(annotation));
    });
  }

  /** An annotation does not imply a saved entry: `setAside` gives an untouched object one, to keep its ID for this run. */
  saveIfUnfiled(object: StoreObject): void {
    const { annotation, parent, name, storage } = object;
    const needsEntry = parent && isSaved(storage) && !this.#state.get(sectionOfFolder(this.#folderId(parent).id), name);
    if (!annotation || needsEntry) this.save(object);
  }

  /** Removes the object's saved entry, unless another run has filed another object under that name. */
  unfile({ annotation, parent, name, storage }: StoreObject): void {
    if (!annotation || !parent || !isSaved(storage)) return;
    const section = sectionOfFolder(this.#folderId(parent).id);
    if (savedId(this.#state.get(section, name)) === annotation.id) this.#state.set(section, name, null);
  }

  /** For an object that leaves the tree. What `setAside` has kept of it stays. */
  forget(object: StoreObject): void {
    const id = object.annotation?.id;
    if (id === undefined) return;
    if (this.#annotated.get(id) === object) this.#annotated.delete(id);
    if (this.#unclaimed.withId(id)) return;
    this.unfile(object);
    this.#eraseBelow(id, object.storage);
  }

  /** Keeps the annotations of an object that is about to leave the tree but may come back, and of all below it. */
  setAside(object: StoreObject, owner?: Identity): void {
    const { parent, name } = object;
    const annotation = this.annotate(object);
    if (parent && !this.#unclaimed.withId(annotation.id))
      this.#unclaimed.add({ folder: this.#folderId(parent).id, name, annotation, owner });
    for (const child of knownChildren(object)) if (child.annotation) this.setAside(child);
  }

  /** Whether anything in this folder has an annotation. */
  holdsAnnotations(folder: StoreObject): boolean {
    const id = folder.annotation?.id;
    if (id === undefined) return false;
    return this.#unclaimed.inFolder(id).length > 0 || knownChildren(folder).some(({ annotation }) => annotation);
  }

  /** Gives a folder's children the annotations that are filed under their names. Returns those children. */
  claimAllIn(folder: FolderObject): StoreObject[] {
    if (this.#unclaimed.isEmpty || !folder.children) return [];
    return this.#unclaimed.inFolder(this.#folderId(folder).id).flatMap((entry) => {
      const child = folder.children?.get(entry.name);
      if (!child) return [];
      this.#claim(child, entry);
      return [child, ...(child instanceof FolderObject ? this.claimAllIn(child) : [])];
    });
  }

  /**
   * For an object that has appeared on the host: reuses its annotation if it has returned or another run made it, and
   * otherwise gives it a new ID.
   */
  claimOrMint(object: StoreObject): void {
    const entry = object.parent && this.#unclaimed.at(this.#folderId(object.parent).id, object.name);
    const isAnothers = entry?.owner && object.host && !isSameIdentity(entry.owner, identityOf(object.host));
    if (entry && isAnothers) this.#eraseBelow(entry.annotation.id, object.storage);
    if (entry && !isAnothers) this.#claim(object, entry);
    else this.mint(object);
  }

  /** Call before the object takes its new place. If another run made the move, that run's annotation is the newer. */
  leavePlace(object: StoreObject, parent: FolderObject, name: string): void {
    const filed = this.#unclaimed.at(this.#folderId(parent).id, name);
    if (filed && this.#justReceived.has(filed.annotation)) this.#claim(object, filed);
    this.annotate(object);
    this.unfile(object);
  }

  /** Applies what other runs have saved. `catchUp` is given the affected names in each known folder. */
  receive(changes: readonly StateChange[], catchUp: (names: Map<FolderObject, string[]>) => void): void {
    const places = changes.flatMap(([section, name, saved]) => {
      const folder = folderOfSection(section);
      if (folder === undefined) return [];
      const annotation = readAnnotation(saved);
      this.#unclaimed.remove(this.#unclaimed.at(folder, name));
      if (annotation) {
        this.#unclaimed.add({ folder, name, annotation });
        this.#justReceived.add(annotation);
      }
      return [{ folder, name }];
    });
    const names = new Map<FolderObject, string[]>();
    for (const { folder, name } of places) {
      const known = this.#findKnown(folder, 0);
      if (known instanceof FolderObject && !names.get(known)?.push(name)) names.set(known, [name]);
    }
    catchUp(names);
    this.#justReceived.clear();
  }

  /** Whether another run has filed this object anew, as it does when it moves one. */
  isFiledAnew({ annotation }: StoreObject): boolean {
    return annotation !== undefined && this.#unclaimed.withId(annotation.id) !== undefined;
  }

  /**
   * Runs `step`, which moves the object on the host and in the tree. The annotation follows even if the process is
   * killed midway.
   */
  moving<Value>(object: StoreObject, { parent, name, children }: Destination, step: () => Value): Value {
    const isSaving = this.#state.isSaving && isSaved(object.storage);
    if (!isSaving || !object.host || !object.parent || !parent || !isSaved(parent.storage)) return step();
    for (const each of [object, parent]) this.saveIfUnfiled(each);
    const annotation = this.annotate(object);
    const sectionOf = (folder: FolderObject): string => sectionOfFolder(this.#folderId(folder).id);
    const changes: StateChange[] = [
      [sectionOf(object.parent), object.name, null],
      [sectionOf(parent), name, writeAnnotation(annotation)],
    ];
    for (const child of children?.values() ?? []) {
      if (child.parent) changes.push([sectionOf(child.parent), child.name, null]);
      changes.push([sectionOfFolder(annotation.id), child.name, writeAnnotation(this.annotate(child))]);
    }
    return this.#state.moving(object.host.path, changes, step);
  }

  /** `object` becomes the one that `annotation` describes. */
  reassign(annotation: Annotation, object: StoreObject): void {
    const children = knownChildren(object);
    for (const child of children) this.unfile(child);
    this.forget(object);
    this.#attach(object, annotation);
    for (const each of [object, ...children]) this.save(each);
  }

  /** Visits whatever folders lie on the way. */
  find(id: bigint, depth = 0): StoreObject | undefined {
    const entry = this.#unclaimed.withId(id);
    // The bound stops a damaged file whose folders contain each other.
    const parent = entry && depth < MAX_PATH_DEPTH ? this.find(entry.folder, depth + 1) : undefined;
    try {
      if (parent instanceof FolderObject) this.#visit(parent);
    } catch {
      // If a folder has just gone, only the references into it are lost.
    }
    return this.#annotated.get(id);
  }

  /** As `find`, among the folders that have been visited. */
  #findKnown(id: bigint, depth: number): StoreObject | undefined {
    const entry = this.#unclaimed.withId(id);
    const annotated = this.#annotated.get(id);
    if (annotated || !entry || depth >= MAX_PATH_DEPTH) return annotated;
    const parent = this.#findKnown(entry.folder, depth + 1);
    return parent instanceof FolderObject ? parent.children?.get(entry.name) : undefined;
  }

  #eraseBelow(folder: bigint, storage: Storage): void {
    for (const entry of this.#unclaimed.inFolder(folder)) {
      this.#unclaimed.remove(entry);
      if (isSaved(storage)) this.#state.set(sectionOfFolder(folder), entry.name, null);
      this.#eraseBelow(entry.annotation.id, storage);
    }
  }

  #claim(object: StoreObject, entry: Unclaimed): void {
    this.#unclaimed.remove(entry);
    this.#attach(object, entry.annotation);
  }

  #attach(object: StoreObject, annotation: Annotation): Annotation {
    const former = object.annotation?.id;
    if (former !== undefined && this.#annotated.get(former) === object) this.#annotated.delete(former);
    object.annotation = annotation;
    this.#annotated.set(annotation.id, object);
    this.#folderIds.delete(object);
    return annotation;
  }

  #derivedId(object: StoreObject): bigint {
    return digest(`${this.#parentText(object)}/${object.name}`);
  }

  #parentText({ parent }: StoreObject): string {
    return parent ? this.#folderId(parent).text : '';
  }

  #folderId(folder: FolderObject): { readonly id: bigint; readonly text: string } {
    let known = this.#folderIds.get(folder);
    if (!known) {
      const id = this.idOf(folder);
      known = { id, text: idText(id) };
      this.#folderIds.set(folder, known);
    }
    return known;
  }
}
