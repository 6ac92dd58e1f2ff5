import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** Time-outs only end a test that hangs, so they are generous. No test measures speed. */
const suite = (name: string, include: string[], exclude: string[] = [], env = {}) => ({
  extends: true as const,
  test: { name, include, exclude, env, testTimeout: 120_000, hookTimeout: 120_000 },
});

/** One guest with one USB controller serves every file, so they take turns. */
const kernel = {
  extends: true as const,
  test: {
    name: 'kernel',
    include: ['test/kernel/**/*.test.ts'],
    globalSetup: 'test/kernel/global-setup.ts',
    fileParallelism: false,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
};

const installed = {
  extends: true as const,
  test: {
    name: 'package',
    include: ['test/package/**/*.test.ts'],
    globalSetup: 'test/package/global-setup.ts',
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
};

export default defineConfig({
  resolve: { alias: { 'mtpsim/plugin': fileURLToPath(new URL('src/plugin.ts', import.meta.url)) } },
  test: {
    // Vitest would leave one processor idle, which on two is half of them.
    maxWorkers: availableParallelism(),
    setupFiles: ['test/support/setup.ts'],
    projects: [
      suite(
        'core',
        ['test/**/*.test.ts', 'examples/*.test.js'],
        ['test/interop/**', 'test/browser/**', 'test/kernel/**', 'test/package/**'],
      ),
      suite('core-usb', ['test/conformance/**/*.test.ts'], [], { MTPSIM_ROUTE: 'webusb' }),
      suite('browser', ['test/browser/**/*.test.ts']),
      suite('core-pipe', ['test/conformance/**/*.test.ts'], [], { MTPSIM_ROUTE: 'pipe' }),
      suite('core-usbip', ['test/conformance/**/*.test.ts'], [], { MTPSIM_ROUTE: 'usbip' }),
      suite('interop-serial', ['test/conformance/**/*.test.ts'], [], { MTPSIM_ROUTE: 'serial' }),
      suite('interop', ['test/interop/**/*.test.ts']),
      installed,
      kernel,
    ],
  },
});
