/**
 * Persistent IDs, edited properties and references. An untouched object's ID is a hash of its parent's ID and its name,
 * so it needs no saving. An annotation is filed under those same two, so renaming a folder refiles nothing below it.
 */
import { hash } from 'node:crypto';
import { quote } from '../common/text.ts';
import { ObjectProperty } from '../protocol/codes.ts';
import { DataType, fitValue } from '../protocol/data-types.ts';
import { DEEPEST_PATH } from '../protocol/names.ts';
import { isRecord, type SavedState, type StateChange } from './saved-state.ts';
import { restoreValues, saveValues } from './saved-values.ts';
import type { Annotation, FolderObject, StoreObject } from './store-object.ts';

const SECTION_PREFIX = 'folder:';

const idText = (id: bigint): string => id.toString(16).padStart(32, '0');
const isIdText = (text: unknown): text is string => typeof text === 'string' && /^[\da-f]{32}$/.test(text);
const parseId = (text: string): bigint => BigInt(`0x${text}`);
const digest = (text: string): bigint => parseId(hash('sha256', text).slice(0, 32));

interface Filed {
  readonly parent: bigint;
  readonly name: string;
  readonly annotation: Annotation;
}

/** Where an object is bound. A folder's copy in another storage has children of its own. */
interface Destination {
  readonly parent: FolderObject | undefined;
  readonly name: string;
  readonly children?: ReadonlyMap<string, StoreObject> | undefined;
}

function readAnnotation(saved: unknown): Annotation | undefined {
  if (!isRecord(saved)) return undefined;
  const { id, properties = {}, references = [] } = saved;
  const values = isRecord(properties) ? restoreValues(Object.entries(properties)) : undefined;
  if (!isIdText(id) || !values || !Array.isArray(references) || !references.every(isIdText)) return undefined;
  // Any other value is checked against its property's type when it is sent.
  const format = values.get(ObjectProperty.ObjectFormat);
  if (format && fitValue(DataType.UINT16, format.value) === undefined) return undefined;
  return { id: parseId(id), properties: values, references: references.map(parseId) };
}

const writeAnnotation = ({ id, properties, references }: Annotation): unknown => ({
  id: idText(id),
  ...(properties.size > 0 && { properties: saveValues(properties) }),
  ...(references.length > 0 && { references: references.map(idText) }),
});

export class Catalog {
  readonly #state: SavedState;
  readonly #deviceSerial: string;
  readonly #visit: (folder: FolderObject) => ReadonlyMap<string, StoreObject>;
  /** Saved annotations whose folder has not been visited yet. */
  readonly #waiting = new Map<bigint, Filed>();
  readonly #waitingByFolder = new Map<bigint, Filed[]>();
  readonly #annotated = new Map<bigint, StoreObject>();
  readonly #folderIds = new WeakMap<FolderObject, { readonly id: bigint; readonly text: string }>();
  #minted: number;

  constructor(
    state: SavedState,
    deviceSerial: string,
    visit: (folder: FolderObject) => ReadonlyMap<string, StoreObject>,
  ) {
    this.#state = state;
    this.#deviceSerial = deviceSerial;
    this.#visit = visit;
    const minted = state.get('catalog', 'minted') ?? 0;
    if (!Number.isSafeInteger(minted)) throw state.damaged('"minted" is not a whole number');
    this.#minted = Number(minted);
    for (const [section, entries] of state.sections()) {
      const folder = section.slice(SECTION_PREFIX.length);
      if (!section.startsWith(SECTION_PREFIX)) continue;
      if (!isIdText(folder)) throw state.damaged(`section ${quote(section)} names no folder`);
      const filed = [...entries].map(([name, saved]): Filed => {
        const annotation = readAnnotation(saved);
        if (!annotation) throw state.damaged(`the entry for ${quote(name)} is unreadable`);
        return { parent: parseId(folder), name, annotation };
      });
      this.#waitingByFolder.set(parseId(folder), filed);
      for (const each of filed) this.#waiting.set(each.annotation.id, each);
    }
  }

  addRoot(root: FolderObject): void {
    this.#attach(root, {
      id: digest(`${this.#deviceSerial}/${root.storage.id}`),
      properties: new Map(),
      references: [],
    });
  }

  /** Gives a newly visited folder's children their saved annotations. */
  restore(folder: FolderObject): void {
    if (this.#waiting.size === 0) return;
    const { id } = this.#folderId(folder);
    for (const { name, annotation } of this.#waitingByFolder.get(id) ?? []) {
      const child = folder.children?.get(name);
      if (child) this.#attach(child, annotation);
    }
    this.#waitingByFolder.delete(id);
  }

  idOf(object: StoreObject): bigint {
    if (object.annotation) return object.annotation.id;
    const id = digest(`${this.#parentText(object)}/${object.name}`);
    // An object that was renamed took this ID with it.
    return this.#annotated.has(id) || this.#waiting.has(id) ? this.mint(object).id : id;
  }

  /** Gives a new object an ID that no earlier object of that name had. */
  mint(object: StoreObject): Annotation {
    const id = digest(`${this.#parentText(object)}/${object.name}/${++this.#minted}`);
    if (this.#isSaved(object)) this.#state.set('catalog', 'minted', this.#minted);
    const annotation = this.#attach(object, { id, properties: new Map(), references: [] });
    this.save(object);
    return annotation;
  }

  /** Fixes the object's ID, whatever it is called later. Call `save` after changing the result. */
  annotate(object: StoreObject): Annotation {
    const id = this.idOf(object);
    return object.annotation ?? this.#attach(object, { id, properties: new Map(), references: [] });
  }

  /** Files the object's ancestors too, so that it can be found from its ID alone. */
  save(object: StoreObject): void {
    const { parent } = object;
    const annotation = this.annotate(object);
    if (!parent || !this.#isSaved(object)) return;
    if (!parent.annotation) this.save(parent);
    this.#state.set(this.#sectionOf(object), object.name, writeAnnotation(annotation));
  }

  /** Removes the saved entry under the object's present name. */
  unfile(object: StoreObject): void {
    if (object.annotation && this.#isSaved(object)) this.#state.set(this.#sectionOf(object), object.name, null);
  }

  forget(object: StoreObject): void {
    if (!object.annotation) return;
    this.unfile(object);
    this.#annotated.delete(object.annotation.id);
    if (this.#isSaved(object)) this.#forgetUnvisited(object.annotation.id);
  }

  /** Runs `step`, which moves the object on the host and in the tree, so that no kill parts it from its annotation. */
  moving<Value>(object: StoreObject, { parent, name, children }: Destination, step: () => Value): Value {
    if (!object.host || !parent || !this.#state.isSaving || !this.#isSaved(object) || !this.#isSaved(parent))
      return step();
    for (const each of [object, parent]) if (!each.annotation) this.save(each);
    const annotation = this.annotate(object);
    const changes: StateChange[] = [
      [this.#sectionOf(object), object.name, null],
      [SECTION_PREFIX + this.#folderId(parent).text, name, writeAnnotation(annotation)],
    ];
    for (const child of children?.values() ?? []) {
      changes.push(
        [this.#sectionOf(child), child.name, null],
        [SECTION_PREFIX + idText(annotation.id), child.name, writeAnnotation(this.annotate(child))],
      );
    }
    return this.#state.across(object.host.path, changes, step);
  }

  /** `heir` becomes the object that `annotation` describes. */
  bequeath(annotation: Annotation, heir: StoreObject): void {
    const children = 'children' in heir ? [...(heir.children?.values() ?? [])] : [];
    for (const child of children) this.unfile(child);
    this.forget(heir);
    this.#attach(heir, annotation);
    if ('children' in heir) this.#folderIds.delete(heir);
    for (const each of [heir, ...children]) this.save(each);
  }

  /** Visits whatever folders lie on the way. */
  find(id: bigint, depth = 0): StoreObject | undefined {
    const filed = this.#waiting.get(id);
    // The bound stops a damaged file whose folders contain each other.
    const parent = filed && depth < DEEPEST_PATH ? this.find(filed.parent, depth + 1) : undefined;
    try {
      if (parent && 'children' in parent) this.#visit(parent);
    } catch {
      // A folder that has just gone costs the references into it, and not the others.
    }
    return this.#annotated.get(id);
  }

  #forgetUnvisited(folder: bigint): void {
    const filed = this.#waitingByFolder.get(folder) ?? [];
    this.#waitingByFolder.delete(folder);
    for (const { name, annotation } of filed) {
      this.#state.set(SECTION_PREFIX + idText(folder), name, null);
      this.#forgetUnvisited(annotation.id);
    }
  }

  #attach(object: StoreObject, annotation: Annotation): Annotation {
    object.annotation = annotation;
    this.#annotated.set(annotation.id, object);
    this.#waiting.delete(annotation.id);
    return annotation;
  }

  #isSaved(object: StoreObject): boolean {
    return object.storage.settings.mode !== 'ephemeral';
  }

  #sectionOf(object: StoreObject): string {
    return SECTION_PREFIX + this.#parentText(object);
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
