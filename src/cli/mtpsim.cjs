#!/usr/bin/env node
// The command. It runs the bundle from the bytecode that the build saved, as Node 20 has no compile cache of its own.
// It is CommonJS because starting the loader of ES modules takes a fifth as long as starting Node.
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, 'bundle.cjs');
const BYTECODE = join(__dirname, 'bundle.bytecode');

/** Bytecode is only for the Node that made it. Any other compiles the source, as it would have anyway. */
const MAKER = Buffer.from(`${JSON.stringify([process.platform, process.arch, process.versions])}\n`);

function savedBytecode() {
  try {
    const saved = readFileSync(BYTECODE);
    return saved.subarray(0, MAKER.length).equals(MAKER) ? saved.subarray(MAKER.length) : undefined;
  } catch {
    return undefined;
  }
}

const source = `(function (module, require, __filename) {${readFileSync(BUNDLE, 'latin1')}\n})`;
const script = new Script(source, { filename: BUNDLE, cachedData: savedBytecode() });

// A script cannot import. And as it is in Node's cache, a user's plug-in shares these classes instead of loading its own.
const bundle = { id: BUNDLE, filename: BUNDLE, loaded: true, exports: {}, importModule: (name) => import(name) };
require.cache[BUNDLE] = bundle;
script.runInThisContext()(bundle, require, BUNDLE);

if (require.main === module) bundle.exports.command().main(process.argv.slice(2));

/** For the build. It saves each function that has run so far. */
exports.saveBytecode = () => writeFileSync(BYTECODE, Buffer.concat([MAKER, script.createCachedData()]));
