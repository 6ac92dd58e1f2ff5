/** --usbfs in each command that takes it, and in the library. aft-mtp-cli uses no libusb, so it proves the route. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startBus, startDevice } from '../../../src/index.ts';
import { mtpsim } from '../../support/command.ts';
import { folder } from '../../support/folders.ts';

const HINT = 'the command never spoke to the device; if it uses udev, sysfs or a libusb of its own, add --usbfs';

async function started(options: Parameters<typeof startDevice>[0]) {
  const device = await startDevice(options);
  onTestFinished(() => device.stop());
  return device;
}

describe('the hint', () => {
  test('follows a command that never spoke to the device, whatever its status', async () => {
    expect(await mtpsim(['run', '--', 'true'])).toMatchObject({ status: 0, stderr: `mtpsim: ${HINT}\n` });
    const { status, stderr } = await mtpsim(['run', '--', 'aft-mtp-cli', 'ls'], { cwd: folder() });
    expect(status).not.toBe(0);
    expect(stderr).toContain(HINT);
  });

  test.each([
    ['read descriptors', ['--', 'lsusb']],
    ['opened a session', ['--', 'mtp-files']],
    ['had --usbfs', ['--usbfs', '--', 'true']],
    ['does not exist', ['--', 'no-such-command']],
  ])('is left out for a command that %s', async (_name, words) => {
    expect((await mtpsim(['run', ...words])).stderr).not.toContain('--usbfs');
  });

  test("ends a sweep's report of the clean run", async () => {
    const { status, stdout, stderr } = await mtpsim(['sweep', '--', 'false']);
    expect(status).toBe(1);
    expect(stdout + stderr).toContain(HINT);
  });
});

test('a run leaves no tree and no socket', async () => {
  const [temporary, runtime] = [folder(), folder()];
  const env = { ...process.env, TMPDIR: temporary, XDG_RUNTIME_DIR: runtime };
  const { stdout } = await mtpsim(['run', '--usbfs', '--', 'sh', '-c', 'ls "$TMPDIR"'], { env });
  expect(stdout).toMatch(/^mtpsim-scratch-/);
  expect([readdirSync(temporary), readdirSync(join(runtime, 'mtpsim'))]).toEqual([[], []]);
});

test('a temporary folder that is too long for a socket gets the name of the remedy', async () => {
  const env = { ...process.env, TMPDIR: join(folder(), 'x'.repeat(108)), XDG_RUNTIME_DIR: '' };
  const { status, stderr } = await mtpsim(['run', '--usbfs', '--', 'true'], { env });
  expect(status).toBe(1);
  expect(stderr).toContain('set XDG_RUNTIME_DIR to a shorter folder');
});

test('a sweep supervises the command and --verify, and prints a line that has --usbfs', async () => {
  const store = folder({ 'a.txt': 'whole' });
  const verify = 'aft-mtp-cli ls | grep -q a.txt && grep -qx whole a.txt';
  const command = ['sh', '-c', 'rm -f a.txt; aft-mtp-cli "get a.txt" || true'];
  const flags = ['--usbfs', '--store', store, '--effect', 'respond=GeneralError', '--sample', '1', '--verify', verify];
  const { status, stdout, stderr } = await mtpsim(['sweep', ...flags, '--', ...command], { cwd: folder() });
  expect(status).toBe(1);
  expect(stderr).toMatch(/the clean run had \d+ transactions/);
  expect(stdout + stderr).toMatch(/mtpsim run .*--usbfs .*--fault 'GetObject /);
});

test('record takes down a supervised command, which the replay then satisfies', async () => {
  const { ptpip } = await started({ files: { 'a.txt': 'recorded' }, transport: ['ptpip'], port: 0 });
  const [source, cwd] = [`ptpip://${ptpip!.host}:${ptpip!.port}`, folder()];
  const get = (name: string) => ['--usbfs', '--', 'aft-mtp-cli', `get a.txt ${name}`];
  expect(await mtpsim(['record', source, '-o', 'r.mtprec', ...get('live')], { cwd })).toMatchObject({ status: 0 });
  expect(await mtpsim(['run', '--replay', 'r.mtprec', ...get('again')], { cwd })).toMatchObject({ status: 0 });
  expect(['live', 'again'].map((name) => readFileSync(join(cwd, name), 'utf8'))).toEqual(['recorded', 'recorded']);
  expect((await mtpsim(['record', source, '-o', 'r.mtprec', '--usbfs'], { cwd })).stderr).toContain('needs a command');
});

describe("the library's run", () => {
  test('reaches a device by either route, and meets its faults', async () => {
    const [device, cwd] = [await started({ files: { 'a.txt': 'hello' } }), folder()];
    expect((await device.run(['mtp-files'])).stdout).toContain('Filename: a.txt');
    expect(await device.run(['aft-mtp-cli', 'get a.txt'], { usbfs: true, cwd })).toMatchObject({ status: 0 });
    expect(readFileSync(join(cwd, 'a.txt'), 'utf8')).toBe('hello');
    await device.fault('GetObject respond=AccessDenied');
    expect((await device.run(['aft-mtp-cli', 'get a.txt'], { usbfs: true, cwd })).stderr).toContain('AccessDenied');
  });

  test("shows a bus's devices as they come and go", async () => {
    const bus = await startBus();
    onTestFinished(() => bus.stop());
    const nodes = async () => (await bus.run(['ls', '/dev/bus/usb/001'], { usbfs: true })).stdout;
    expect(await nodes()).toBe('001\n');
    const [first] = [await startDevice({ bus }), await startDevice({ bus })];
    expect(await nodes()).toBe('001\n002\n003\n');
    await first.stop();
    expect(await nodes()).toBe('001\n003\n');
  });

  describe.each([false, true])('with usbfs: %s', (usbfs) => {
    test('gives the output, and the status as a shell would', async () => {
      const device = await started({});
      const shell = (line: string) => device.run(['sh', '-c', line], { usbfs, env: { WORD: 'größe' } });
      expect(await shell('echo $WORD; echo no >&2; exit 3')).toEqual({ status: 3, stdout: 'größe\n', stderr: 'no\n' });
      expect((await shell('kill -TERM $$')).status).toBe(143);
      expect(await device.run(['no-such-command'], { usbfs })).toEqual({
        status: 127,
        stdout: '',
        stderr: 'mtpsim: cannot run "no-such-command": there is no such command\n',
      });
    });

    test('finds the device when `env` has a library path of its own', async () => {
      const [device, env] = [await started({}), { LD_LIBRARY_PATH: '/opt/own' }];
      const { stdout } = await device.run(['sh', '-c', 'lsusb; echo $LD_LIBRARY_PATH'], { usbfs, env });
      expect(stdout).toContain('ID 1d6b:0100');
      expect(stdout).toMatch(usbfs ? /^\/opt\/own$/m : /^[^:]+:\/opt\/own$/m);
    });

    test('starts no command on a bus that is stopped meanwhile', async () => {
      const bus = await startBus();
      const refusal = expect(bus.run(['true'], { usbfs })).rejects.toThrow('this bus has been stopped');
      await Promise.all([bus.stop(), refusal]);
    });

    test('kills the command when its signal aborts', async () => {
      const [device, cwd, stop] = [await started({}), folder(), new AbortController()];
      const line = 'echo $$ >draft; mv draft pid; exec sleep 600';
      const running = device.run(['sh', '-c', line], { usbfs, cwd, signal: stop.signal });
      await expect.poll(() => readdirSync(cwd), { timeout: 60_000 }).toEqual(['pid']);
      stop.abort(new Error('enough'));
      await expect(running).rejects.toThrow('enough');
      const pid = Number(readFileSync(join(cwd, 'pid'), 'utf8'));
      await expect.poll(() => readdirSync('/proc').includes(String(pid)), { timeout: 60_000 }).toBe(false);
    });
  });

  test('names what is wrong with its arguments', async () => {
    const device = await started({});
    await expect(device.run('ls -l' as never)).rejects.toThrow('a command is an array of words');
    await expect(device.run(['ls'], { usbFs: true } as never)).rejects.toThrow('did you mean usbfs?');
    await expect(device.run(['ls'], { cwd: '/no/such' })).rejects.toThrow(
      'cannot use cwd "/no/such": it does not exist',
    );
    await expect(device.run(['ls'], { cwd: '/etc/passwd' })).rejects.toThrow('cwd "/etc/passwd" is not a folder');
    await expect(device.run(['ls'], { cwd: '/etc/passwd/x' })).rejects.toThrow('a part of its path is not a folder');
    await expect(device.run(['ls'], { signal: new AbortController() } as never)).rejects.toThrow('an AbortSignal');
    await device.stop();
    await expect(device.run(['ls'])).rejects.toThrow('stopped');
  });
});
