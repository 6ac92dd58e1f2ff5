import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { PROJECT } from './support/command.ts';

const read = (path: string) => readFileSync(PROJECT + path, 'utf8');
const manifest = JSON.parse(read('package.json'));
const shipped = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });

const sourcesIn = (...folders: string[]) =>
  folders.flatMap((folder) =>
    readdirSync(PROJECT + folder, { recursive: true, encoding: 'utf8' })
      .filter((path) => /(?<!\.d)\.(c?js|tsx?)$/.test(path))
      .map((path) => `${folder}/${path}`),
  );

/** The packages that these files load, at once or later. */
async function importedBy(entryPoints: string[]): Promise<string[]> {
  const { metafile } = await build({
    absWorkingDir: PROJECT,
    entryPoints,
    bundle: true,
    external: ['*'],
    format: 'esm',
    outdir: 'unwritten',
    write: false,
    metafile: true,
    logLevel: 'error',
  });
  const paths = Object.values(metafile.inputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  // What esbuild cannot see: loaders that are made at run time, and an untyped package named by a constant.
  const indirect = entryPoints.flatMap((file) =>
    [
      ...read(file).matchAll(
        /(?:createRequire\d*\)?\([\w.]+\)\(|importModule\(|^const PACKAGE: string = )["'](.+?)["']/gm,
      ),
    ].map(([, name]) => name!),
  );
  const names = [...paths, ...indirect].flatMap((path) =>
    isBuiltin(path) ? [] : (/^(@[^/]+\/)?\w[^/]*/.exec(path)?.[0] ?? []),
  );
  return [...new Set(names)].filter((name) => name !== manifest.name).sort();
}

test('the product uses each of its dependencies', async () => {
  const sources = sourcesIn('src', 'plugins');
  const types = sources.flatMap((file) =>
    [...read(file).matchAll(/<reference types="(.+?)"/g)].map(([, name]) => `@types/${name}`),
  );
  const used = [...types, ...(await importedBy(sources))];
  expect(shipped.filter((name) => !used.includes(name))).toEqual([]);
});

test('the built package loads nothing but its dependencies', async () => {
  const loaded = await importedBy(sourcesIn('dist'));
  expect(loaded).toContain('koffi');
  expect(loaded.filter((name) => !shipped.includes(name))).toEqual([]);
});

test('each development dependency is used, and nothing is imported that is not declared', async () => {
  const imported = await importedBy(sourcesIn('src', 'plugins', 'test', 'scripts', 'bench', 'examples'));
  const commands = Object.values(manifest.scripts).join(' ').split(' ');
  const isUsed = (name: string): boolean =>
    name.startsWith('@types/')
      ? ['node', ...shipped, ...imported].includes(name.slice('@types/'.length))
      : imported.includes(name) ||
        Object.keys(JSON.parse(read(`node_modules/${name}/package.json`)).bin ?? {}).some((bin) =>
          commands.includes(bin),
        );
  const declared = Object.keys(manifest.devDependencies);
  expect(declared.filter((name) => !isUsed(name))).toEqual([]);
  expect(imported.filter((name) => ![...shipped, ...declared].includes(name))).toEqual([]);
});

test('the lock file names no registry, and has a checksum for every package', () => {
  const { '': _, ...packages } = JSON.parse(read('package-lock.json')).packages as Record<string, object>;
  expect(Object.entries(packages).filter(([, entry]) => 'resolved' in entry || !('integrity' in entry))).toEqual([]);
});
