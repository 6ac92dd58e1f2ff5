/** Annotations as saved state holds them: a section for each folder's persistent ID, and in it a key for each name. */

import { isRecord } from '../../common/json.ts';
import { ObjectProperty } from '../../protocol/codes.ts';
import { arraySize, DataType, fitValue } from '../../protocol/data-types.ts';
import type { Annotation, TypedValue } from '../tree/store-object.ts';
import { MIN_PACKED_SIZE, PackedIds, packIfLong } from './packed-array.ts';
import { restoreValues, saveValues } from './saved-values.ts';

const SECTION_PREFIX = 'folder:';

export const idText = (id: bigint): string => id.toString(16).padStart(32, '0');
export const parseId = (text: string): bigint => BigInt(`0x${text}`);
export const isIdText = (text: unknown): text is string => typeof text === 'string' && /^[\da-f]{32}$/.test(text);
export const isLongIdList = ({ length }: readonly unknown[]): boolean =>
  length * arraySize(DataType.AUINT128, [0]) >= MIN_PACKED_SIZE;

class PackingMap extends Map<number, TypedValue> {
  override set(code: number, value: TypedValue): this {
    return super.set(code, packIfLong(value));
  }
}

/** Packs each long array as it is set, so the heap that an object takes does not depend on their length. */
export class PackedAnnotation implements Annotation {
  readonly id: bigint;
  readonly properties: Map<number, TypedValue>;
  packedReferences: PackedIds | readonly bigint[] = [];

  constructor(id: bigint, properties?: ReadonlyMap<number, TypedValue>) {
    this.id = id;
    this.properties = new PackingMap(properties);
  }

  get references(): readonly bigint[] {
    return this.packedReferences instanceof PackedIds ? this.packedReferences.ids : this.packedReferences;
  }

  set references(ids: readonly bigint[]) {
    this.packedReferences = isLongIdList(ids) ? PackedIds.of(ids) : ids;
  }
}

export const sectionOfFolder = (id: bigint): string => SECTION_PREFIX + idText(id);
export const isFolderSection = (section: string): boolean => section.startsWith(SECTION_PREFIX);

/** Undefined if the section names no folder. */
export function folderOfSection(section: string): bigint | undefined {
  const text = section.slice(SECTION_PREFIX.length);
  return isFolderSection(section) && isIdText(text) ? parseId(text) : undefined;
}

export const savedId = (saved: unknown): bigint | undefined =>
  isRecord(saved) && isIdText(saved.id) ? parseId(saved.id) : undefined;

/** Undefined if it is unreadable. */
export function readAnnotation(saved: unknown): Annotation | undefined {
  if (!isRecord(saved)) return undefined;
  const { id, properties = {}, references = [] } = saved;
  const values = isRecord(properties) ? restoreValues(Object.entries(properties)) : undefined;
  if (!isIdText(id) || !values) return undefined;
  // Any other value is checked against its property's type when it is sent.
  const format = values.get(ObjectProperty.ObjectFormat);
  if (format && fitValue(DataType.UINT16, format.value) === undefined) return undefined;
  const annotation = new PackedAnnotation(parseId(id), values);
  if (references instanceof PackedIds) annotation.packedReferences = references;
  else if (Array.isArray(references) && references.every(isIdText)) annotation.references = references.map(parseId);
  else return undefined;
  return annotation;
}

export function writeAnnotation(annotation: Annotation): unknown {
  const { id, properties } = annotation;
  const ids = annotation instanceof PackedAnnotation ? annotation.packedReferences : annotation.references;
  return {
    id: idText(id),
    ...(properties.size > 0 && { properties: saveValues(properties) }),
    ...(ids instanceof PackedIds ? { references: ids } : ids.length > 0 && { references: ids.map(idText) }),
  };
}
