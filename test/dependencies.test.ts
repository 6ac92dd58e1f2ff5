import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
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

test('every library that the product imports is a dependency, the bundled ones and those of the page too', async () => {
  const imported = await importedBy(sourcesIn('src', 'plugins'));
  expect(imported).toEqual(expect.arrayContaining(['commander', 'preact']));
  expect(imported.filter((name) => !shipped.includes(name))).toEqual([]);
});

describe('a bundled library', async () => {
  const mapped = readdirSync(`${PROJECT}dist`, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.map'))
    .flatMap((path): string[] => JSON.parse(read(`dist/${path}`)).sources)
    .flatMap((source) => /node_modules\/((?:.*node_modules\/)?(?:@[^/]+\/)?[^/]+)/.exec(source)?.[1] ?? []);
  const folders = [...new Set([...mapped, ...(await importedBy(sourcesIn('plugins/browser/page')))])];
  const libraries = folders.map((folder) => ({ folder, ...JSON.parse(read(`node_modules/${folder}/package.json`)) }));

  test('is one that a start or the page needs, or a dependency of such a one', () => {
    expect(folders).toEqual(expect.arrayContaining(['commander', 'preact']));
    expect(folders).not.toContain('yaml');
  });

  test.each(libraries)('has its whole licence in the package: $name', ({ folder, name, version }) => {
    const own = readdirSync(`${PROJECT}node_modules/${folder}`).find((file) => /^licen[cs]e/i.test(file));
    const text = read(own ? `node_modules/${folder}/${own}` : `scripts/licences/${name}.txt`);
    expect(text).toMatch(/copyright.+permission.+warrant/is);
    expect(read('dist/LICENSES.txt')).toContain(` includes ${name} ${version}.\n\n${text}`);
  });

  test('is installed for a user, and pinned if we name it, so that an audit judges the version that runs', () => {
    const { packages } = JSON.parse(read('package-lock.json'));
    expect(folders.filter((folder) => packages[`node_modules/${folder}`].dev)).toEqual([]);
    expect(libraries.filter(({ name, version }) => (manifest.dependencies[name] ?? version) !== version)).toEqual([]);
  });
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
