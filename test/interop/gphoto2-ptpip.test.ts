import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { generatedBytes } from '../../src/index.ts';
import { launch, MTPSIM, PROJECT, run } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const STORE = '/store_00010001';
const PHOTO = readFileSync(`${PROJECT}stores/sample/DCIM/100MTPSM/IMG_0001.JPG`);
/** gphoto2 uploads in pieces of 64 KiB. */
const SIZES = [0, 1, 65_535, 65_536, 65_537, 131_072, 3_000_001];

const inHome = (home: string) => ({ cwd: home, env: { PATH: process.env.PATH, HOME: home, LC_ALL: 'C.UTF-8' } });

async function reach(options: Parameters<typeof start>[0], home = folder()) {
  const { device, warnings } = await start({ transport: 'ptpip', ...options });
  const { host, port } = device.ptpip!;
  const attempt = (...args: string[]) =>
    run('gphoto2', ['--camera', 'PTP/IP Camera', '--port', `ptpip:${host}:${port}:${port}`, ...args], inHome(home));
  const gphoto2 = async (...args: string[]) => {
    const { status, stdout, stderr } = await attempt(...args);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout;
  };
  return { gphoto2, attempt, home, warnings };
}

test('the command that mtpsim prints lists the sample content', async () => {
  const { output } = launch(process.execPath, [MTPSIM, '--port', '0'], { cwd: folder() });
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toMatch(/^\s*gphoto2 .*\n/m);
  const { status, stdout } = await run('sh', ['-c', /^\s*(gphoto2 .*)/m.exec(output.stdout)![1]], inHome(folder()));
  expect(status).toBe(0);
  for (const name of ['IMG_0001.JPG', '01 Concert A.mp3', 'Grüße 你好.txt']) expect(stdout).toContain(name);
});

describe.each(['generic', 'android-phone', 'media-player', 'camera'])('on the %s profile, gphoto2', (profile) => {
  test('makes a folder, uploads, lists, downloads and deletes', async () => {
    const files = Object.fromEntries(
      SIZES.map((size) => [`${size}.bin`, Buffer.from(generatedBytes(`${size}`, 0, size))]),
    );
    const [root, source] = [folder(), folder(files)];
    const { gphoto2, home, warnings } = await reach({ profile, stores: [root] });
    const inNew = ['--folder', `${STORE}/New`];

    await gphoto2('--folder', STORE, '--mkdir', 'New');
    await gphoto2(...inNew, ...Object.keys(files).flatMap((name) => ['--upload-file', join(source, name)]));
    const listing = await gphoto2(...inNew, '--list-files');
    await gphoto2(...inNew, '--get-all-files');
    for (const [name, content] of Object.entries(files)) {
      expect(listing).toContain(` ${name} `);
      expect(readFileSync(join(root, 'New', name)).equals(content), `uploaded ${name}`).toBe(true);
      expect(readFileSync(join(home, name)).equals(content), `downloaded ${name}`).toBe(true);
    }

    await gphoto2(...inNew, '--delete-file', '1.bin');
    expect(readdirSync(join(root, 'New')).sort()).toEqual(
      Object.keys(files)
        .filter((name) => name !== '1.bin')
        .sort(),
    );
    await gphoto2(...inNew, '--delete-all-files');
    await gphoto2('--folder', STORE, '--rmdir', 'New');
    expect(readdirSync(root)).toEqual([]);
    expect(warnings).toEqual([]);
  });

  test("gets the thumbnail from a photo's EXIF data", async () => {
    const { gphoto2, home } = await reach({ profile, stores: [folder({ 'a.jpg': PHOTO })] });
    await gphoto2('--get-thumbnail', '1');
    const begin = PHOTO.indexOf('ffd8', 2, 'hex');
    expect(readFileSync(join(home, 'thumb_a.jpg'))).toEqual(
      PHOTO.subarray(begin, PHOTO.indexOf('ffd9', begin, 'hex') + 2),
    );
  });

  test('sets a property that the next connection reads', async () => {
    const { gphoto2 } = await reach({ profile });
    await gphoto2('--set-config', '/main/other/d402=Zoë');
    expect(await gphoto2('--get-config', '/main/other/d402')).toContain('Current: Zoë\n');
  });
});

test.each(['generic', 'camera'])('gphoto2 captures and downloads an image on the %s profile', async (profile) => {
  const root = folder();
  const { gphoto2, home } = await reach({ profile, stores: [root] });
  await gphoto2('--capture-image-and-download', '--keep', '--filename', 'shot.jpg');
  const shot = readFileSync(join(home, 'shot.jpg'));
  expect(shot.toString('hex', 0, 2)).toBe('ffd8');
  expect(shot.equals(readFileSync(join(root, 'DCIM/100MTPSM/IMG_0001.JPG')))).toBe(true);
});

test.each(['android-phone', 'media-player'])('gphoto2 sees that the %s profile cannot capture', async (profile) => {
  expect((await (await reach({ profile })).attempt('--capture-image')).stderr).toContain('does not support');
});

test('gphoto2 is refused until the key from the warning is in [NetworkAssociation]', async () => {
  const config = (line: string) =>
    join(folder({ 'a.ini': `[NetworkAssociation]\nAuthenticateInitiator=1\n${line}` }), 'a.ini');
  const refused = await reach({ config: config('') });
  expect((await refused.attempt('--list-files')).status).not.toBe(0);
  const [key] = /\{.*\}=1/.exec(refused.warnings[0])!;

  const { gphoto2 } = await reach({ config: config(key), files: { 'a.txt': 'hello' } }, refused.home);
  expect(await gphoto2('--list-files')).toContain('a.txt');
});
