// npm run bench: prints the table of docs/performance.md, which also gives the method.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, release, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { figure } from './measure.js';
import { generatedMemory, listing, scaling } from './rows/objects.js';
import { library, start } from './rows/starting.js';
import { download, libmtp, transactions, transferMemory, upload } from './rows/transfers.js';
import { usbfs } from './rows/usbfs.js';

const BENCHMARKS = {
  download,
  upload,
  transactions,
  libmtp,
  usbfs,
  start,
  library,
  listing,
  'generated-memory': generatedMemory,
  'transfer-memory': transferMemory,
  scaling,
};

function refuse() {
  console.error('usage: npm run bench -- [NAME…] [--clock wall|cpu] [--scale FRACTION] [--rounds N]');
  console.error(`names: ${Object.keys(BENCHMARKS).join(' ')}`);
  process.exit(2);
}

function readArguments() {
  const text = { type: 'string' };
  try {
    return parseArgs({ options: { clock: text, scale: text, rounds: text }, allowPositionals: true });
  } catch {
    return refuse();
  }
}

const { values, positionals } = readArguments();
const { clock = 'wall', scale = 1, rounds } = values;
const names = positionals.length > 0 ? [...new Set(positionals)] : Object.keys(BENCHMARKS);
const isKnown = names.every((name) => Object.hasOwn(BENCHMARKS, name)) && /^(wall|cpu)$/.test(clock);
if (!(isKnown && scale > 0 && scale <= 1 && (rounds ?? 1) >= 1)) refuse();

function cells({ work, device = '', baseline = '', result, unit, atLeast, limit, aim }) {
  const reaches = (bound) => (atLeast ? result >= bound : result <= bound);
  const bound = (value) => (value === undefined ? '' : `${atLeast ? '≥' : '≤'} ${figure(value, unit)}`);
  const verdict = limit === undefined ? '' : reaches(aim) ? 'aim met' : reaches(limit) ? 'met' : '**missed**';
  return [work, device, baseline, figure(result, unit), bound(limit), bound(aim), verdict];
}

const printRow = (row) => console.log(`| ${row.join(' | ')} |`);

// The devices keep their sockets and saved state here too, so the run meets no other device and leaves nothing.
const scratch = mkdtempSync(join(tmpdir(), 'mtpsim-bench-'));
Object.assign(process.env, { XDG_RUNTIME_DIR: scratch, XDG_STATE_HOME: scratch });
// These can triple the time that Node takes to start, which would flatter the device.
for (const name of ['NODE_EXTRA_CA_CERTS', 'NODE_OPTIONS']) delete process.env[name];
process.chdir(scratch);
process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const machine = `${cpus().length} cores of ${cpus()[0]?.model}, ${figure(totalmem() / 2 ** 30, 'GiB')}`;
console.log(`${machine}, Linux ${release()}, Node ${process.versions.node}; by the ${clock} clock.\n`);
printRow(['Work', 'MtpSim', 'Baseline', 'Result', 'Limit', 'Aim', 'Verdict']);
printRow(['---', '---:', '---:', '---:', '---:', '---:', '---']);
const settings = { clock, scaled: (amount) => Math.ceil(amount * scale), rounds: (usual) => Number(rounds ?? usual) };
for (const name of names) for (const row of await BENCHMARKS[name](settings)) printRow(cells(row));
