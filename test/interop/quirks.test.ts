import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { extending } from '../profile/read.ts';
import { mtpsim, PROJECT, run } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const CONTENT = 'x'.repeat(1012);

/** Runs a shell line under `mtpsim run`, against a phone with only these quirks, and one file whose handle is 1. */
async function under(quirks: string, script: string, parent = 'android-phone') {
  const profile = `<DeviceProfile version="1" extends="${parent}"><Quirks/></DeviceProfile>`;
  const cwd = folder({ 'store/a.txt': CONTENT, 'up.txt': 'hello', 'it.xml': profile });
  const options = ['--profile', 'it.xml', '--store', 'store', ...(quirks ? ['--quirk', quirks] : [])];
  const env = { ...process.env, HOME: cwd, LC_ALL: 'C' };
  const { stdout } = await mtpsim(['run', ...options, '--', 'sh', '-c', `exec 2>&1; ${script}`], { cwd, env });
  return { output: stdout, read: (path: string) => readFileSync(join(cwd, path), 'utf8') };
}

test('gphoto2 takes its three workarounds, which it does not need otherwise, and the importer names them', async () => {
  const quirks = ['duplicate-names', 'objectinfo-64bit-size', 'placeholder-storage-id'];
  const workarounds = [/Duplicate \w+ 'a.txt'/, /objectsize 64bit detected/, /Initial ptp event 0x4005/];
  const script = 'gphoto2 --debug --summary --list-files';
  const [plain, quirky] = [
    (await under('', script, 'iphone')).output,
    (await under(quirks.join(), script, 'iphone')).output,
  ];
  for (const workaround of workarounds)
    expect([workaround.test(plain), workaround.test(quirky)]).toEqual([false, true]);
  expect(quirky.match(/^#\d+ +\S+/gm)).toEqual(['#1     a.txt']);

  const { stdout } = await mtpsim(['import'], { input: quirky });
  expect(stdout.match(/(?<=signs of the quirk )[\w-]+/g)).toEqual(quirks);
  expect(stdout).not.toMatch(/^ *<Quirks/m);
});

test('libmtp splits its headers for a device that splits its own, and otherwise cannot upload', async () => {
  const script = 'mtp-sendfile up.txt /';
  expect((await under('needs-split-header,split-header-in', script)).read('store/up.txt')).toBe('hello');
  expect((await under('needs-split-header', script)).output).toContain('Could not send object info');
});

test('libmtp finds no files where the root cannot be listed', async () => {
  const { output } = await under('root-listing-refused', 'mtp-files');
  expect(output).toContain('could not get object handles');
  expect(output).not.toContain('a.txt');
});

test('libmtp works once on a device that dies when its session is closed', async () => {
  const { output } = await under('dead-after-close', 'mtp-files; mtp-files');
  expect(output).toMatch(/Filename: a.txt.*Could not open session/s);
});

test('libmtp takes the pad byte for content', async () => {
  expect((await under('pad-byte-for-zlp', 'mtp-getfile 1 down.txt')).read('down.txt')).toBe(`${CONTENT}\0`);
});

test.each([
  ['creative-zen', 'ZEN X-Fi'],
  ['garmin-forerunner', 'Forerunner 955 Solar'],
  ['gopro-hero', 'HERO10 BLACK'],
  ['iriver-clix', 'iriver clix'],
  ['pixel', 'Pixel 9 Pro XL'],
  ['samsung-galaxy', 'Galaxy'],
  ['sansa-clip', 'Sansa Clip 2GB'],
  ['sony-walkman', 'WALKMAN NWZ-E354'],
  ['zune-hd', 'Zune'],
])('%s answers mtp-detect, and libmtp lists its file', async (profile, model) => {
  const { device } = await start({ profile, files: { 'a.mp3': '' } });
  const env = { ...process.env, ...(await device.environment()) };
  const { stdout } = await run('sh', ['-c', 'mtp-detect && mtp-files'], { env });
  expect(stdout).toMatch(new RegExp(`Model: [^\\n]*${model}\\n.*StorageID: 0x.*\\nOK\\..*Filename: a.mp3`, 's'));
});

test.each([
  ['canon-powershot', 'Canon PowerShot A2500'],
  ['iphone', 'Apple iPhone'],
  ['nikon-coolpix', 'COOLPIX P2'],
])('%s answers gphoto2, which lists its picture', async (profile, model) => {
  const { device } = await start({ profile, files: { 'DCIM/a.jpg': '' } });
  const env = { ...process.env, ...(await device.environment()), HOME: folder(), LC_ALL: 'C' };
  const { status, stdout } = await run('gphoto2', ['--summary', '--list-files'], { env });
  expect(stdout).toMatch(new RegExp(`Model: ${model}.*#1 +a.jpg`, 's'));
  expect(status).toBe(0);
});

test('gphoto2 uploads to samsung-galaxy with the 64-bit size that it has seen, and is not blamed', async () => {
  const { device } = await start({ profile: 'samsung-galaxy', files: { 'A/a.txt': 'a' }, strict: true });
  const cwd = folder({ 'up.txt': 'hello' });
  const env = { ...process.env, ...(await device.environment()), HOME: cwd, LC_ALL: 'C' };
  const upload = ['--list-files', '--folder', '/store_00010001/A', '--upload-file', 'up.txt'];
  expect((await run('gphoto2', upload, { cwd, env })).status).toBe(0);
  expect(await device.ls('A')).toMatchObject([{ path: 'A/a.txt' }, { path: 'A/up.txt', size: 5 }]);
  expect(device.transactions.find(({ operation }) => operation === 'SendObjectInfo')).toMatchObject({
    path: 'A/up.txt',
    injected: ['objectinfo-64bit-size'],
  });
  expect((await device.findings()).filter(({ operation }) => operation?.startsWith('SendObject'))).toEqual([]);
});

test('libmtp and gphoto2 see an override, a leftover and a fault for one size', async () => {
  const { device } = await start({
    profile: 'android-phone',
    files: { 'A/a.txt': 'a', 'b.txt': 'bb', 'c.txt': 'ccc' },
    faults: [
      '* override=ParentObject:77 path=b.txt',
      'GetObject respond=GeneralError size=3',
      'SendObject leave=partial',
      'SendObject respond=GeneralError at=2 size=5',
    ],
  });
  const cwd = folder({ 'up.txt': 'hello' });
  const env = { ...process.env, ...(await device.environment()), HOME: cwd, LC_ALL: 'C' };
  const sh = (script: string) => run('sh', ['-c', `exec 2>&1; ${script}`], { cwd, env });
  expect((await sh('gphoto2 --folder /store_00010001/A --upload-file up.txt')).status).toBe(1);
  const { stdout } = await sh('mtp-files; mtp-getfile 2 b; mtp-getfile 3 c');
  expect(stdout).toMatch(/Filename: up.txt\s+File size 2 /);
  expect(stdout).toMatch(/Filename: b.txt\s+File size.*\s+Parent ID: 77/);
  expect(readFileSync(join(cwd, 'b'), 'utf8')).toBe('bb');
  expect(stdout.match(/Error getting file/g)).toHaveLength(1);
});

test.each([
  ['', /no file in folder '\/store_feedface'/],
  ['placeholder-storage-id', /100APPLE'.*#1 +IMG_0001.JPG .* 640x480 +image\/jpeg/s],
])('over PTP/IP, gphoto2 lists an iPhone only without its placeholder: removing %j', async (quirk, listing) => {
  const home = folder({ 'it.xml': extending(`<Quirks mode="remove">${quirk}</Quirks>`, 'iphone') });
  const { device } = await start({
    profile: join(home, 'it.xml'),
    stores: [`${PROJECT}stores/sample`],
    transport: 'ptpip',
  });
  const { port } = device.ptpip;
  const words = ['--camera', 'PTP/IP Camera', '--port', `ptpip:127.0.0.1:${port}:${port}`, '--list-files'];
  expect((await run('gphoto2', words, { env: { ...process.env, HOME: home, LC_ALL: 'C' } })).stdout).toMatch(listing);
});
