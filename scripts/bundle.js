// Start-up is mostly finding, reading and compiling modules. So all that a start needs goes into one CommonJS file,
// with its bytecode beside it, and the package's entry points only hand on what is in there.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { bundleMediaWorker } from './media-worker.js';
import { prepend, rewrite } from './rewrite.js';

const BUNDLE = 'dist/bundle.cjs';

/** The libraries that every start needs. Every other dependency stays outside, and loads when it is first used. */
const BUNDLED = ['commander', 'fastest-levenshtein', 'ini'];

/** Each runs only when it is asked for. */
const PARTS = `module.exports = {
  index: () => require('./src/index.ts'),
  plugin: () => require('./src/plugin.ts'),
  command: () => require('./src/cli/main.ts'),
  profiles: () => require('./src/profile/load-profile.ts'),
};`;

/** The command wraps the bundle in a function on its first line, so that line holds nothing that is mapped. */
const PRELUDE = [
  "'use strict';",
  "const bundleUrl = require('node:url').pathToFileURL(__filename).href;",
  'const importModule = module.importModule ?? ((name) => import(name));',
];

/** Runs what every start runs, without opening a socket. */
const REHEARSAL = `
  const { saveBytecode } = require('./dist/mtpsim.cjs');
  const bundle = require('./${BUNDLE}');
  await bundle.command().main(['check', 'MtpSim.ini']);
  await (await bundle.index().startDevice({ config: 'MtpSim.ini' })).stop();
  saveBytecode();`;

/** The edits that esbuild has no option for. They come after it has written the source map, which must follow them. */
function editBundle() {
  const map = JSON.parse(readFileSync(`${BUNDLE}.map`, 'utf8'));
  let output = { code: readFileSync(BUNDLE, 'utf8'), mappings: map.mappings };
  output = rewrite(output, /(?<![\w.#])import\(/g, () => 'importModule(');
  // esbuild escapes strings, but not regular expressions. Pure ASCII needs no decoding.
  output = rewrite(output, /[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  output = prepend(output, PRELUDE);
  writeFileSync(BUNDLE, output.code);
  writeFileSync(`${BUNDLE}.map`, JSON.stringify({ ...map, mappings: output.mappings }));
}

const entryPoint = (part, names) => `import { createRequire } from 'node:module';
export const { ${names.join(', ')} } = createRequire(import.meta.url)('./bundle.cjs').${part}();
`;

/** Returns esbuild's account of what went in. */
export async function bundle() {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { metafile } = await build({
    stdin: { contents: PARTS, resolveDir: '.' },
    alias: { 'mtpsim/plugin': './src/plugin.ts' },
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => !BUNDLED.includes(name)),
    define: { 'import.meta.url': 'bundleUrl' },
    outfile: BUNDLE,
    bundle: true,
    platform: 'node',
    target: 'node20',
    // Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    sourcemap: true,
    sourcesContent: false,
    metafile: true,
    logLevel: 'warning',
  });
  editBundle();
  await bundleMediaWorker();

  const parts = createRequire(import.meta.url)(`../${BUNDLE}`);
  for (const part of ['index', 'plugin'])
    writeFileSync(`dist/${part}.js`, entryPoint(part, Object.keys(parts[part]())));
  parts.profiles().prepareShipped(console.warn);
  copyFileSync('src/cli/mtpsim.cjs', 'dist/mtpsim.cjs');
  execFileSync(process.execPath, ['-e', `(async () => {${REHEARSAL}})()`], { stdio: ['ignore', 'ignore', 'inherit'] });
  return metafile;
}
