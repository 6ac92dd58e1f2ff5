import { once } from 'node:events';
import { copyFileSync, existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterEach, describe, expect, inject, test } from 'vitest';
import { launch, PROJECT, run } from '../support/command.ts';
import { folder } from '../support/folders.ts';

const { projects } = inject('installs');
const manifest = JSON.parse(readFileSync(`${PROJECT}package.json`, 'utf8'));
const succeeded = { status: 0, stderr: '' };

// The stand-in for libusb is then built from the installed sources, and not found in the user's cache.
process.env.XDG_CACHE_HOME = join(process.env.XDG_RUNTIME_DIR!, 'cache');

/** A folder's time also tells of a file that came and went. */
const listing = (root: string) =>
  ['.', ...readdirSync(root, { recursive: true, encoding: 'utf8' })].sort().map((path) => {
    const { size, ctimeNs } = lstatSync(join(root, path), { bigint: true });
    return `${path} ${size} ${ctimeNs}`;
  });

const commandIn = (project: string) => join(project, 'node_modules/.bin/mtpsim');

describe.each(Object.entries(projects))('installed with %s', (_, cwd) => {
  const installed = join(cwd, 'node_modules/mtpsim');
  const mtpsim = (...args: string[]) => run(commandIn(cwd), args, { cwd });
  const before = listing(installed);
  afterEach(() => expect(listing(installed), 'nothing is written into the package').toEqual(before));

  async function serve(...args: string[]) {
    const { child, ended } = launch(commandIn(cwd), ['--json', '--port', '0', '--control', ...args], { cwd });
    const [line] = await Promise.race([
      once(createInterface(child.stdout), 'line'),
      ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
    ]);
    return { ready: JSON.parse(line), ended };
  }

  test('the command serves the sample store and the page, and takes changes', async () => {
    const { ready, ended } = await serve('--ui');
    const html = await (await fetch(ready.ui)).text();
    const assets = [...html.matchAll(/(?:src|href)="(.+?)"/g)].map(([, name]) => name!);
    expect(assets).toContain('main.js');
    for (const name of assets)
      expect(await (await fetch(new URL(name, ready.ui))).text()).toBe(
        readFileSync(`${PROJECT}dist/page/${name}`, 'utf8'),
      );

    expect(await mtpsim('ctl', 'add', 'DCIM/new.txt', 'hello')).toMatchObject(succeeded);
    expect(await mtpsim('ctl', 'rm', 'README.txt')).toMatchObject(succeeded);
    expect(await mtpsim('ctl', 'capture')).toMatchObject(succeeded);
    expect((await mtpsim('ctl', 'get', 'Music/01 Concert A.mp3', 'Name')).stdout).toBe('Concert A\n');
    expect((await mtpsim('ctl', 'get', 'DCIM/100MTPSM/IMG_0001.JPG', 'Width')).stdout).toMatch(/^[1-9]\d+\n$/);
    await mtpsim('ctl', 'quit');
    expect(await ended).toMatchObject(succeeded);
  });

  test('mtp-detect finds the device under run', async () => {
    const { status, stdout } = await mtpsim('run', '--profile', 'pixel', '--', 'mtp-detect');
    expect(stdout).toMatch(/Model: Pixel/);
    expect(status).toBe(0);
  });

  test("the command's stack traces name source files under the installed package", async () => {
    const code = "export default { name: 'stack', setup: () => console.log(new Error().stack) };";
    const file = join(folder({ 'stack.mjs': code }), 'stack.mjs');
    const { stdout } = await mtpsim('run', '--transport', 'ptpip', '--plugin', file, '--', 'true');
    expect(stdout).toContain(`${installed}/src/`);
    expect(stdout).not.toContain('bundle.cjs');
  });

  test('a shipped scenario plays', async () => {
    const { stdout } = await mtpsim('run', '--scenario', 'slow-device', '--', commandIn(cwd), 'ctl', 'faults');
    expect(stdout).toContain('throttle=1MB/s');
  });

  test.each([
    ['in the project', () => cwd],
    ['anywhere else', folder],
  ])('a plug-in %s imports mtpsim/plugin', async (_, place) => {
    const file = join(place(), 'vendor-operation.mjs');
    copyFileSync(join(installed, 'examples/vendor-operation.js'), file);
    const input = `
      import { connect } from 'mtpsim';
      const initiator = await connect('ptpip://' + process.env.MTPSIM_PTPIP);
      const { data } = await initiator.request(0x9001, [await initiator.find('README.txt')]);
      console.log(Buffer.from(data).toString('utf16le', 1, data.length - 2));
      await initiator.close();`;
    const args = ['run', '--plugin', file, '--', process.execPath, '--input-type=module'];
    expect(await run(commandIn(cwd), args, { cwd, input })).toMatchObject({ ...succeeded, stdout: 'README.txt\n' });
  });

  test("the library's example runs", async () => {
    const [, input] = /```js\r?\n(.+?)```/s.exec(readFileSync(join(installed, 'docs/library.md'), 'utf8'))!;
    expect(await run(process.execPath, ['--input-type=module'], { cwd, input })).toMatchObject(succeeded);
  });

  test.each([
    '--module nodenext --skipLibCheck --lib es2022',
    '--module nodenext --skipLibCheck false --exactOptionalPropertyTypes',
    '--module preserve --moduleResolution bundler --skipLibCheck',
  ])('a strict TypeScript program compiles with %s, and its wrong calls do not', async (flags) => {
    copyFileSync(new URL('consumer.ts', import.meta.url), join(cwd, 'consumer.ts'));
    const args = [
      `${PROJECT}node_modules/typescript/bin/tsc`,
      '--strict',
      '--noEmit',
      ...flags.split(' '),
      'consumer.ts',
    ];
    expect(await run(process.execPath, args, { cwd })).toMatchObject({ stdout: '', status: 0 });
  });
});

describe('the native packages', () => {
  const present = (project: string) =>
    Object.keys(manifest.optionalDependencies).filter((name) => existsSync(join(project, 'node_modules', name)));

  test('come by default, and load', async () => {
    const cwd = projects['npm pack'];
    const input = Object.keys(manifest.optionalDependencies)
      .map((name) => `import '${name}';`)
      .join('\n');
    expect(await run(process.execPath, ['--input-type=module'], { cwd, input })).toMatchObject(succeeded);
    expect(present(projects['--omit=optional'])).toEqual([]);
  });

  test.each([
    ['--transport serial --serial-port no-such-port', '@serialport'],
    ['--transport gadget --functionfs .', 'koffi'],
    ['inspect usb', 'usb'],
  ])('are named when they are left out: mtpsim %s needs %s', async (words, name) => {
    const { status, stderr } = await run(commandIn(projects['--omit=optional']), words.split(' '), { cwd: folder() });
    expect(stderr).toMatch(new RegExp(`^mtpsim: .*optional (package )?${name}.* without --omit=optional\\n$`));
    expect(status).toBe(1);
  });

  test('are not needed for the other transports', async () => {
    const words = 'run --transport ptpip,pipe,usbip --no-announce -- lsusb'.split(' ');
    expect(await run(commandIn(projects['--omit=optional']), words, { cwd: folder() })).toMatchObject(succeeded);
  });
});
