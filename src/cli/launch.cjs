// Loads the bundle for the command, with the bytecode that the build saved. Node 20 has no compile cache of its own.
const { readFileSync, writeFileSync } = require('node:fs');
const { Script } = require('node:vm');

const BUNDLE = require.resolve('./bundle.cjs');
const BYTECODE = `${__dirname}/bundle.bytecode`;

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

exports.bundle = bundle.exports;

/** For the build. It saves each function that has run so far. */
exports.saveBytecode = () => writeFileSync(BYTECODE, Buffer.concat([MAKER, script.createCachedData()]));
