/** Runs test/conformance inside the guest, over the routes that need a kernel. */
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { PROJECT } from '../support/command.ts';
import { WITH_CONTROLLERS } from './controllers.ts';
import { guest, sharedFolder } from './guest.ts';

/** A pattern for the tests' names, since emulation is slow. */
const chosen = process.env.MTPSIM_CONFORMANCE ?? '.';

const CONFIG = {
  test: {
    setupFiles: ['setup.js'],
    isolate: false,
    fileParallelism: false,
    pool: 'threads',
    experimental: { viteModuleRunner: false, nodeLoader: false },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    reporters: ['verbose'],
    hideSkippedTests: true,
    testNamePattern: chosen,
  },
};

const root = sharedFolder({
  'package.json': '{ "type": "module" }',
  'vitest.config.js': `export default ${JSON.stringify(CONFIG)};`,
});

// Here, since compiling the TypeScript in the guest would take minutes.
beforeAll(async () => {
  const tests = readdirSync(`${PROJECT}test/conformance`).filter((name) => name.endsWith('.test.ts'));
  await build({
    absWorkingDir: PROJECT,
    entryPoints: ['test/support/setup.ts', ...tests.map((name) => `test/conformance/${name}`)],
    entryNames: '[name]',
    alias: { 'mtpsim/plugin': './src/plugin.ts' },
    // Modules find the project's files from their own place.
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(`${PROJECT}test/support/command.ts`)) },
    outdir: root,
    bundle: true,
    splitting: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
  });
  symlinkSync(`${PROJECT}node_modules`, join(root, 'node_modules'));
});

test.each([
  ['gadget', 'env'],
  ['bluetooth', WITH_CONTROLLERS],
])(
  'the conformance suite passes over %s',
  async (route, wrapper) => {
    const vitest = [process.execPath, 'node_modules/vitest/vitest.mjs', 'run', '--configLoader', 'native'];
    const running = guest.launch(wrapper, vitest, { cwd: root, env: { MTPSIM_ROUTE: route, NO_COLOR: '1' } });
    running.stdout.pipe(process.stdout);
    const { status, stdout, stderr } = await running.ended;
    expect(status, stdout + stderr).toBe(0);
    // A pattern that matches no test would pass.
    const passed = stdout.match(/✓ .*/g)?.join('\n').replaceAll(' > ', ' ');
    expect(passed).toMatch(new RegExp(chosen));
  },
  120 * 60_000,
);
