// Boots the guest under QEMU, and offers its agent on a Unix socket to any number of processes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buildInitramfs, GuestError, requirePrograms, unpackedKernel } from './image.js';

const BOOT_TIMEOUT_MS = 300_000;
const KEPT_LOG_LENGTH = 16_384;
const PACKAGES = {
  'qemu-system-x86_64': 'qemu-system-x86',
  busybox: 'busybox-static',
  cpio: 'cpio',
  depmod: 'kmod',
  'dpkg-deb': 'dpkg',
};

/**
 * Emulated even where /dev/kvm opens, since inside another virtual machine a guest may hang under it. The processor is
 * an old one, as QEMU is slow at the newer instructions.
 */
const PROCESSORS = {
  /** While it is busy its clock counts instructions, so a program's time-outs do not depend on this machine's load. */
  counted: '-accel tcg -cpu Nehalem -icount shift=0',
  /** It skips its waits too, so it repeats itself closely. Only for work that never waits for this machine. */
  simulated: '-accel tcg -cpu Nehalem -icount shift=0,sleep=off',
  real: '-accel tcg,thread=multi -cpu Nehalem -smp 2',
};

/** Without random addresses, QEMU can reuse its translation of a program for the next run of it. */
const FASTER = 'norandmaps mitigations=off init_on_alloc=0 no_timer_check tsc=reliable';

function qemuArguments(kernel, initramfs, shares, clock) {
  const exported = [
    { tag: 'host', path: '/', isReadOnly: true },
    { tag: 'modules', path: kernel.modules, isReadOnly: true },
    ...shares,
  ];
  return [
    ...`${PROCESSORS[clock]} -m 2G -nodefaults -nic none -display none -no-reboot -serial stdio`.split(' '),
    ...'-chardev socket,id=agent,fd=3 -device virtio-serial -device virtserialport,chardev=agent'.split(' '),
    ...['-kernel', kernel.image, '-initrd', initramfs],
    ...['-append', `console=ttyS0 quiet panic=-1 ${FASTER}`],
    ...exported.flatMap(({ tag, path, isReadOnly }) => [
      '-virtfs',
      `local,path=${path.replaceAll(',', ',,')},mount_tag=${tag},security_model=none,multidevs=remap` +
        (isReadOnly ? ',readonly=on' : ''),
    ]),
  ];
}

/** Messages carry their program's ID, so every client may hear all of them. */
async function relay(agent, lines, path) {
  const clients = new Set();
  lines.on('line', (line) => {
    for (const client of clients) client.write(`${line}\n`);
  });
  const server = createServer((client) => {
    clients.add(client.on('close', () => clients.delete(client)));
    createInterface(client)
      .on('line', (line) => agent.write(`${line}\n`))
      .on('error', () => client.destroy());
  });
  agent.on('close', () => {
    server.close();
    for (const client of clients) client.destroy();
  });
  await once(server.listen(path), 'listening');
}

/**
 * The guest sees all of this machine's files, and its changes to them are thrown away, except in the folders of
 * `writable` (cached: the host must leave them alone meanwhile) and `shared` (slower: both sides may write).
 * Gives the `socket` for `connectGuest`, the end of the kernel's `log()`, and `stop()`.
 */
export async function bootGuest({ writable = [], shared = [], clock = 'counted' } = {}) {
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new GuestError("the guest runs this machine's own programs, so it needs Linux on x86-64");
  requirePrograms(PACKAGES);
  const kernel = unpackedKernel();
  const shares = [...writable, ...shared].map((path, index) => ({
    tag: `share${index}`,
    cache: index < writable.length ? 'loose' : 'none',
    path: realpathSync(path),
  }));
  if (shares.some(({ path }) => path === '/'))
    throw new GuestError('the guest cannot write to /; use a folder below it');

  const folder = mkdtempSync(join(tmpdir(), 'mtpsim-guest-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  const initramfs = buildInitramfs(folder, kernel, shares);
  // Detached, so that Ctrl-C reaches it only through us. If we are killed, it ends as its agent's port closes.
  const qemu = spawn('qemu-system-x86_64', qemuArguments(kernel, initramfs, shares, clock), {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    detached: true,
  });
  process.once('exit', () => qemu.kill('SIGKILL'));
  let log = '';
  for (const stream of [qemu.stdout, qemu.stderr])
    stream.on('data', (text) => (log = (log + text).slice(-KEPT_LOG_LENGTH)));
  const ended = once(qemu, 'close').finally(remove);
  const stop = async () => {
    qemu.kill('SIGKILL');
    await ended;
  };

  const agent = qemu.stdio[3];
  const lines = createInterface(agent).on('error', () => agent.destroy());
  const timer = setTimeout(stop, BOOT_TIMEOUT_MS);
  const isUp = await Promise.race([once(lines, 'line').then(Boolean), ended.then(() => false)]);
  clearTimeout(timer);
  if (!isUp) throw new GuestError(`the guest did not boot:\n${log}`);
  const socket = join(folder, 'agent');
  await relay(agent, lines, socket);
  return { socket, log: () => log, stop };
}
