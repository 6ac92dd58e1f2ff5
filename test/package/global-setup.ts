/** Installs the package outside the checkout, in each way that a user would. */
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import type { TestProject } from 'vitest/node';

export interface Installs {
  readonly repository: string;
  readonly tarball: { readonly size: number; readonly files: readonly { readonly path: string }[] };
  /** For each way, the folder of a project that depends on the package. */
  readonly projects: Readonly<Record<'npm pack' | 'a git URL' | '--omit=optional', string>>;
}

declare module 'vitest' {
  interface ProvidedContext {
    installs: Installs;
  }
}

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

const run = async (cwd: string, program: string, ...args: string[]) =>
  (await promisify(execFile)(program, args, { cwd })).stdout;

/** Into a repository of its own, so that the checkout's index and history stay as they are. */
async function commitWorkingTree(repository: string): Promise<string> {
  await run(CHECKOUT, 'git', 'init', '--bare', repository);
  const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgSign=false'].flatMap((each) => [
    '-c',
    each,
  ]);
  const git = (...args: string[]) =>
    run(CHECKOUT, 'git', `--git-dir=${repository}`, '--work-tree=.', ...settings, ...args);
  await git('add', '--all');
  await git('commit', '--quiet', '--no-verify', '--message=The working tree');
  return repository;
}

/** Our lock file steers npm to the versions that `npm ci` has left in its cache. It drops those that are not needed. */
async function install(project: string, ...args: string[]): Promise<string> {
  mkdirSync(project);
  writeFileSync(
    join(project, 'package.json'),
    JSON.stringify({ type: 'module', devDependencies: { '@types/node': '*' } }),
  );
  copyFileSync(join(CHECKOUT, 'package-lock.json'), join(project, 'package-lock.json'));
  await run(project, 'npm', 'install', '--offline', '--no-audit', '--no-fund', ...args).catch((cause) => {
    throw String(cause).includes('ENOTCACHED')
      ? new Error("run `npm ci` first, to fill npm's cache", { cause })
      : cause;
  });
  return project;
}

async function installAll(root: string): Promise<Installs> {
  const repository = await commitWorkingTree(join(root, 'repository'));
  const [tarball] = JSON.parse(
    await run(CHECKOUT, 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', root),
  );
  const file = join(root, tarball.filename);
  const [packed, cloned, lean] = await Promise.all([
    install(join(root, 'packed'), file),
    install(join(root, 'cloned'), `git+${pathToFileURL(repository)}`),
    install(join(root, 'lean'), file, '--omit=optional'),
  ]);
  return { repository, tarball, projects: { 'npm pack': packed, 'a git URL': cloned, '--omit=optional': lean } };
}

export default async function setup({ provide }: TestProject) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'mtpsim-package-')));
  const remove = () => rmSync(root, { recursive: true, force: true, maxRetries: 3 });
  try {
    provide('installs', await installAll(root));
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}
