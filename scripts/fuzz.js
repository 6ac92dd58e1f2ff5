// Runs every property test for longer, from a new seed. MTPSIM_SEED repeats a run, and MTPSIM_RUNS sets its length.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { testFilesWith } from './test-files.js';

const { MTPSIM_SEED = String(randomInt(2 ** 31)), MTPSIM_RUNS = '10000' } = process.env;
const wanted = process.argv.slice(2);
const files = testFilesWith(/from 'fast-check'/);

console.log(`MTPSIM_SEED=${MTPSIM_SEED} MTPSIM_RUNS=${MTPSIM_RUNS}`);
const projects = ['--project=core', '--project=core-mocking'];
const vitest = ['node_modules/vitest/vitest.mjs', 'run', ...projects, `--testTimeout=${120 * MTPSIM_RUNS}`];
const { status } = spawnSync(process.execPath, [...vitest, ...(wanted.length > 0 ? wanted : files)], {
  stdio: 'inherit',
  env: { ...process.env, MTPSIM_SEED, MTPSIM_RUNS },
});
process.exitCode = status ?? 1;
