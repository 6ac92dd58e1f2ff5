// npm run guest -- COMMAND…: runs a command as root in a Linux that has USB. See docs/kernel-tests.md.
import { constants } from 'node:os';
import { bootGuest } from './boot.js';
import { connectGuest } from './client.js';
import { GuestError } from './image.js';

const USAGE = `Usage: npm run guest -- COMMAND [ARGUMENT…]

Runs COMMAND as root in Debian's kernel under QEMU, with dummy_hcd, FunctionFS and vhci-hcd loaded and no network.
It sees this machine's files. Only what it writes below the current folder is kept.`;

async function runInGuest(program, args) {
  const cwd = process.cwd();
  const machine = await bootGuest({ writable: [cwd] });
  try {
    const guest = await connectGuest(machine.socket);
    const { PATH, TMPDIR, XDG_RUNTIME_DIR, ...env } = process.env;
    const child = guest.spawn(program, args, { cwd, env });
    process.stdin.pipe(child.stdin);
    child.stdout.pipe(process.stdout);
    child.stderr.pipe(process.stderr);
    // A second signal is not caught, and ends the guest.
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => child.kill(signal));
    const { status, signal } = await child.ended;
    await guest.sh('sync');
    return status ?? 128 + constants.signals[signal];
  } catch (error) {
    process.stderr.write(machine.log());
    throw error;
  } finally {
    process.stdin.destroy();
    await machine.stop();
  }
}

const [program, ...args] = process.argv.slice(process.argv[2] === '--' ? 3 : 2);
if (program === undefined || program.startsWith('-')) {
  console.error(USAGE);
  process.exitCode = program === '--help' ? 0 : 2;
} else {
  process.exitCode = await runInGuest(program, args).catch((error) => {
    console.error(error instanceof GuestError ? `guest: ${error.message}` : error);
    return 125;
  });
}
