/** Annotations as saved state holds them: a section for each folder's persistent ID, and in it a key for each name. */

import { isRecord } from '../../common/json.ts';
import { ObjectProperty } from '../../protocol/codes.ts';
import { DataType, fitValue } from '../../protocol/data-types.ts';
import type { Annotation } from '../tree/store-object.ts';
import { restoreValues, saveValues } from './saved-values.ts';

const SECTION_PREFIX = 'folder:';

export const idText = (id: bigint): string => id.toString(16).padStart(32, '0');
export const parseId = (text: string): bigint => BigInt(`0x${text}`);
const isIdText = (text: unknown): text is string => typeof text === 'string' && /^[\da-f]{32}$/.test(text);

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
  if (!isIdText(id) || !values || !Array.isArray(references) || !references.every(isIdText)) return undefined;
  // Any other value is checked against its property's type when it is sent.
  const format = values.get(ObjectProperty.ObjectFormat);
  if (format && fitValue(DataType.UINT16, format.value) === undefined) return undefined;
  return { id: parseId(id), properties: values, references: references.map(parseId) };
}

export const writeAnnotation = ({ id, properties, references }: Annotation): unknown => ({
  id: idText(id),
  ...(properties.size > 0 && { properties: saveValues(properties) }),
  ...(references.length > 0 && { references: references.map(idText) }),
});
