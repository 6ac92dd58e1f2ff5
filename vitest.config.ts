import { defineConfig } from 'vitest/config';

/** Time-outs only end a test that hangs, so they are generous. No test measures speed. */
const suite = (name: string, include: string[], exclude: string[] = []) => ({
  extends: true as const,
  test: { name, include, exclude, testTimeout: 120_000, hookTimeout: 120_000 },
});

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.ts'],
    projects: [
      suite('core', ['test/**/*.test.ts'], ['test/interop/**']),
      suite('interop', ['test/interop/**/*.test.ts']),
    ],
  },
});
