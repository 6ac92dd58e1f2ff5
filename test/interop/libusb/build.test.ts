import { chmodSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { EnvironmentError } from '../../../src/common/errors.ts';
import { buildLibusb } from '../../../src/transport/usb/native/libusb-build.ts';
import { run } from '../../support/command.ts';
import { folder } from '../../support/folders.ts';
import { mockServer } from './mock-server.ts';

const SINCE_1_0_26 = `init_context get_max_alt_packet_size get_platform_descriptor free_platform_descriptor
  get_interface_association_descriptors get_active_interface_association_descriptors
  free_interface_association_descriptors get_ssplus_usb_device_capability_descriptor
  free_ssplus_usb_device_capability_descriptor get_device_string get_config_string get_interface_string get_session_data
  endpoint_supports_raw_io endpoint_set_raw_io get_max_raw_io_transfer_size`.split(/\s+/);

/** Stands in for the compiler where only the cache is under test. It writes its output in two steps. */
const QUICK_COMPILER = '#!/bin/sh\nfor output; do :; done\necho half > "$output"\n/bin/echo whole >> "$output"\n';

let root: string;
beforeEach(() => {
  root = folder({ 'quick-cc': QUICK_COMPILER, 'tmp/': '', file: '' });
  chmodSync(join(root, 'quick-cc'), 0o755);
  vi.stubEnv('XDG_CACHE_HOME', join(root, 'cache'));
  vi.stubEnv('TMPDIR', join(root, 'tmp'));
});
afterEach(() => void vi.unstubAllEnvs());

async function exportsOf(library: string) {
  const { stdout } = await run('nm', ['--dynamic', '--defined-only', '--format=just-symbols', library]);
  return stdout.trim().split('\n');
}

test("exports all that the system's libusb and later releases do, and nothing else, and lsusb reads a device with it", async () => {
  const library = await buildLibusb();
  const system = await exportsOf((await run('cc', ['-print-file-name=libusb-1.0.so'])).stdout.trim());
  const expected = new Set([...system, ...SINCE_1_0_26.map((name) => `libusb_${name}`)]);
  expect(new Set(await exportsOf(join(library, 'libusb-1.0.so.0')))).toEqual(expected);

  const env = { ...process.env, LD_LIBRARY_PATH: library, MTPSIM_USBIP: (await mockServer()).address };
  const { stdout } = await run('lsusb', ['-v'], { env });
  expect(stdout).toContain('Bus 003 Device 007: ID 1209:0001');
  expect(stdout).toMatch(/bEndpointAddress +0x83 +EP 3 IN/);
});

test('gives twenty builds at once the same whole folder, and leaves no draft', async () => {
  vi.stubEnv('CC', join(root, 'quick-cc'));
  const build = async () => {
    const built = await buildLibusb();
    expect(statSync(join(built, 'libusb-1.0.so')).size).toBe('half\nwhole\n'.length);
    return built;
  };
  const [only, ...others] = new Set(await Promise.all(Array.from({ length: 20 }, build)));
  expect(others).toEqual([]);
  expect(readdirSync(only).sort()).toEqual(['libusb-1.0.so', 'libusb-1.0.so.0']);
  expect(readdirSync(dirname(only))).toHaveLength(1);
});

test('needs no compiler the second time, unless the flags differ', async () => {
  vi.stubEnv('CC', join(root, 'quick-cc'));
  const first = await buildLibusb();
  vi.stubEnv('CC', join(root, 'absent'));
  expect(await buildLibusb()).toBe(first);
  await expect(buildLibusb({ flags: ['-g'] })).rejects.toThrow(EnvironmentError);
});

test.each(['file/cache', 'with:colon'])('builds in a private temporary folder when the cache is %s', async (cache) => {
  vi.stubEnv('CC', join(root, 'quick-cc'));
  vi.stubEnv('XDG_CACHE_HOME', join(root, cache));
  const parent = dirname(await buildLibusb());
  expect(dirname(parent)).toBe(join(root, 'tmp'));
  expect(statSync(parent).mode & 0o777).toBe(0o700);
});

test('refuses a temporary folder that others can write to', async () => {
  vi.stubEnv('XDG_CACHE_HOME', join(root, 'file'));
  const planted = join(root, 'tmp', `mtpsim-cache-${process.geteuid!()}`);
  mkdirSync(planted);
  chmodSync(planted, 0o777);
  await expect(buildLibusb()).rejects.toThrow(/it is not private.*Set XDG_CACHE_HOME/);
});

test.each([
  ['there is no compiler', { CC: '', PATH: '/nonexistent' }, /"cc" cannot be run: it does not exist/],
  ['there are no headers', { CC: 'cc -nostdinc' }, /"cc" lacks the C library's headers/],
])('says what to install when %s', async (_, variables, cause) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const error = await buildLibusb().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(EnvironmentError);
  expect(error.message).toMatch(cause);
  expect(error.message).toMatch(/Install gcc and libc6-dev.*PTP\/IP works without/);
  expect(readdirSync(join(root, 'cache', 'mtpsim'))).toEqual([]);
});
