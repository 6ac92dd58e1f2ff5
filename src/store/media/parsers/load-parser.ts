import type { Task } from '../jobs.ts';
import { describeSample } from './dimensions.ts';
import type { Parser } from './parser.ts';

/** A library is loaded when the first file needs it. */
export async function loadParser(name: Task['parser']): Promise<Parser> {
  if (name === 'image') return (await import('./image.ts')).parseImage;
  if (name === 'playable') return (await import('./playable.ts')).parsePlayable;
  if (name === 'thumbnail') return (await import('./thumbnail.ts')).makeThumbnail;
  return async (source) => ({ properties: describeSample(source) });
}
