import type { ObjectEntry } from 'mtpsim/plugin';
import { useEffect, useState } from 'preact/hooks';
import { command } from '../api.ts';

/** Milliseconds. Rows that only scroll past ask for nothing. */
const DELAY = 120;
const MAX_CACHED_THUMBNAILS = 500;

/** An object that changes gets a new entry, so none of these goes stale. */
const kept = new Map<ObjectEntry, string>();

async function load(entry: ObjectEntry): Promise<string> {
  const { base64 } = await command<{ base64: string }>('cat', { path: `@${entry.handle}`, thumbnail: true });
  // Under this type a browser reads any raster image, and never SVG.
  const source = base64 && `data:image/jpeg;base64,${base64}`;
  if (kept.size >= MAX_CACHED_THUMBNAILS) kept.delete(kept.keys().next().value as ObjectEntry);
  kept.set(entry, source);
  return source;
}

/** The address of an object's thumbnail, or an empty one. */
export function useThumbnail(entry: ObjectEntry | undefined): string {
  const [source, setSource] = useState((entry && kept.get(entry)) ?? '');
  useEffect(() => {
    if (!entry || entry.folder) return undefined;
    const timer = setTimeout(async () => setSource(kept.get(entry) ?? (await load(entry).catch(() => ''))), DELAY);
    return () => clearTimeout(timer);
  }, [entry]);
  return source;
}
