/** Runs the built command and outside tools as an ordinary user. Under root, that is `nobody`. */
import { execFileSync, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, expect } from 'vitest';
import { launch, MTPSIM, PROJECT, run } from '../../support/command.ts';
import { folder } from '../../support/folders.ts';

const NOBODY = 65_534;
const isRoot = process.getuid!() === 0;
const identity = isRoot ? { uid: NOBODY, gid: NOBODY } : {};
/** The UID that the command runs under. */
export const OWNER = identity.uid ?? process.getuid!();

let scratch: string;
let [node, command] = [process.execPath, MTPSIM];

function handOver(path: string) {
  if (isRoot) execFileSync('chown', ['-R', `${NOBODY}:${NOBODY}`, path]);
  return path;
}

/** Root's checkout, and its Node, may be where no one else can read them. */
function installForNobody() {
  const json = (name: string) => JSON.parse(readFileSync(join(PROJECT, name), 'utf8'));
  const dependencies = Object.entries<{ dev?: boolean }>(json('package-lock.json').packages)
    .filter(([path, { dev }]) => path && !dev)
    .map(([path]) => path);
  const shipped = json('package.json').files.map((pattern: string) => pattern.split('/')[0]);
  for (const path of new Set(['package.json', ...shipped, ...dependencies]))
    if (existsSync(join(PROJECT, path)))
      cpSync(join(PROJECT, path), join(scratch, 'mtpsim', path), { recursive: true, dereference: true });
  command = join(scratch, 'mtpsim/dist/mtpsim.cjs');
  if (spawnSync(node, ['--version'], { ...identity, cwd: '/' }).status === 0) return;
  node = join(scratch, 'node');
  cpSync(process.execPath, node);
}

beforeAll(() => {
  scratch = realpathSync(mkdtempSync(join(tmpdir(), 'mtpsim-test-')));
  if (isRoot) installForNobody();
  handOver(scratch);
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A folder of the user's that lasts for one test. */
export const userFolder = (files?: Parameters<typeof folder>[0]) => handOver(folder(files));

/** The tests of a file share a cache, so that the stand-in is built once. */
export const asUser = (home: string, env = {}) => ({
  ...identity,
  cwd: home,
  env: { PATH: process.env.PATH, HOME: home, TMPDIR: home, XDG_CACHE_HOME: scratch, LC_ALL: 'C.UTF-8', ...env },
});

export const withNode = (script: string, ...args: string[]) => [node, [script, ...args]] as [string, string[]];
export const mtpsimRun = (...args: string[]) => withNode(command, 'run', ...args);
export const mtpsimCtl = (...words: string[]) => withNode(command, 'ctl', ...words);

/** Builds a C program of this folder, once. */
export function compiled(name: string, ...libraries: string[]) {
  const program = join(scratch, name);
  if (existsSync(program)) return program;
  const source = join(import.meta.dirname, `${name}.c`);
  execFileSync('cc', ['-O2', '-Wall', '-Wextra', '-Werror', source, '-o', program, ...libraries]);
  return handOver(program);
}

/** Copies a file to where the user can read and run it, beside the packages that MtpSim depends on. */
export function installed(file: string) {
  const copy = join(scratch, basename(file));
  if (existsSync(copy)) return copy;
  cpSync(file, copy);
  const modules = join(scratch, 'node_modules');
  if (!existsSync(modules)) symlinkSync(join(dirname(command), '../node_modules'), modules);
  return handOver(copy);
}

/**
 * Keeps one `mtpsim run` going for the test, and runs tools against its devices. For the stand-in, a tool only needs the
 * command's environment. Under `--usbfs` it must descend from the command, so the command starts it.
 */
export async function attach(args: string[], home = userFolder(), options: object = asUser(home)) {
  const isSupervised = args.includes('--usbfs');
  const holder = isSupervised ? [node, installed(join(import.meta.dirname, 'spawner.mjs'))] : ['cat'];
  const words = ['sh', '-c', 'env -0; echo; exec "$@"', 'sh', ...holder];
  const { child, output, ended } = launch(...mtpsimRun(...args, '--', ...words), options);
  const lines = createInterface(child.stdout);
  const unlessEnded = <Value>(awaited: Promise<Value>) =>
    Promise.race([awaited, ended.then(({ stderr }) => Promise.reject(new Error(`mtpsim ended early: ${stderr}`)))]);
  const [line] = await unlessEnded(once(lines, 'line'));
  const env = Object.fromEntries(line.split('\0').map((pair: string) => pair.split(/=(.*)/, 2)));
  // Without the stand-in or the supervisor, the tools would look for real devices.
  expect(env.MTPSIM_USBIP, output.stderr).toBeDefined();

  const results = new EventEmitter();
  lines.on('line', (json) => {
    const { id, ...result } = JSON.parse(json);
    results.emit(id, result);
  });
  const attempt = async (program: string, words: string[] = [], input = ''): ReturnType<typeof run> => {
    if (!isSupervised) return run(program, words, { ...options, env, input });
    const id = randomUUID();
    child.stdin.write(`${JSON.stringify({ id, program, words, input })}\n`);
    const [result] = await unlessEnded(once(results, id));
    return result;
  };
  /** libmtp's tools often report a failure and still end with 0. */
  const tool = async (...call: Parameters<typeof attempt>) => {
    const { status, stdout, stderr } = await attempt(...call);
    expect(status, stdout + stderr).toBe(0);
    expect(stdout + stderr).not.toMatch(/^Error|panic|PTP_ERROR/m);
    return stdout;
  };
  const ctl = (...words: string[]) => tool(...mtpsimCtl(...words));
  return { attempt, tool, ctl, home, env, output };
}
