// Start-up is mostly finding, reading and compiling modules. So all that a start needs goes into one CommonJS file,
// with its bytecode beside it, and the package's entry points only hand on what is in there.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { bundleMediaWorker } from './media-worker.js';

const BUNDLE = 'dist/bundle.cjs';

/** Each runs only when it is asked for. */
const PARTS = `module.exports = {
  index: () => require('./src/index.ts'),
  plugin: () => require('./src/plugin.ts'),
  command: () => require('./src/cli/main.ts'),
  profiles: () => require('./src/profile/load-profile.ts'),
};`;

const PRELUDE = `'use strict';
const bundleUrl = require('node:url').pathToFileURL(__filename).href;
const importModule = module.importModule ?? ((name) => import(name));
`;

/** Runs what every start runs, without opening a socket. */
const REHEARSAL = `
  const { saveBytecode } = require('./dist/mtpsim.cjs');
  const bundle = require('./${BUNDLE}');
  await bundle.command().main(['check', 'MtpSim.ini']);
  await (await bundle.index().startDevice({ config: 'MtpSim.ini' })).stop();
  saveBytecode();`;

function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const text = file ? readFileSync(`${folder}/${file}`, 'utf8') : `${license}, by ${author?.name ?? author}\n`;
    return `bundle.cjs includes ${name} ${version}.\n\n${text}`;
  });
}

const entryPoint = (part, names) => `import { createRequire } from 'node:module';
export const { ${names.join(', ')} } = createRequire(import.meta.url)('./bundle.cjs').${part}();
`;

export async function bundle() {
  // What a start needs is among the devDependencies, and so comes inside.
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { metafile } = await build({
    stdin: { contents: PARTS, resolveDir: '.' },
    alias: { 'mtpsim/plugin': './src/plugin.ts' },
    external: Object.keys({ ...dependencies, ...optionalDependencies }),
    define: { 'import.meta.url': 'bundleUrl' },
    outfile: BUNDLE,
    bundle: true,
    platform: 'node',
    target: 'node20',
    // Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    logLevel: 'warning',
  });
  const code = readFileSync(BUNDLE, 'utf8')
    .replace(/(?<![\w.])import\(/g, 'importModule(')
    // esbuild escapes strings, but not regular expressions. Pure ASCII needs no decoding.
    .replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  writeFileSync(BUNDLE, PRELUDE + code);
  writeFileSync('dist/LICENSES.txt', licencesOf(Object.keys(metafile.inputs)).join('\n\n'));
  await bundleMediaWorker();

  const parts = createRequire(import.meta.url)(`../${BUNDLE}`);
  for (const part of ['index', 'plugin'])
    writeFileSync(`dist/${part}.js`, entryPoint(part, Object.keys(parts[part]())));
  parts.profiles().prepareShipped(console.warn);
  copyFileSync('src/cli/mtpsim.cjs', 'dist/mtpsim.cjs');
  execFileSync(process.execPath, ['-e', `(async () => {${REHEARSAL}})()`], { stdio: ['ignore', 'ignore', 'inherit'] });
}
