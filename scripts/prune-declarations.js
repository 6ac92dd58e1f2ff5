// The compiler declares every module, and users can import only the package's entry points.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';

/** In `from './a.ts'`, `import './a.ts'` and `import('./a.ts')`. */
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?['"](\.[^'"]*)\.[jt]sx?['"]/g;

/** Removes from `folder` the declarations that no entry point reaches. */
export function pruneDeclarations(folder) {
  const entryPoints = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports);
  const reached = new Set(entryPoints.flatMap(({ types }) => (types ? [normalize(types)] : [])));
  for (const file of reached) {
    for (const [, module] of readFileSync(file, 'utf8').matchAll(RELATIVE_IMPORT)) {
      reached.add(join(dirname(file), `${module}.d.ts`));
    }
  }
  for (const name of readdirSync(folder, { recursive: true })) {
    const file = join(folder, name);
    if (name.endsWith('.d.ts') && !reached.has(file)) rmSync(file);
  }
}
