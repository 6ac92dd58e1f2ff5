/**
 * Turns places in the built files into places in the source. Node's `--enable-source-maps` would parse the maps at
 * every start, and misses code that `vm.Script` runs. Here a map is read when a stack first needs it.
 */
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';

/** The folder of the built file that holds this module. Frames of other files are not ours to change. */
const BUILT = new URL('.', import.meta.url);

const maps = new Map<string, SourceMap | undefined>();

/** A missing or damaged map must not hide the error that is being reported. */
function readMap(script: string): SourceMap | undefined {
  try {
    return new SourceMap(JSON.parse(readFileSync(new URL(`${script}.map`, BUILT), 'utf8')));
  } catch {
    return undefined;
  }
}

/** Lines and columns count from 1 in a stack, and from 0 in a map. */
function sourceOf(script: string, line: number, column: number): string | undefined {
  if (!maps.has(script)) maps.set(script, readMap(script));
  const entry = maps.get(script)?.findEntry(line - 1, column - 1);
  if (!entry || !('originalSource' in entry) || entry.originalSource === undefined) return undefined;
  const path = fileURLToPath(new URL(entry.originalSource, BUILT));
  return `${path}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
}

/** A frame names a CommonJS file by its path, an ES module by its URL, and bytecode as cli/mtpsim.cjs does. */
export function mapStack(stack: string): string {
  const folders = [BUILT.href, fileURLToPath(BUILT), 'mtpsim:'].map((folder) => folder.replace(/[^\w/]/g, '\\$&'));
  const locations = new RegExp(`(?<=[ (])(?:${folders.join('|')})([\\w.-]+\\.c?js):(\\d+):(\\d+)`, 'g');
  return stack.replace(
    locations,
    (location, script: string, line: string, column: string) =>
      sourceOf(script, Number(line), Number(column)) ?? location,
  );
}

export const stackOf = (error: Error): string => mapStack(error.stack ?? String(error));

/** Maps every `error.stack` in the process. Only the command may: a library's host decides how its own stacks print. */
export function mapAllStacks(): void {
  const format = Error.prepareStackTrace;
  if (!format) return;
  Error.prepareStackTrace = (error, frames) => {
    const stack: unknown = format(error, frames);
    return typeof stack === 'string' ? mapStack(stack) : stack;
  };
}
