/** Compiles the C sources on first use, and keeps the result in a cache. */
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { lstat, mkdir, mkdtemp, readdir, readFile, rename, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { causeOf, EnvironmentError, errnoOf, messageOf } from '../../../common/errors.ts';
import { packaged } from '../../../common/package.ts';
import { userFolder } from '../../../common/paths.ts';

/** A program or library whose sources are a folder of `native`. */
export interface NativePart {
  readonly folder: string;
  /** For messages. */
  readonly description: string;
  /** The file that the compiler writes. */
  readonly output: string;
  /** Links to it. */
  readonly aliases?: readonly string[];
  readonly flags: readonly string[];
}

const SHARED_HEADERS = ['../common/list.h', '../common/usbip.h'];
/** The kernel does the work, so more optimisation would only slow the first use. */
const FLAGS = ['-std=gnu11', '-O1'];

const WHAT_TO_INSTALL =
  'Install gcc and libc6-dev (Debian, Ubuntu), gcc (Fedora) or gcc, musl-dev and linux-headers (Alpine), ' +
  'or name a compiler in CC. PTP/IP works without one.';

/**
 * Builds a part, unless it is in the cache.
 * @returns the folder that holds its output
 */
export async function buildNative(part: NativePart): Promise<string> {
  const flags = [...FLAGS, ...part.flags];
  const sources = packaged('native', part.folder);
  const files = (await readdir(sources)).filter((file) => /\.[ch]$/.test(file)).sort();
  const name = `${part.folder}-${await fingerprint(sources, [...files, ...SHARED_HEADERS], flags)}`;
  const refusals: string[] = [];

  for (const findCache of [userCache, temporaryCache]) {
    let folder: string;
    let draft: string;
    try {
      folder = join(await findCache(), name);
      if (existsSync(join(folder, part.output))) return folder;
      draft = await mkdtemp(`${folder}.draft-`);
    } catch (error) {
      refusals.push(describeRefusal(error));
      continue;
    }
    try {
      await compile(part, sources, [...flags, ...asOneUnit(files), '-o', join(draft, part.output)]);
      await publish(part, draft, folder);
      return folder;
    } finally {
      await rm(draft, { recursive: true, force: true });
    }
  }
  throw new EnvironmentError(
    `there is nowhere to build ${part.description} (${refusals.join('; ')}). Set XDG_CACHE_HOME to a writable folder.`,
  );
}

/** A home folder may be shared between machines, and between containers with different C libraries. */
async function fingerprint(folder: string, files: readonly string[], flags: readonly string[]): Promise<string> {
  const sources = await Promise.all(files.map((file) => readFile(join(folder, file), 'utf8')));
  const system = await readFile('/etc/os-release', 'utf8').catch(() => '');
  const inputs = JSON.stringify([process.arch, system, flags, files, sources]);
  return createHash('sha256').update(inputs).digest('hex').slice(0, 16);
}

async function userCache(): Promise<string> {
  const cache = loadable(userFolder('cache'));
  await mkdir(cache, { recursive: true });
  return cache;
}

/** Code is loaded from here, and anyone can make a folder of this name, so it must be the user's alone. */
async function temporaryCache(): Promise<string> {
  const user = process.geteuid?.();
  const cache = loadable(join(tmpdir(), `mtpsim-cache-${user}`));
  await mkdir(cache, { recursive: true, mode: 0o700 });
  const found = await lstat(cache);
  if (!found.isDirectory() || found.uid !== user || found.mode & 0o077) throw new Error(`${cache}: it is not private`);
  return cache;
}

function loadable(folder: string): string {
  const absolute = resolve(folder);
  if (/[:;]/.test(absolute)) throw new Error(`${absolute}: LD_LIBRARY_PATH cannot hold a colon or a semicolon`);
  return absolute;
}

const describeRefusal = (error: unknown): string =>
  error instanceof Error && 'path' in error ? `${error.path}: ${causeOf(error)}` : messageOf(error);

/** One run of the compiler is quicker than one for each file, and a first use waits for it. */
function asOneUnit(files: readonly string[]): string[] {
  return [...files.filter((file) => file.endsWith('.c')).flatMap((file) => ['-include', file]), '-x', 'c', '/dev/null'];
}

async function compile({ description }: NativePart, sources: string, args: readonly string[]): Promise<void> {
  const [compiler = '', ...leading] = (process.env.CC?.trim() || 'cc').split(/\s+/);
  try {
    const env = { ...process.env, LC_ALL: 'C' };
    // The compiler runs among the sources, so a relative path to it must be settled first.
    await promisify(execFile)(compiler.includes('/') ? resolve(compiler) : compiler, [...leading, ...args], {
      cwd: sources,
      env,
    });
  } catch (error) {
    const need = `USB without root needs a C compiler, once, to build ${description}`;
    if (errnoOf(error))
      throw new EnvironmentError(`${need}, but "${compiler}" cannot be run: ${causeOf(error)}. ${WHAT_TO_INSTALL}`);
    const output = error instanceof Error && 'stderr' in error ? String(error.stderr).trim() : messageOf(error);
    if (/\.h'?:? (No such file|file not found)|no include path|cannot find \S*crt/.test(output)) {
      throw new EnvironmentError(`${need}, but "${compiler}" lacks the C library's headers. ${WHAT_TO_INSTALL}`);
    }
    throw new EnvironmentError(`"${compiler}" could not build ${description}. ${WHAT_TO_INSTALL}\n${output}`);
  }
}

/** Each step is atomic, and the output comes last: whoever sees it sees a whole folder. Rivals write the same bytes. */
async function publish({ output, aliases = [] }: NativePart, draft: string, folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const alias of aliases) await symlink(output, join(draft, alias));
  for (const file of [...aliases, output]) await rename(join(draft, file), join(folder, file));
}
