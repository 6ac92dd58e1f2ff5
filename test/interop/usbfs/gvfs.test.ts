/** GNOME's gvfs, which finds devices through udev. Its daemons run under `run --usbfs`, on a private session bus. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { launch, run } from '../../support/command.ts';
import { asUser, mtpsimCtl, mtpsimRun, userFolder } from '../usb/user.ts';

const PATIENCE = { timeout: 60_000 };

/** `gio` only talks to the daemons, so it needs no more than the bus's address. */
async function startDesktop(args: string[], home = userFolder()) {
  // gvfs's other volume monitors would report the machine's own disks and iPhones.
  const options = asUser(home, {
    DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${home}/absent`,
    USBMUXD_SOCKET_ADDRESS: `UNIX:${home}/absent`,
    GVFS_DISABLE_FUSE: '1',
  });
  const session = ['dbus-run-session', 'sh', '-c', 'echo "$MTPSIM_CONTROL $DBUS_SESSION_BUS_ADDRESS"; exec cat'];
  const { child, ended } = launch(...mtpsimRun('--usbfs', ...args, '--', ...session), options);
  // A signal would leave the bus running. The daemons end with the bus, and keep the output open until they do.
  onTestFinished(async () => {
    child.stdin.end();
    await ended;
  });
  const [line] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    ended.then(({ stderr }) => Promise.reject(new Error(`the session bus did not start: ${stderr}`))),
  ]);
  const [control, address] = line.split(' ');
  const inSession = { ...options, env: { ...options.env, MTPSIM_CONTROL: control, DBUS_SESSION_BUS_ADDRESS: address } };

  const outputOf = async (finished: ReturnType<typeof run>) => {
    const { status, stdout, stderr } = await finished;
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const gio = (...words: string[]) => outputOf(run('gio', words, inSession));
  return {
    gio,
    ctl: (action: string) => outputOf(run(...mtpsimCtl(action), inSession)),
    volumes: async () => (await gio('mount', '--list', '--detail')).match(/(?<=activation_root=).*/g) ?? [],
    monitor: () => launch('gio', ['mount', '--monitor'], inSession).output,
  };
}

const ROOT = 'mtp://MtpSim_Generic_MTP_Device_00000000000000000000000000000001/';

test('gvfs mounts the device, copies both ways and moves a file', async () => {
  const [download, upload] = [randomBytes(3_000_001), randomBytes(2_000_003)];
  const [store, home] = [userFolder({ 'down.bin': download, 'Music/': '' }), userFolder({ 'up.bin': upload })];
  const { gio } = await startDesktop(['--store', store], home);
  await gio('mount', ROOT);
  const storage = `${ROOT}Storage 1`;

  await gio('copy', `${storage}/down.bin`, 'down.bin');
  expect(readFileSync(join(home, 'down.bin')).equals(download)).toBe(true);
  await gio('copy', 'up.bin', storage);
  expect(readFileSync(join(store, 'up.bin')).equals(upload)).toBe(true);

  await gio('move', '--no-copy-fallback', `${storage}/up.bin`, `${storage}/Music`);
  expect(readdirSync(store)).not.toContain('up.bin');
  expect(readFileSync(join(store, 'Music/up.bin')).equals(upload)).toBe(true);
});

test('gvfs drops the volume and its mount at an unplug, and offers the volume again at a plug', async () => {
  const { gio, ctl, volumes, monitor } = await startDesktop(['--store', userFolder({ 'a.txt': 'a' })]);
  await gio('mount', ROOT);
  const events = monitor();
  const heard = (event: RegExp) => expect.poll(() => events.stdout, PATIENCE).toMatch(event);
  await heard(/Monitoring events/);

  await ctl('unplug');
  await heard(/Volume removed: +'Generic MTP Device'/);
  await heard(/Mount removed: +'mtp'/);
  expect(await volumes()).toEqual([]);

  await ctl('plug');
  await heard(/Volume added: +'Generic MTP Device'/);
  expect(await volumes()).toEqual([ROOT]);
  await gio('mount', ROOT);
  expect(await gio('list', `${ROOT}Storage 1`)).toBe('a.txt\n');
});

test.each(['iphone', 'canon-powershot'])('gvfs offers %s as a camera, not as an MTP device', async (profile) => {
  const { volumes } = await startDesktop(['--profile', profile]);
  expect(await volumes()).toEqual([expect.stringMatching(/^gphoto2:/)]);
});
