/** Runs the built command and outside tools as an ordinary user. Under root, that is `nobody`. */
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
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

export const mtpsimRun = (...args: string[]) => [node, [command, 'run', ...args]] as [string, string[]];

/** Builds a C program of this folder, once. */
export function compiled(name: string, ...libraries: string[]) {
  const program = join(scratch, name);
  if (existsSync(program)) return program;
  const source = join(import.meta.dirname, `${name}.c`);
  execFileSync('cc', ['-O2', '-Wall', '-Wextra', '-Werror', source, '-o', program, ...libraries]);
  return handOver(program);
}

/** Keeps one `mtpsim run` going for the test, and runs tools in the environment that it gave its command. */
export async function attach(args: string[], home = userFolder(), options: object = asUser(home)) {
  const holder = ['sh', '-c', 'env -0; echo; exec cat'];
  const { child, output, ended } = launch(...mtpsimRun(...args, '--', ...holder), options);
  const [line] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    ended.then(({ stderr }) => Promise.reject(new Error(`mtpsim ended before its command began: ${stderr}`))),
  ]);
  const env = Object.fromEntries(line.split('\0').map((pair: string) => pair.split(/=(.*)/, 2)));
  // Without the stand-in, the tools would look for real devices.
  expect(env.MTPSIM_USBIP, output.stderr).toBeDefined();

  const attempt = (program: string, words: string[] = [], input = '') =>
    run(program, words, { ...options, env, input });
  /** libmtp's tools often report a failure and still end with 0. */
  const tool = async (...call: Parameters<typeof attempt>) => {
    const { status, stdout, stderr } = await attempt(...call);
    expect(status, stdout + stderr).toBe(0);
    expect(stdout + stderr).not.toMatch(/^Error|panic|PTP_ERROR/m);
    return stdout;
  };
  const ctl = (...words: string[]) => tool(node, [command, 'ctl', ...words]);
  return { attempt, tool, ctl, home, env, output };
}
