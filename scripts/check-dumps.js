// Imports every dump below a folder, runs the real tool against the result, and compares. See docs/import.md.
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { availableParallelism, homedir, tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { differences, factsOf } from './dump-facts.js';

const MTPSIM = fileURLToPath(new URL('../dist/mtpsim.cjs', import.meta.url));
const TIME_LIMIT = 120_000;
const BAD_INPUT = 2;
const MAX_LINES_PER_DUMP = 10;

const GPHOTO2_PARTS = /Supported operations:[^:]*(\(\d\):\s*)?0x[\da-f]{4}|\(type=0x|store_[\da-f]{8}|\/main\/\w+\//;

/** Shared, so that the stand-in for libusb is compiled once. */
const XDG_CACHE_HOME = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');

/** Each job has a home of its own, as gphoto2 keeps settings there. */
function mtpsim(args, home) {
  const env = { ...process.env, HOME: home, XDG_CONFIG_HOME: home, XDG_CACHE_HOME, LC_ALL: 'C.UTF-8', LANGUAGE: 'C' };
  const options = { cwd: home, env, timeout: TIME_LIMIT, maxBuffer: 2 ** 26 };
  return new Promise((settle) => {
    execFile(process.execPath, [MTPSIM, ...args], options, (error, stdout, stderr) =>
      settle({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

function failure(what, { status, stderr }) {
  const said = stderr.split('\n').filter((line) => line.trim());
  return [`${what} failed (${status}): ${said.slice(0, 3).join(' ').slice(0, 300)}`];
}

async function checkMtpDetect(facts, home) {
  const result = await mtpsim(['run', '--profile', 'it.xml', '--', 'mtp-detect'], home);
  const twin = result.status === 0 ? factsOf(result.stdout) : undefined;
  return twin ? differences(facts, twin) : failure('mtp-detect', result);
}

async function checkGphoto2(text, home) {
  const result = await mtpsim(['run', '--profile', 'it.xml', '--', 'gphoto2', '--summary'], home);
  const model = /^Model: (.*)/m.exec(result.stdout)?.[1].trim();
  if (result.status !== 0 || model === undefined) return failure('gphoto2 --summary', result);
  const isNamed = /^\s*Model:/im.test(text);
  return !isNamed || text.replaceAll('\u00a0', ' ').includes(model) ? [] : [`the model "${model}" is not in the dump`];
}

/** The mismatches, or undefined for a file that the importer and this script agree has no usable device in it. */
async function check(file, home) {
  const text = readFileSync(file, 'utf8');
  const facts = factsOf(text);
  const imported = await mtpsim(['import', file, '--keep-personal', '-o', 'it.xml'], home);
  const isRefused = imported.status === BAD_INPUT && imported.stderr.includes('there is no device');
  if (isRefused && !facts && !GPHOTO2_PARTS.test(text)) return undefined;
  if (imported.status !== 0) return failure('import', imported);
  if (facts) return checkMtpDetect(facts, home);
  return imported.stderr.includes('from gphoto2') ? checkGphoto2(text, home) : undefined;
}

const [folder, ...extra] = process.argv.slice(2);
if (!folder || extra.length > 0 || !statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
  console.error('Usage: npm run check:dumps -- FOLDER');
  process.exit(BAD_INPUT);
}

const waiting = readdirSync(folder, { recursive: true })
  .map((name) => join(folder, name))
  .filter((path) => statSync(path).isFile() && !path.endsWith('.md'))
  .sort();
const totals = { matched: 0, mismatched: 0, unusable: 0 };

async function work() {
  for (let file = waiting.shift(); file; file = waiting.shift()) {
    const home = mkdtempSync(join(tmpdir(), 'mtpsim-dump-'));
    try {
      const mismatches = await check(resolve(file), home);
      totals[mismatches ? (mismatches.length > 0 ? 'mismatched' : 'matched') : 'unusable']++;
      for (const line of mismatches?.slice(0, MAX_LINES_PER_DUMP) ?? ['no usable device'])
        console.log(`${relative(folder, file)}: ${line}`);
    } finally {
      rmSync(home, { recursive: true, force: true });
    }
  }
}

await Promise.all(Array.from({ length: availableParallelism() }, work));
const usable = totals.matched + totals.mismatched;
console.log(`${totals.matched} of ${usable} usable dumps match; ${totals.unusable} more had no usable device.`);
process.exitCode = totals.mismatched > 0 || usable === 0 ? 1 : 0;
