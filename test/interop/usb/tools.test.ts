import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { generatedBytes } from '../../../src/index.ts';
import { launch, run } from '../../support/command.ts';
import { folder } from '../../support/folders.ts';
import { asUser, attach, userFolder } from './user.ts';

const STORE = '/store_00010001';
const FILES = Object.fromEntries(
  [0, 1, 499, 500, 501, 512, 1012, 65_536, 3_000_001].map((size) => [
    `${size}.bin`,
    generatedBytes(`${size}`, 0, size),
  ]),
);

test.each(['generic', 'android-phone', 'media-player', 'camera', 'windows7-phone'])(
  'gphoto2 uploads, downloads and deletes over USB on %s',
  async (profile) => {
    const [root, source] = [userFolder(), userFolder(FILES)];
    const { tool, home, output } = await attach(['--profile', profile, '--store', root]);
    const inNew = ['--folder', `${STORE}/New`];
    await tool('gphoto2', ['--folder', STORE, '--mkdir', 'New']);
    // libgphoto2 2.5.30 gives up on an empty file before it has sent the data phase.
    const [empty, ...uploads] = Object.keys(FILES);
    writeFileSync(join(root, 'New', empty!), '');
    await tool('gphoto2', [...inNew, ...uploads.flatMap((name) => ['--upload-file', join(source, name)])]);
    await tool('gphoto2', [...inNew, '--get-all-files']);
    for (const [name, content] of Object.entries(FILES)) {
      expect(readFileSync(join(root, 'New', name)).equals(content), `uploaded ${name}`).toBe(true);
      expect(readFileSync(join(home, name)).equals(content), `downloaded ${name}`).toBe(true);
    }
    await tool('gphoto2', [...inNew, '--delete-all-files']);
    expect(readdirSync(join(root, 'New'))).toEqual([]);
    expect(output.stderr).toBe('');
  },
);

test('mtp-detect reads a device with services, and sees only its ordinary storage', async () => {
  const { tool, output } = await attach(['--profile', 'windows7-phone']);
  const dump = await tool('mtp-detect');
  expect(dump).toContain('microsoft.com/DeviceServices: 1.0');
  expect(dump).toMatch(/^ +930a: /m);
  expect(dump).toMatch(/^ +0xd301: /m);
  expect([dump.match(/StorageID: \w+/g), output.stderr]).toEqual([['StorageID: 0x00010001'], '']);
});

test('gphoto2 captures an image over USB', async () => {
  const root = userFolder();
  const { tool, home } = await attach(['--profile', 'camera', '--store', root]);
  await tool('gphoto2', ['--capture-image-and-download', '--keep', '--filename', 'shot.jpg']);
  expect(readFileSync(join(home, 'shot.jpg')).equals(readFileSync(join(root, 'DCIM/100MTPSM/IMG_0001.JPG')))).toBe(
    true,
  );
});

test.each([
  ['full', '0x0040', /bcdUSB +[12]\./],
  ['high', '0x0200', /Device Qualifier/],
  ['super', '0x0400', /SuperSpeed USB Device Capability/],
])('lsusb -v reads the descriptors at %s speed', async (speed, packetSize, mark) => {
  const { attempt } = await attach(['--profile', 'android-phone', '--usb-speed', speed]);
  const { status, stdout, stderr } = await attempt('lsusb', ['-v']);
  expect(status).toBe(0);
  // It says this where udev's list of names is not installed.
  expect(stderr.replace('unable to initialize usb spec', '')).toBe('');
  expect(stdout.match(/(?<=: ID )\S+/g)).toEqual(['18d1:4ee1']);
  expect(stdout).toMatch(/bInterfaceClass +6 .*iInterface +\d+ MTP\n/s);
  expect(stdout.match(/(?<=wMaxPacketSize +)0x\w+/g)).toEqual([packetSize, packetSize, '0x001c']);
  expect(stdout).toMatch(mark);
});

/** Where a container keeps /dev/fuse for root alone, root mounts. */
async function asFuseUser(home: string) {
  for (const user of [asUser(home), { cwd: home, env: asUser(home, { XDG_CACHE_HOME: folder() }).env }])
    if ((await run('sh', ['-c', 'test -c /dev/fuse && exec 3<>/dev/fuse'], user)).status === 0) return user;
  throw new Error('this test needs /dev/fuse; give a container --device /dev/fuse --cap-add SYS_ADMIN');
}

test.each(['android-phone', 'media-player'])('jmtpfs mounts %s for cp -r and diff -r', async (profile) => {
  const source = userFolder({ ...FILES, 'Grüße 你好/deep/er.txt': 'hello', 'empty/': '' });
  const [root, home, mount] = [userFolder(), userFolder(), userFolder()];
  const user = await asFuseUser(home);
  const { tool, env } = await attach(['--profile', profile, '--store', root], home, user);

  async function whileMounted(use: (storage: string) => Promise<unknown>) {
    const { output, ended } = launch('jmtpfs', ['-f', mount], { ...user, env });
    onTestFinished(() => void spawnSync('fusermount', ['-uqz', mount]));
    await Promise.race([
      expect.poll(() => readFileSync('/proc/self/mounts', 'utf8'), { timeout: 60_000 }).toContain(mount),
      ended.then(() => Promise.reject(new Error(`jmtpfs could not mount with FUSE: ${output.stderr}`))),
    ]);
    await use(join(mount, (await tool('ls', [mount])).trim()));
    await tool('fusermount', ['-u', mount]);
    await ended;
  }
  await whileMounted((storage) => tool('cp', ['-r', source, join(storage, 'tree')]));
  await tool('diff', ['-r', source, join(root, 'tree')]);
  // Mounted afresh, so that nothing comes from jmtpfs's cache.
  await whileMounted(async (storage) => {
    await tool('diff', ['-r', source, join(storage, 'tree')]);
    await tool('rm', ['-r', join(storage, 'tree')]);
  });
  expect(readdirSync(root)).toEqual([]);
});
