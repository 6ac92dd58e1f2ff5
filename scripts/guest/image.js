// What the guest boots from: Debian's kernel, unpacked once into a cache, and a small initramfs.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A failure whose message says what to do about it. */
export class GuestError extends Error {}

export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mtpsim');
export const PATH = [process.env.PATH, '/usr/sbin', '/sbin'].join(delimiter);

const BOOT_MODULES = ['virtio_pci', 'virtio_console', '9pnet_virtio', '9p', 'overlay', 'configfs'];

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const locate = (program) =>
  PATH.split(delimiter)
    .map((folder) => join(folder, program))
    .find(fs.existsSync);
const shellWord = (text) => `'${text.replaceAll("'", `'\\''`)}'`;

/** Takes each program's name to its Debian package. */
export function requirePrograms(packages) {
  const missing = Object.keys(packages).filter((program) => !locate(program));
  if (missing.length === 0) return;
  const names = [...new Set(missing.map((program) => packages[program]))];
  throw new GuestError(`cannot find ${missing.join(', ')}; run: sudo apt-get install ${names.join(' ')}`);
}

const tool = (program, args, options) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe', env: { PATH, LC_ALL: 'C' }, ...options });

function downloadKernel(folder) {
  try {
    const options = { cwd: folder, env: { ...process.env, LC_ALL: 'C' } };
    const [, name] =
      /Depends: (linux-image\S+)/.exec(tool('apt-cache', ['depends', 'linux-image-amd64'], options)) ?? [];
    if (!name) throw new Error('apt does not know linux-image-amd64');
    tool('apt-get', ['download', name], options);
    return join(folder, fs.readdirSync(folder)[0]);
  } catch (error) {
    throw new GuestError(
      `cannot download Debian's kernel: ${(error.stderr || error.message).trim()}\n` +
        'On Debian, run: sudo apt-get update\n' +
        "Elsewhere, set MTPSIM_GUEST_KERNEL to the path of one of Debian's linux-image-*-amd64 packages",
    );
  }
}

/** The package is unpacked, never installed. The cache entry appears whole or not at all, so runs may race. */
export function unpackedKernel() {
  const given = process.env.MTPSIM_GUEST_KERNEL;
  if (given && !fs.existsSync(given)) throw new GuestError(`MTPSIM_GUEST_KERNEL names ${given}, which does not exist`);
  const key = given ? createHash('sha256').update(fs.readFileSync(given)).digest('hex').slice(0, 16) : 'debian';
  const root = join(CACHE, `guest-kernel-${key}`);
  const releaseIn = (folder) => fs.readdirSync(join(folder, 'lib/modules'))[0];
  if (!fs.existsSync(root)) {
    console.error(`Unpacking the guest's kernel into ${root}…`);
    fs.mkdirSync(CACHE, { recursive: true });
    const work = fs.mkdtempSync(`${root}.`);
    try {
      const unpacked = join(work, 'unpacked');
      tool('dpkg-deb', ['-x', given || downloadKernel(work), unpacked]);
      if (!fs.existsSync(join(unpacked, 'lib'))) fs.symlinkSync('usr/lib', join(unpacked, 'lib'));
      tool('depmod', ['-b', unpacked, releaseIn(unpacked)]);
      fs.renameSync(unpacked, root);
    } catch (error) {
      if (!fs.existsSync(root)) throw error;
    } finally {
      fs.rmSync(work, { recursive: true, force: true });
    }
  }
  const release = releaseIn(root);
  return { root, release, image: join(root, `boot/vmlinuz-${release}`), modules: join(root, 'lib/modules') };
}

function staticBusybox() {
  const path = locate('busybox');
  if (fs.readFileSync(path).includes('/ld-linux'))
    throw new GuestError(`${path} needs shared libraries; run: sudo apt-get install busybox-static`);
  return path;
}

/** Builds it in `folder`, and returns its path. Each share is a 9p tag, a cache mode and a path. */
export function buildInitramfs(folder, { root, release }, shares) {
  const tree = join(folder, 'initramfs');
  for (const name of ['bin', 'modules']) fs.mkdirSync(join(tree, name), { recursive: true });
  fs.copyFileSync(staticBusybox(), join(tree, 'bin/busybox'));
  fs.writeFileSync(join(tree, 'init'), fs.readFileSync(here('init')), { mode: 0o755 });

  const plan = tool('modprobe', ['-d', root, '-S', release, '--show-depends', '-a', ...BOOT_MODULES]);
  for (const [index, path] of [...new Set(plan.match(/(?<=^insmod ).*\.ko\S*/gm))].entries())
    fs.copyFileSync(path, join(tree, 'modules', `${String(index).padStart(2, '0')}-${basename(path)}`));

  const mounts = shares.map(({ tag, cache, path }) => `share ${tag} cache=${cache} ${shellWord(`/guest${path}`)}`);
  const settings = [`node=${shellWord(process.execPath)}`, `agent=${shellWord(here('agent.js'))}`];
  fs.writeFileSync(join(tree, 'settings'), [...settings, 'mount_shares() { :', ...mounts, '}', ''].join('\n'));

  const archive = `${tree}.cpio`;
  const input = fs.readdirSync(tree, { recursive: true }).sort().join('\n');
  tool('cpio', ['--create', '--format=newc', '--quiet', '-O', archive], { cwd: tree, input });
  return archive;
}
