// The process that parses media files is a program of its own, and Node 20 cannot run its TypeScript.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const PROJECT = new URL('..', import.meta.url);

/** `main` is the entry point's source. The libraries stay outside, each to be loaded when a file first needs it. */
export async function bundleMediaWorker(outdir = 'dist/media', main = 'src/store/media/worker/main.ts') {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(PROJECT),
    entryPoints: { main, watchdog: 'src/store/media/worker/watchdog.ts' },
    outdir,
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20',
    sourcemap: true,
    sourcesContent: false,
    write: false,
    logLevel: 'warning',
  });
  // Another test run may be starting workers from these files.
  for (const { path, contents } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, contents);
    renameSync(`${path}.${process.pid}`, path);
  }
}

/** Vitest calls this before a run, so that tests of the source get a worker made from the same source. */
export const setup = () => bundleMediaWorker();
