/** The names and sizes of what a storage holds. */

import { InputError } from '../../common/errors.ts';
import { literalSeed } from '../../profile/name-pattern.ts';
import type { ContentEntry } from '../../profile/profile.ts';
import { type Codec, decode, uint64 } from '../../protocol/codec.ts';
import { Format, ObjectProperty, Operation } from '../../protocol/codes.ts';
import { ROOT, SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { ObjectHandles, ObjectInfo } from '../../protocol/datasets.ts';
import { whyNotAName } from '../../protocol/names.ts';
import type { Interview } from './interview.ts';

interface Found {
  readonly name: string;
  readonly size: number | undefined;
  /** What its info says, and the folder whose listing held it. Devices get either wrong. */
  readonly parents: readonly number[];
}

const SIZE_END = 12;
const FILENAME_OFFSET = 52;

/** Some phones give the size 64 bits, which puts a zero where the length of the name belongs. */
const TolerantObjectInfo: Codec<ObjectInfo> = {
  ...ObjectInfo,
  read(reader) {
    const bytes = reader.bytes(reader.remaining);
    const isShifted = bytes[FILENAME_OFFSET] === 0 && Boolean(bytes[FILENAME_OFFSET + 4]);
    if (!isShifted) return decode(ObjectInfo, bytes, { lenient: true });
    const info = decode(ObjectInfo, Buffer.concat([bytes.subarray(0, SIZE_END), bytes.subarray(SIZE_END + 4)]), {
      lenient: true,
    });
    return bytes.subarray(SIZE_END, SIZE_END + 4).some(Boolean)
      ? { ...info, objectCompressedSize: SIZE_OVERFLOW }
      : info;
  },
};

export interface TreeOptions {
  /** Whether a size of 4 GiB or more can be asked for. */
  readonly hasProperties: boolean;
  counted(objects: number): void;
  note(text: string): void;
}

async function walk(interview: Interview, storageId: number, options: TreeOptions): Promise<Map<number, Found>> {
  const { sessions } = interview;
  const list = (parent: number): Promise<readonly number[] | undefined> =>
    interview.ask(ObjectHandles, Operation.GetObjectHandles, storageId, 0, parent);
  const sizeOf = async (handle: number, { objectFormat, objectCompressedSize }: ObjectInfo): Promise<Found['size']> => {
    if (objectFormat === Format.Association) return undefined;
    if (objectCompressedSize !== SIZE_OVERFLOW || !options.hasProperties) return objectCompressedSize;
    const size = Number(await interview.ask(uint64, Operation.GetObjectPropValue, handle, ObjectProperty.ObjectSize));
    return Number.isSafeInteger(size) ? size : objectCompressedSize;
  };

  const found = new Map<number, Found>();
  const folders = [ROOT];
  for (const folder of folders) {
    // A device that refuses to list the top may still list everything.
    const handles = (await list(folder)) ?? (folder === ROOT ? await list(0) : undefined) ?? [];
    for (const handle of handles) {
      if (interview.sessions !== sessions) break;
      const info = found.has(handle)
        ? undefined
        : await interview.ask(TolerantObjectInfo, Operation.GetObjectInfo, handle);
      if (!info) continue;
      const size = await sizeOf(handle, info);
      found.set(handle, { name: info.filename, size, parents: [info.parentObject, folder] });
      if (size === undefined) folders.push(handle);
      options.counted(found.size);
    }
    if (interview.sessions === sessions) continue;
    options.note('The link was lost while a tree was read, so that tree is incomplete.');
    break;
  }
  return found;
}

function fitsAStore(path: string): boolean {
  try {
    literalSeed(path, null);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Sorted by path. A folder has an entry only if it is empty. */
export async function readTree(interview: Interview, storageId: number, options: TreeOptions): Promise<ContentEntry[]> {
  const found = await walk(interview, storageId, options);
  const isFolder = (handle: number): boolean => found.has(handle) && found.get(handle)?.size === undefined;
  const children = new Map<number, [handle: number, object: Found][]>();
  for (const [handle, object] of found) {
    const parent = object.parents.find((each) => each !== handle && isFolder(each)) ?? ROOT;
    const siblings = children.get(parent) ?? [];
    children.set(parent, siblings);
    siblings.push([handle, object]);
  }

  const entries = new Map<string, ContentEntry>();
  const parents = new Set<string>();
  const folders: [handle: number, path: string][] = [[ROOT, '']];
  for (const [folder, folderPath] of folders) {
    for (const [handle, { name, size }] of children.get(folder) ?? []) {
      const path = folderPath ? `${folderPath}/${name}` : name;
      if (whyNotAName(name) || entries.has(path) || !fitsAStore(path)) continue;
      entries.set(path, { path, size });
      parents.add(folderPath);
      if (size === undefined && handle !== ROOT) folders.push([handle, path]);
    }
  }
  if (entries.size < found.size)
    options.note(
      `Objects are left out whose path is used twice or cannot be in a store (${found.size - entries.size}).`,
    );
  return [...entries.values()].filter(({ path }) => !parents.has(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
}
