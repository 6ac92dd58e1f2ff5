/** The built files: their source maps and their bytecode. */
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { prepend, rewrite } from '../scripts/rewrite.js';
import { MTPSIM, PROJECT, run } from './support/command.ts';
import { folder } from './support/folders.ts';
import { placeOf } from './support/places.ts';

const node = (args: string[], options = {}) => run(process.execPath, args, { cwd: PROJECT, ...options });
const preloading = (code: string) => ['--require', join(folder({ 'preload.cjs': code }), 'preload.cjs')];

/** A copy of the command, in a folder whose name means something to a URL and to a regular expression. */
function copyOfCommand() {
  const root = join(folder(), 'a (b) #1+é');
  for (const name of [
    'package.json',
    'dist/mtpsim.cjs',
    'dist/bundle.cjs',
    'dist/bundle.cjs.map',
    'dist/bundle.bytecode',
  ])
    cpSync(PROJECT + name, join(root, name));
  return { root, command: join(root, 'dist/mtpsim.cjs'), bundle: join(root, 'dist/bundle.cjs') };
}

/** The source text from the first place in a stack that names a TypeScript file. */
function sourceAt(stack: string): string {
  const [, file, line, column] = /at (?:.*? \()?(.+?\.ts):(\d+):(\d+)/.exec(stack) ?? expect.fail(stack);
  return readFileSync(file!, 'utf8')
    .split('\n')
    [Number(line) - 1]!.slice(Number(column) - 1);
}

describe("the bundle's source map", () => {
  test('follows edits that move columns and lines', () => {
    // The words at columns 0, 2, 4 and 6 come from the same columns of the source, and move to 0, 4, 6 and 10.
    const edited = rewrite({ code: 'é a é b', mappings: 'AAAA,EAAE,EAAE,EAAE' }, /é/g, () => 'xyz');
    expect(prepend(edited, ['first'])).toEqual({ code: 'first\nxyz a xyz b', mappings: ';AAAA,IAAE,EAAE,IAAE' });
  });

  test.each([
    [/throw new /g, 'throw'],
    [/(?<=importModule\()"/g, "'"],
  ])('leads from each %s to the same in the source', (pattern, expected) => {
    const map = new SourceMap(JSON.parse(readFileSync(`${PROJECT}dist/bundle.cjs.map`, 'utf8')));
    const found = readFileSync(`${PROJECT}dist/bundle.cjs`, 'utf8')
      .split('\n')
      .flatMap((text, line) => [...text.matchAll(pattern)].map(({ index }) => map.findEntry(line, index)))
      .filter(({ originalSource }) => originalSource.endsWith('.ts'))
      .map(
        (entry) => `at ${PROJECT}dist/${entry.originalSource}:${entry.originalLine + 1}:${entry.originalColumn + 1}`,
      );
    expect(found.length).toBeGreaterThan(2);
    expect(found.filter((frame) => !sourceAt(frame).startsWith(expected))).toEqual([]);
  });
});

describe("the command's stack traces", () => {
  const BUG = `JSON.parse = ((parse) => (text) => text.includes('"bin"') ? null.bug : parse(text))(JSON.parse);`;
  const place = placeOf(`${PROJECT}src/cli/main.ts`, 'parse(').slice(PROJECT.length);

  test.each([[[]], [['--enable-source-maps']]])('name the source file, line and column, with %j', async (flags) => {
    const { root, command } = copyOfCommand();
    const { status, stderr } = await node([...flags, ...preloading(BUG), command, '--version']);
    expect(stderr).toContain(`at buildProgram (${join(root, place)})`);
    expect(stderr).not.toContain('bundle.cjs');
    expect(status).toBe(1);
  });

  test('name the source when nothing catches the error', async () => {
    const plugin = `
      import { parseDuration, plugin } from 'mtpsim/plugin';
      export default plugin('late', () => void setImmediate(() => parseDuration('soon')));`;
    const file = join(folder({ 'late.mjs': plugin }), 'late.mjs');
    const { status, stderr } = await node([MTPSIM, '--port', '0', '--plugin', file]);
    expect(sourceAt(stderr)).toMatch(/^new InputError/);
    expect(stderr).toContain('late.mjs:3:');
    expect(status).toBe(1);
  });

  test('still print when the map is missing', async () => {
    const { command, bundle } = copyOfCommand();
    rmSync(`${bundle}.map`);
    expect((await node([...preloading(BUG), command, '--version'])).stderr).toMatch(
      /at buildProgram .*bundle\.cjs:\d+/,
    );
  });

  test('cost a start nothing, as it reads no map', async () => {
    const spy = `
      const fs = require('fs'), { readFileSync } = fs;
      fs.readFileSync = (path, ...rest) => (console.log('read', String(path)), readFileSync(path, ...rest));`;
    const { status, stdout } = await node([
      ...preloading(spy),
      MTPSIM,
      'run',
      '--transport',
      'ptpip',
      '--',
      process.execPath,
      '-v',
    ]);
    expect(stdout).toContain('bundle.bytecode');
    expect(stdout).not.toContain('.map');
    expect(status).toBe(0);
  });
});

describe("the library's stack traces", () => {
  const host = async (input: string, ...flags: string[]) =>
    (await node([...flags, '--input-type=module'], { input })).stdout;

  test("name the source in a warning, and leave the host program's alone", async () => {
    const stdout = await host(`
      const format = Error.prepareStackTrace;
      const { startDevice } = await import('./dist/index.js');
      const device = await startDevice({ onWarning: console.log });
      const initiator = await device.connect();
      const [storage] = await initiator.storageIds();
      for (const [owner, name] of [[DataView, 'setBigUint64'], [Buffer, 'writeBigUInt64LE']])
        owner.prototype[name] = () => null.bug;
      await initiator.request(0x1005, [storage]).catch(() => {});
      await device.stop();
      console.log('untouched:', Error.prepareStackTrace === format && !process.sourceMapsEnabled);`);
    expect(stdout).toContain('GetStorageInfo failed on the host: TypeError');
    expect(sourceAt(stdout)).toMatch(/^(setBigUint64|writeBigUInt64LE)/);
    expect(stdout).toContain('untouched: true');
  });

  test('name the source in a thrown error, under --enable-source-maps', async () => {
    const input = `
      import { parseDuration } from './dist/plugin.js';
      try { parseDuration('soon'); } catch (error) { console.log(error.stack); }`;
    expect(sourceAt(await host(input, '--enable-source-maps'))).toMatch(/^new InputError/);
  });
});

describe('the bytecode', () => {
  test('is used for the bundle that it was made from, wherever that lies', async () => {
    const spy = `
      const vm = require('vm');
      vm.Script = class extends vm.Script {
        constructor(...args) { super(...args); console.log('rejected:', this.cachedDataRejected); }
      };`;
    expect((await node([...preloading(spy), copyOfCommand().command, '--version'])).stdout).toContain(
      'rejected: false',
    );
  });

  test('does not name the folder in which it was built', () => {
    expect(readFileSync(`${PROJECT}dist/bundle.bytecode`).includes(join(PROJECT, 'dist'))).toBe(false);
  });

  test('is ignored after an edit of the bundle that keeps its length', async () => {
    const { command, bundle } = copyOfCommand();
    writeFileSync(bundle, readFileSync(bundle, 'utf8').replaceAll('unknown', 'UNKNOWN'));
    expect((await node([command, 'nonsense'])).stderr).toContain('UNKNOWN command');
  });
});
