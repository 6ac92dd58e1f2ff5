import type { Seed } from '../../profile/name-pattern.ts';
import { type Content, MemoryContent } from '../content/content.ts';
import { GeneratedContent } from '../content/generated-content.ts';
import type { FolderObject } from './store-object.ts';

/** A file's content, or the seeds of a folder. */
export type SeededEntry = Content | Seed[];

/** The names that a folder's seeds put directly into it. Where two seeds claim one name, the later wins. */
export function expandSeeds(folder: FolderObject): Map<string, SeededEntry> {
  const seededEntries = new Map<string, SeededEntry>();
  for (const { path, content } of folder.seeds) {
    const [pattern, ...rest] = path;
    const deeper = rest.length > 0 ? [{ path: rest, content }] : [];
    for (let index = 0; pattern && index < pattern.count; index++) {
      const name = pattern.name(index);
      if (rest.length > 0 || content === null) {
        const earlier = seededEntries.get(name);
        if (Array.isArray(earlier)) earlier.push(...deeper);
        else seededEntries.set(name, [...deeper]);
      } else if (typeof content === 'number') {
        seededEntries.set(name, new GeneratedContent(folder.seedPath, name, content));
      } else {
        seededEntries.set(name, new MemoryContent(content));
      }
    }
  }
  return seededEntries;
}
