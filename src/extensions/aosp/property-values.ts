/** MtpPropertyGroup.getPropertyList: the values in which Android differs from the engine. */
import { ObjectProperty } from '../../protocol/codes.ts';
import type { PropertyValue } from '../../protocol/data-types.ts';
import type { ObjectPropDesc } from '../../protocol/datasets.ts';
import { formatDateTime } from '../../protocol/date-time.ts';
import { type ValueReader, valueReader } from '../../responder/objects/object-values.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';

/** Chosen: a card's folder is named for its serial number, which a simulated one does not have. */
const mountPoint = ({ storage }: StoreObject): string =>
  storage.isRemovable ? '/storage/0000-0000' : '/storage/emulated/0';

function javaHashCode(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return hash;
}

/**
 * It changes with the path and with the date, and two objects can share it. The source shifts the hash left by 32 bits,
 * which does nothing to a Java int.
 */
const persistentId = (object: StoreObject): PropertyValue =>
  BigInt.asUintN(64, BigInt(javaHashCode(`${mountPoint(object)}/${object.path}`) + Math.floor(object.modified / 1000)));

const fileName: ValueReader = ({ name }) => name;
const zero: ValueReader = () => 0;

const READERS = new Map<number, ValueReader>([
  [ObjectProperty.ProtectionStatus, zero],
  [ObjectProperty.Name, fileName],
  [ObjectProperty.DisplayName, fileName],
  [ObjectProperty.DateAdded, ({ modified }) => formatDateTime(modified)],
  [ObjectProperty.PersistentUniqueObjectIdentifier, persistentId],
  [ObjectProperty.AudioWAVECodec, zero],
  [ObjectProperty.BitrateType, zero],
  [ObjectProperty.AudioBitRate, zero],
  [ObjectProperty.NumberOfChannels, zero],
  [ObjectProperty.SampleRate, zero],
]);

export function androidReader(description: ObjectPropDesc): ValueReader {
  const standard = valueReader(description);
  if (description.code !== ObjectProperty.OriginalReleaseDate) return READERS.get(description.code) ?? standard;
  // Only the year is kept, and a missing one is written as 0.
  return (object, catalog) => `${Number(String(standard(object, catalog)).slice(0, 4))}0101T000000`;
}
