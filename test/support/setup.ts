import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll } from 'vitest';

// Property tests are seeded, so that a run never differs from the last. MTPSIM_SEED tries other values.
fc.configureGlobal({ seed: Number(process.env.MTPSIM_SEED ?? 1), numRuns: Number(process.env.MTPSIM_RUNS ?? 200) });

// Each test file has its own saved state, catalogue and instances, apart from the user's.
const home = mkdtempSync(join(tmpdir(), 'mtpsim-test-'));
process.env.XDG_STATE_HOME = join(home, 'state');
process.env.XDG_DATA_HOME = join(home, 'data');
process.env.XDG_RUNTIME_DIR = home;
afterAll(() => rmSync(home, { recursive: true, force: true }));
