/**
 * The objects that the device knows, by handle and by place. The tree records changes and reports them to its listener.
 * It does not write to a medium or check permissions. A folder's children are created when it is first visited.
 */

import { ObjectProperty, Response } from '../../protocol/codes.ts';
import { DataType } from '../../protocol/data-types.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Content } from '../content/content.ts';
import { HostEntry } from '../host/host-entry.ts';
import { HostMirror, type MirrorOptions } from '../host/host-mirror.ts';
import { Catalog } from '../persistence/catalog.ts';
import type { SavedState } from '../persistence/saved-state.ts';
import { FIXED_DATE, type Storage } from '../storage.ts';
import type { Backing } from '../write/medium.ts';
import type { Change, ChangeListener, Origin } from './changes.ts';
import type { FormatOfName } from './file-formats.ts';
import { expandSeeds } from './seeding.ts';
import { type Annotation, FileObject, FolderObject, type StoreObject, type TypedValue } from './store-object.ts';

export interface TreeOptions extends MirrorOptions {
  readonly state: SavedState;
  readonly deviceSerial: string;
  readonly formatOf: FormatOfName;
}

export interface NewObject extends Backing {
  readonly handle?: number | undefined;
  readonly modified?: number | undefined;
}

export interface Relocation {
  readonly object: StoreObject;
  readonly parent: FolderObject;
  readonly name: string;
}

/** The origin of changes that are a step of a larger one, and send no event. */
export const SILENT: Origin = {};

export class ObjectTree {
  readonly catalog: Catalog;
  readonly mirror: HostMirror;
  listener: ChangeListener | undefined;
  readonly #formatOf: FormatOfName;
  /** Indexed by handle. A handle is never given out twice (MTP 1.1 §3.4.1). */
  readonly #objects: (StoreObject | undefined)[] = [undefined];

  constructor({ state, deviceSerial, formatOf, ...mirroring }: TreeOptions) {
    this.#formatOf = formatOf;
    this.catalog = new Catalog(state, deviceSerial, (folder) => this.children(folder));
    this.mirror = new HostMirror(this, mirroring);
    state.onForeignChanges = (changes) => this.catalog.receive(changes, (places) => this.#followOtherRuns(places));
  }

  /** Gives a storage's root the content that its settings name. */
  mount(storage: Storage): void {
    const { root, settings, space } = storage;
    root.children = undefined;
    root.seeds = settings.seeds;
    if (settings.root !== undefined) this.#link(root, this.mirror.addRoot(settings.root, storage));
    this.catalog.addRoot(root);
    space.take(root);
  }

  get(handle: number): StoreObject | undefined {
    return this.#objects[handle];
  }

  has(object: StoreObject): boolean {
    return !object.parent || this.#objects[object.handle] === object;
  }

  reserveHandle(): number {
    return this.#objects.push(undefined) - 1;
  }

  /** Gives each chosen object a new handle, in the same order. It sends no event. */
  renumber(isChosen: (object: StoreObject) => boolean): void {
    for (const object of [...this.#objects]) {
      if (!object || !isChosen(object)) continue;
      this.#objects[object.handle] = undefined;
      object.handle = this.#objects.push(object) - 1;
    }
  }

  children(folder: FolderObject): ReadonlyMap<string, StoreObject> {
    return folder.children ?? this.#visit(folder);
  }

  /** Adds an object that did not exist before. It sends no event: call `emitObjectAdded`. */
  add(parent: FolderObject, name: string, details: NewObject): StoreObject {
    const object = this.#attach(parent, name, details);
    this.catalog.mint(object);
    return object;
  }

  /** Adds what has appeared on the host, with whatever is saved of it. It sends no event: call `emitObjectAdded`. */
  addFromHost(parent: FolderObject, host: HostEntry): StoreObject {
    const object = this.#attach(parent, host.name, { host });
    this.catalog.claimOrMint(object);
    this.#settleFormat(object);
    return object;
  }

  emitObjectAdded(object: StoreObject, origin?: Origin): void {
    this.emit({ kind: 'added', object }, origin);
  }

  /** Takes an object out, after everything below it. */
  drop(object: StoreObject, origin?: Origin): void {
    if (!this.has(object)) return;
    if (object instanceof FolderObject) for (const child of object.children?.values() ?? []) this.drop(child, origin);
    object.storage.space.giveBack(object);
    this.catalog.forget(object);
    this.#objects[object.handle] = undefined;
    object.parent?.children?.delete(object.name);
    this.#link(object, undefined);
    if (object instanceof FileObject) object.content.release?.();
    if (object.parent) this.emit({ kind: 'removed', object }, origin);
  }

  /** Renames or moves within one storage. */
  relocate(object: StoreObject, parent: FolderObject, name: string, origin?: Origin): void {
    this.relocateAll([{ object, parent, name }], origin);
  }

  /** All the objects are unlinked before any is linked again, so that two can swap names. */
  relocateAll(relocations: readonly Relocation[], origin?: Origin): void {
    const changes = relocations.map(({ object, parent, name }) => {
      const properties: number[] = [
        ...(name === object.name ? [] : [ObjectProperty.ObjectFileName]),
        ...(parent === object.parent ? [] : [ObjectProperty.ParentObject]),
      ];
      this.catalog.leavePlace(object, parent, name);
      object.parent?.children?.delete(object.name);
      return { kind: 'changed' as const, object, properties };
    });
    for (const { object, parent, name } of relocations) {
      object.parent = parent;
      object.name = name;
      parent.children?.set(name, object);
    }
    for (const { object, properties } of changes) {
      this.catalog.save(object);
      if (this.#settleFormat(object)) properties.push(ObjectProperty.ObjectFormat);
    }
    for (const change of changes) this.emit(change, origin);
  }

  /** `copy`, which is finished and in another storage, takes the handle and ID of `original`, which is dropped. */
  transferIdentity(original: StoreObject, copy: StoreObject, origin: Origin): void {
    const annotation = this.catalog.annotate(original);
    this.drop(original, SILENT);
    this.#objects[copy.handle] = undefined;
    copy.handle = original.handle;
    this.#objects[copy.handle] = copy;
    this.catalog.reassign(annotation, copy);
    const properties = [ObjectProperty.StorageID, ObjectProperty.ParentObject];
    this.emit({ kind: 'changed', object: copy, properties }, origin);
  }

  setContent(file: FileObject, content: Content, modified: number, origin?: Origin): void {
    const { space } = file.storage;
    space.giveBack(file);
    if (file.content !== content) file.content.release?.();
    this.#link(file, content instanceof HostEntry ? content : undefined);
    Object.assign(file, { content, size: content.size, modified, media: undefined });
    file.revision++;
    space.take(file);
    this.emit(
      { kind: 'changed', object: file, properties: [ObjectProperty.ObjectSize, ObjectProperty.DateModified] },
      origin,
    );
  }

  setModified(object: StoreObject, modified: number, origin: Origin): void {
    object.modified = modified;
    this.emit({ kind: 'changed', object, properties: [ObjectProperty.DateModified] }, origin);
  }

  /** Sets properties that only the device holds. Undefined clears one, so that it comes from the file again. */
  setProperties(object: StoreObject, values: ReadonlyMap<number, TypedValue | undefined>, origin: Origin): void {
    if (values.size === 0) return;
    this.#annotate(object, [], ({ properties }) => {
      for (const [code, value] of values) {
        if (value) properties.set(code, value);
        else properties.delete(code);
      }
    });
    this.#settleFormat(object);
    this.emit({ kind: 'changed', object, properties: [...values.keys()] }, origin);
  }

  /** The property that makes the file have this format, unless its name says so already. */
  formatOverride(file: StoreObject, format: number): [number, TypedValue][] {
    return format === this.#formatByName(file)
      ? []
      : [[ObjectProperty.ObjectFormat, { type: DataType.UINT16, value: format }]];
  }

  /** §5.3.3.7: objects that have gone are left out. */
  references(object: StoreObject): StoreObject[] {
    return object.annotation?.references.flatMap((id) => this.catalog.find(id) ?? []) ?? [];
  }

  setReferences(object: StoreObject, targets: readonly StoreObject[], origin: Origin): void {
    this.#annotate(object, targets, (annotation) => {
      for (const target of targets) this.catalog.saveIfUnfiled(target);
      annotation.references = targets.map((target) => this.catalog.idOf(target));
    });
    this.emit({ kind: 'referencesChanged', object }, origin);
  }

  emit(change: Change, origin?: Origin): void {
    if ('object' in change) change.object.storage.isAltered = true;
    if (origin !== SILENT) this.listener?.(change, origin);
  }

  #annotate(object: StoreObject, others: readonly StoreObject[], change: (annotation: Annotation) => void): void {
    const storages = new Set([object.storage]);
    for (const { storage } of others) storages.add(storage);
    this.catalog.exclusively([...storages], () => {
      if (!this.has(object)) throw new MtpError(Response.InvalidObjectHandle);
      change(this.catalog.annotate(object));
      this.catalog.save(object);
    });
  }

  /** The host is compared first, so that each annotation goes to the file that now has its name. */
  #followOtherRuns(places: ReadonlyMap<FolderObject, readonly string[]>): void {
    for (const [{ host, children }, names] of places) if (children) this.mirror.refreshNames(host, names);
    for (const folder of places.keys())
      if (this.has(folder)) for (const object of this.catalog.claimAllIn(folder)) this.#settleFormat(object);
  }

  /** Handles follow name order, never the file system's, so the same content always gets the same handles. */
  #visit(folder: FolderObject): ReadonlyMap<string, StoreObject> {
    const entries = folder.host && this.mirror.visit(folder.host, folder.storage.settings.mode === 'write');
    const seededEntries = expandSeeds(folder);
    folder.storage.space.giveBack(folder);
    folder.children = new Map();
    folder.seeds = [];
    const hostOnly = [...(entries?.keys() ?? [])].filter((name) => !seededEntries.has(name));
    for (const name of hostOnly.concat([...seededEntries.keys()]).sort()) {
      const [host, seeded] = [entries?.get(name), seededEntries.get(name)];
      if (Array.isArray(seeded)) {
        const child = this.#attach(folder, name, { host: host?.isFolder ? host : undefined });
        Object.assign(child, { seeds: seeded, seedPath: `${folder.seedPath}${name}/` });
      } else {
        this.#attach(folder, name, seeded ? { content: seeded } : { host });
      }
    }
    for (const child of this.catalog.claimAllIn(folder)) this.#settleFormat(child);
    return folder.children;
  }

  #attach(parent: FolderObject, name: string, { host, content, handle, modified }: NewObject): StoreObject {
    const bytes = content ?? (host?.isFolder ? undefined : host);
    const Kind = bytes ? FileObject : FolderObject;
    const object = new Kind(
      handle ?? this.reserveHandle(),
      parent.storage,
      parent,
      name,
      host?.modified ?? modified ?? FIXED_DATE,
    );
    if (bytes && object instanceof FileObject) {
      object.content = bytes;
      object.size = bytes.size;
      this.#settleFormat(object);
    }
    this.#link(object, host);
    this.#objects[object.handle] = object;
    parent.children?.set(name, object);
    parent.storage.space.take(object);
    return object;
  }

  #link(object: StoreObject, host: HostEntry | undefined): void {
    if (object.host) object.host.object = undefined;
    object.host = host;
    if (host) host.object = object;
  }

  /** In a service, a file whose name suggests none of the service's formats gets the first format. */
  #formatByName({ name, storage }: StoreObject): number {
    const format = this.#formatOf(name);
    const { service } = storage.settings;
    if (!service || service.formats.includes(format)) return format;
    return service.formatOf(name) ?? service.formats[0] ?? format;
  }

  /** Returns whether the format changed. */
  #settleFormat(object: StoreObject): boolean {
    if (!(object instanceof FileObject)) return false;
    const before = object.format;
    object.format = Number(
      object.annotation?.properties.get(ObjectProperty.ObjectFormat)?.value ?? this.#formatByName(object),
    );
    if (object.format !== before) object.media = undefined;
    return object.format !== before;
  }
}
