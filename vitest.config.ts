import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { testFilesWith } from './scripts/test-files.js';

/** Node reads these certificates at every start, which can triple its time. These suites make no HTTPS request. */
const OFFLINE = { NODE_EXTRA_CA_CERTS: '' };

/** Time-outs only end a test that hangs, so they are generous. No test measures speed. */
const suite = (name: string, include: string[], settings = {}) => ({
  extends: true as const,
  test: { name, include, env: OFFLINE, testTimeout: 120_000, hookTimeout: 120_000, ...settings },
});

const conformance = (name: string, route: string) =>
  suite(name, ['test/conformance/**/*.test.ts'], { env: { ...OFFLINE, MTPSIM_ROUTE: route }, isolate: false });

const OTHER_SUITES = ['interop', 'browser', 'kernel', 'package'].map((name) => `test/${name}/`);

/** Loading the source takes longer than most files' tests, so only those that mock something get a process each. */
const mocking = testFilesWith(/\bvi\.(mock|doMock|stub|spyOn|useFake)/).filter(
  (file) => !OTHER_SUITES.some((folder) => file.startsWith(folder)),
);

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
    globalSetup: ['scripts/media-worker.js'],
    setupFiles: ['test/support/setup.ts'],
    projects: [
      suite('core', ['test/**/*.test.ts', 'examples/*.test.js'], {
        exclude: [...OTHER_SUITES.map((folder) => `${folder}**`), ...mocking],
        isolate: false,
      }),
      suite('core-mocking', mocking),
      conformance('core-usb', 'webusb'),
      suite('browser', ['test/browser/**/*.test.ts']),
      conformance('core-pipe', 'pipe'),
      conformance('core-usbip', 'usbip'),
      conformance('interop-serial', 'serial'),
      suite('interop', ['test/interop/**/*.test.ts']),
      installed,
      kernel,
    ],
  },
});
