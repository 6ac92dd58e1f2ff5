import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { bundle } from './bundle.js';
import { writeLicences } from './licences.js';
import { pruneDeclarations } from './prune-declarations.js';

rmSync('dist', { recursive: true, force: true });
const main = await bundle();
const page = await build({
  entryPoints: ['index.html', 'icon.svg', 'main.tsx'].map((name) => `plugins/browser/page/${name}`),
  loader: { '.html': 'copy', '.svg': 'copy' },
  banner: { js: `/* Includes Preact.\n\n${readFileSync('node_modules/preact/LICENSE', 'utf8')}*/` },
  outdir: 'dist/page',
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome120', 'firefox120', 'safari17.5'],
  metafile: true,
  logLevel: 'warning',
});
writeLicences({ 'bundle.cjs': main, 'page/main.js': page.metafile });
chmodSync('dist/mtpsim.cjs', 0o755);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck'], { stdio: 'inherit' });
pruneDeclarations('dist/types');
