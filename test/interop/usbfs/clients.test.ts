/** Unchanged initiators under `--usbfs`. Each downloads a.bin and uploads b.bin. */
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { generatedBytes } from '../../../src/index.ts';
import { buildMtpRsClient } from '../../kernel/programs.js';
import { extending } from '../../profile/read.ts';
import { launch, run } from '../../support/command.ts';
import { ADB_FIRST } from '../../usb/host.ts';
import { asUser, attach, installed, mtpsimCtl, mtpsimRun, userFolder, withNode } from '../usb/user.ts';

const DOWNLOAD = Buffer.from(generatedBytes('download', 0, 3_000_001));
const UPLOAD = Buffer.from(generatedBytes('upload', 0, 2_000_003));
const IN_STORE = ['--folder', '/store_00010001'];
/** Debian's, which any user can run. */
const PYTHON = '/usr/bin/python3';

let mtpRs: string;
beforeAll(async () => {
  mtpRs = installed(await buildMtpRsClient());
}, 600_000);

const script = (name: string) => installed(join(import.meta.dirname, name));
const holds = (folder: string, name: string, content: Buffer) => readFileSync(join(folder, name)).equals(content);

async function start(...flags: string[]) {
  const store = userFolder({ 'a.bin': DOWNLOAD });
  const home = userFolder({ 'b.bin': UPLOAD, 'adb-first.xml': extending(ADB_FIRST, 'generic') });
  const device = await attach(['--usbfs', '--store', store, ...flags], home);
  /** It removes the copies, so that the test can make them again. */
  const expectCopies = () => {
    expect(holds(home, 'a.bin', DOWNLOAD), 'the download').toBe(true);
    expect(holds(store, 'b.bin', UPLOAD), 'the upload').toBe(true);
    for (const copy of [join(home, 'a.bin'), join(store, 'b.bin')]) rmSync(copy);
    expect(device.output.stderr).toBe('');
  };
  return { ...device, store, expectCopies };
}

const COPY_WITH = {
  'aft-mtp-cli': () => ['aft-mtp-cli', ['get a.bin', 'put b.bin']],
  gphoto2: () => ['gphoto2', [...IN_STORE, '--get-file', 'a.bin', '--upload-file', 'b.bin', '--force-overwrite']],
  'mtp-rs': () => [mtpRs, [], 'stream a.bin a.bin\nput b.bin b.bin\n'],
  "npm's usb": () => withNode(script('clients-usb.mjs')),
} satisfies Record<string, () => [program: string, words: string[], input?: string]>;

const CLIENTS = Object.keys(COPY_WITH) as (keyof typeof COPY_WITH)[];

test.each(CLIENTS)('%s copies both ways, and again at the new address after a restart', async (client) => {
  const { tool, ctl, expectCopies } = await start('--profile', 'android-adb');
  await tool(...COPY_WITH[client]());
  expectCopies();
  await ctl('restart');
  expect((await tool('lsusb')).match(/Device \d+/g)?.sort()).toEqual(['Device 001', 'Device 003']);
  await tool(...COPY_WITH[client]());
  expectCopies();
});

// aft-mtp-cli does not: it ignores the interface number in the Microsoft OS descriptor, and takes the first.
test.each(['mtp-rs', "npm's usb"] as const)('%s finds MTP behind ADB', async (client) => {
  const { tool, expectCopies } = await start('--profile', 'adb-first.xml');
  await tool(...COPY_WITH[client]());
  expectCopies();
});

test("libmtp copies both ways, and it and gphoto2 load the system's libusb", async () => {
  const { tool, attempt, expectCopies } = await start();
  for (const program of ['mtp-detect', 'gphoto2 --auto-detect']) {
    const { stderr } = await attempt('env', ['LD_DEBUG=libs', ...program.split(' ')]);
    const loaded = new Set(stderr.match(/(?<=calling init: ).*libusb-1.*/g));
    expect([...loaded], program).toEqual([expect.stringMatching(/^(\/usr)?\/lib\//)]);
  }
  const [id = ''] = /(?<=File ID: )\d+/.exec(await tool('mtp-files')) ?? [];
  await tool('mtp-getfile', [id, 'a.bin']);
  await tool('mtp-sendfile', ['b.bin', '/']);
  expectCopies();
});

test("python-gphoto2's wheel copies both ways with a libusb of its own", async () => {
  const { tool, home, expectCopies } = await start();
  const install = ['install', '--only-binary', ':all:', '--no-compile', '--target', home, 'gphoto2==2.6.4'];
  const { status, stderr } = await run(PYTHON, ['-m', 'pip', ...install]);
  expect(status, stderr).toBe(0);
  const loaded = await tool('env', [`PYTHONPATH=${home}`, PYTHON, script('clients-gphoto2.py')]);
  expect(loaded).toMatch(/^\S+\/gphoto2\.libs\/libusb-\S+\n$/);
  expectCopies();
});

test('two programs copy at once, each with its own device', async () => {
  const second = userFolder({ 'c.bin': UPLOAD });
  const ini = `[Store0]\nRoot Path=${second}\n[USBTransport]\nReportPTPClassDescriptor=1`;
  const { tool, ctl, home, expectCopies } = await start(
    ...['--add-device', join(userFolder({ 'second.ini': ini }), 'second.ini'), '--fault', 'GetObject hang at=1MiB'],
  );
  const first = tool(...COPY_WITH['mtp-rs']());
  await ctl('wait', 'GetObject', 'started=1', 'timeout=60s');
  await tool('gphoto2', ['--port', 'usb:001,003', ...IN_STORE, '--get-file', 'c.bin', '--upload-file', 'b.bin']);
  expect([holds(home, 'c.bin', UPLOAD), holds(second, 'b.bin', UPLOAD)]).toEqual([true, true]);
  await ctl('clear');
  await first;
  expectCopies();
});

test.each([
  ['aft-mtp-cli', 'GetObject', 'error: device was disconnected'],
  ['aft-mtp-cli', 'SendObject', 'error: device was disconnected'],
  ['gphoto2', 'GetPartialObject', 'PTP I/O Error'],
  ['gphoto2', 'SendObject', 'PTP I/O Error'],
  ['mtp-rs', 'GetObject', 'error device disconnected'],
  ['mtp-rs', 'SendObject', 'error device disconnected'],
] as const)('%s reports an unplug amid %s, and copies once the device is back', async (client, operation, message) => {
  const { attempt, tool, ctl, store, expectCopies } = await start(
    '--fault',
    `${operation} disconnect at=500KiB times=1`,
  );
  const { stdout, stderr } = await attempt(...COPY_WITH[client]());
  expect(stdout + stderr).toContain(message);
  await ctl('plug');
  expect(readdirSync(store)).toEqual(['a.bin']);
  await tool(...COPY_WITH[client]());
  expectCopies();
});

test("mtp-rs meets each failure on the host's side", async () => {
  const { attempt, tool, ctl, expectCopies } = await start();
  for (const [failure, error] of [
    ['permission-denied', 'PermissionDenied'],
    ['interface-busy', 'ExclusiveAccess'],
    ['kernel-driver', 'ExclusiveAccess'],
  ] as const) {
    await ctl('host-failure', failure);
    expect(await attempt(mtpRs), failure).toMatchObject({ status: 1, stderr: `Error: ${error}\n` });
  }
  await ctl('host-failure', 'none');
  await tool(...COPY_WITH['mtp-rs']());
  expectCopies();
});

test('mtp-rs is told when the device leaves and arrives, and opens it anew', async () => {
  const [store, home] = [userFolder({ 'a.txt': 'text' }), userFolder()];
  const control = ['--control-path', join(home, 'control')];
  const { output } = launch(...mtpsimRun('--usbfs', '--store', store, ...control, '--', mtpRs, 'watch'), asUser(home));
  let expected = '';
  const expectLine = (line: string) => {
    expected += `${line}\n`;
    return vi.waitFor(() => expect(output).toEqual({ stdout: expected, stderr: '' }), 20_000);
  };
  const ctl = async (...words: string[]) =>
    expect(await run(...mtpsimCtl(...control, ...words), asUser(home))).toMatchObject({ status: 0 });

  await expectLine('arrived a.txt:4');
  await ctl('unplug');
  await expectLine('left');
  await ctl('add', 'b.txt', 'text=new');
  await ctl('plug');
  await expectLine('arrived a.txt:4 b.txt:3');
});
