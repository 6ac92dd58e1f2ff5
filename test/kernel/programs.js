// The clients that the kernel tests and the benchmark build, into a cache outside the checkout.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { CACHE } from '../../scripts/guest/image.js';

const HERE = fileURLToPath(new URL('.', import.meta.url));
/** One for each checkout, so that a run never starts what another has built. */
const BUILDS = join(CACHE, 'kernel-tests', createHash('sha256').update(HERE).digest('hex').slice(0, 16));

async function build(program, args, advice) {
  mkdirSync(BUILDS, { recursive: true });
  await promisify(execFile)(program, args, { cwd: HERE }).catch((error) => {
    throw new Error(`${error.stderr || error.message}\ncannot build a test client with ${program}; ${advice}`);
  });
}

async function buildC(name, library, debianPackage) {
  const path = join(BUILDS, name);
  const advice = `run: sudo apt-get install gcc libc6-dev ${debianPackage}`;
  await build('cc', ['-O2', '-Wall', '-o', path, `${name}.c`, `-l${library}`], advice);
  return path;
}

export const buildLibmtpClient = () => buildC('libmtp-client', 'mtp', 'libmtp-dev');
export const buildRawClient = () => buildC('raw-client', 'usb-1.0', 'libusb-1.0-0-dev');

export async function buildMtpRsClient() {
  const args = ['build', '--locked', '--manifest-path', 'mtp-rs/Cargo.toml', '--target-dir', BUILDS];
  await build('cargo', args, 'it needs Rust 1.91 or later, which rustup installs');
  return join(BUILDS, 'debug/mtp-rs-client');
}
