#!/usr/bin/env node
// The command. It runs the bundle from the bytecode that the build saved, as Node 20 has no compile cache of its own.
// It is CommonJS because starting the loader of ES modules takes a fifth as long as starting Node.
const { hash } = require('node:crypto');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, 'bundle.cjs');
const BYTECODE = join(__dirname, 'bundle.bytecode');

const code = readFileSync(BUNDLE);

/**
 * Bytecode is only for the Node and the bundle that it was made from; with any other, the source is compiled. V8 itself
 * checks no more of the source than its length.
 */
const KEY = Buffer.from(
  `${JSON.stringify([process.platform, process.arch, process.versions, hash('sha256', code)])}\n`,
);

function savedBytecode() {
  try {
    const saved = readFileSync(BYTECODE);
    return saved.subarray(0, KEY.length).equals(KEY) ? saved.subarray(KEY.length) : undefined;
  } catch {
    return undefined;
  }
}

const source = `(function (module, require, __filename) {${code.toString('latin1')}\n})`;
// Bytecode keeps the name under which it was compiled, and the build's folder is not the user's. So the build gives a
// name with no folder, which common/source-maps.ts knows.
const filename = require.main === module ? BUNDLE : 'mtpsim:bundle.cjs';
const script = new Script(source, { filename, cachedData: savedBytecode() });

// A script cannot import. And as it is in Node's cache, a user's plug-in shares these classes instead of loading its own.
const bundle = { id: BUNDLE, filename: BUNDLE, loaded: true, exports: {}, importModule: (name) => import(name) };
require.cache[BUNDLE] = bundle;
script.runInThisContext()(bundle, require, BUNDLE);

if (require.main === module) bundle.exports.command().main(process.argv.slice(2));

/** For the build. It saves each function that has run so far. */
exports.saveBytecode = () => writeFileSync(BYTECODE, Buffer.concat([KEY, script.createCachedData()]));
