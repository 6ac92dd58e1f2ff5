// The clients that the kernel tests, the usbfs tests and the benchmark build, into a cache outside the checkout.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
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

const CRATE_FILES = ['Cargo.toml', 'Cargo.lock', 'src/main.rs'];

/** Copies the crate to a folder that is named after its content. Cargo would rebuild it for each checkout's path. */
function cachedCrate() {
  const hash = createHash('sha256');
  for (const file of CRATE_FILES) hash.update(readFileSync(join(HERE, 'mtp-rs', file)));
  const crate = join(CACHE, `mtp-rs-client-${hash.digest('hex').slice(0, 16)}`);
  if (existsSync(crate)) return crate;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${crate}-`);
  for (const file of CRATE_FILES) cpSync(join(HERE, 'mtp-rs', file), join(draft, file));
  try {
    renameSync(draft, crate);
  } catch (error) {
    rmSync(draft, { recursive: true });
    if (!existsSync(crate)) throw error;
  }
  return crate;
}

/** Suites that run at the same time share one build: cargo's lock makes the second wait for the first. */
export async function buildMtpRsClient() {
  const crate = cachedCrate();
  const args = [
    'build',
    '--locked',
    '--manifest-path',
    join(crate, 'Cargo.toml'),
    '--target-dir',
    join(crate, 'target'),
  ];
  await build('cargo', args, 'it needs Rust 1.91 or later, which rustup installs');
  return join(crate, 'target/debug/mtp-rs-client');
}
