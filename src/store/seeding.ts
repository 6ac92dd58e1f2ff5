import type { Seed } from '../profile/name-pattern.ts';
import { type Content, MemoryContent } from './content.ts';
import { GeneratedContent } from './generated-content.ts';
import type { FolderObject } from './store-object.ts';

/** A file's content, or the seeds of a folder. */
export type Sprout = Content | Seed[];

/** The names that a folder's seeds put directly into it. Where two seeds claim one name, the later wins. */
export function sprout(folder: FolderObject): Map<string, Sprout> {
  const sprouts = new Map<string, Sprout>();
  for (const { path, content } of folder.seeds) {
    const [pattern, ...rest] = path;
    const deeper = rest.length > 0 ? [{ path: rest, content }] : [];
    for (let index = 0; pattern && index < pattern.count; index++) {
      const name = pattern.name(index);
      if (rest.length > 0 || content === null) {
        const earlier = sprouts.get(name);
        if (Array.isArray(earlier)) earlier.push(...deeper);
        else sprouts.set(name, [...deeper]);
      } else if (typeof content === 'number') {
        sprouts.set(name, new GeneratedContent(folder.seedPath, name, content));
      } else {
        sprouts.set(name, new MemoryContent(content));
      }
    }
  }
  return sprouts;
}
