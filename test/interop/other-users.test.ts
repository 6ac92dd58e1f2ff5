/** A real second user at the device's TCP ports. Becoming one needs root, or sudo with no password. */
import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { HELLO } from '../ptpip/wire.ts';
import { launch, MTPSIM, serve } from '../support/command.ts';
import { bytes } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { asUser, attach, mtpsimRun, OWNER, userFolder } from './usb/user.ts';

const [ROOT, STRANGER] = [0, 54_321];
const LIST_DEVICES = '0111 8005 00000000';
const REFUSAL = /^mtpsim: warning: refused a connection .* from the user with UID 54321; .*--allow-users all$/;

/** Whether a user who sends these bytes gets any back. `target` is an address of socat's. */
async function isAnswered(uid: number, target: string, request = HELLO) {
  const client = ['setpriv', `--reuid=${uid}`, `--regid=${uid}`, '--clear-groups', 'socat', '-d', '-d', '-', target];
  const [program, ...words] = process.getuid!() === ROOT ? client : ['sudo', '-n', ...client];
  const { child, ended } = launch(program!, words, { cwd: '/' });
  child.stdin.write(bytes(request));
  child.stdout.once('data', () => child.stdin.end());
  const { stdout, stderr } = await ended;
  expect(stderr, 'this test needs root, or sudo with no password').toContain('successfully connected');
  return stdout !== '';
}

const refusals = (stderr: string) => stderr.split('\n').filter((line) => line.includes('refused'));

test('run with a folder admits its user and root to both ports, and warns once of anyone else', async () => {
  const flags = ['--store', userFolder({ 'secret.txt': '' }), '--transport', 'usbip', '--no-announce'];
  const { ctl, output } = await attach(flags);
  const { ptpip, usbip } = JSON.parse(await ctl('--json', 'status')).endpoints;
  for (const host of ['TCP4:127.0.0.1', 'TCP6:[::1]', 'TCP6:[::ffff:127.0.0.1]']) {
    for (const uid of [STRANGER, OWNER, ROOT]) {
      const answers = [
        isAnswered(uid, `${host}:${ptpip.port}`),
        isAnswered(uid, `${host}:${usbip.port}`, LIST_DEVICES),
      ];
      expect(await Promise.all(answers), `UID ${uid} at ${host}`).toEqual(Array(2).fill(uid !== STRANGER));
    }
  }
  await ctl('unplug');
  await ctl('plug');
  expect(await isAnswered(STRANGER, `TCP:127.0.0.1:${ptpip.port}`)).toBe(false);
  expect(refusals(output.stderr)).toEqual([expect.stringMatching(REFUSAL)]);
});

/** Starts a subcommand around a command that waits, and gives the address that the command got. */
async function addressUnder(program: string, words: string[], options = {}) {
  const waiting = ['sh', '-c', 'echo "$MTPSIM_PTPIP" > "$0"; exec sleep 600', `${userFolder()}/address`];
  const { output } = launch(program, [...words, '--', ...waiting], options);
  const address = () => readFile(waiting[3]!, 'utf8');
  await expect.poll(address, { timeout: 60_000 }).toContain('\n');
  return { target: `TCP:${(await address()).trim()}`, output };
}

test.each([
  ['sweep', [], false],
  ['sweep', ['--allow-users', 'all'], true],
  ['run', ['--allow-users', 'all'], true],
])('%s %j with a folder admits another user: %s', async (name, flags, isAdmitted) => {
  const { target } = await addressUnder(process.execPath, [MTPSIM, name, '--store', folder(), ...flags]);
  expect(await isAnswered(STRANGER, target)).toBe(isAdmitted);
});

test('serve admits another user unless told not to, and record with a command does not', async () => {
  const [open, guarded] = [await serve(['--store', folder()]), await serve(['--allow-users', 'owner'])];
  const [source, other] = [open, guarded].map(({ ready }) => `127.0.0.1:${ready.ptpip.port}`);
  const recording = [MTPSIM, 'record', `ptpip://${source}`, '-o', `${folder()}/it.mtprec`];
  const { target } = await addressUnder(process.execPath, recording);
  expect(await isAnswered(STRANGER, `TCP:${source}`)).toBe(true);
  expect(await isAnswered(STRANGER, `TCP:${other}`)).toBe(false);
  expect(await isAnswered(STRANGER, target)).toBe(false);
});

test('in a user namespace that shows its user and all others as one UID, nobody is admitted', async () => {
  const home = userFolder();
  const { target, output } = await addressUnder(
    'unshare',
    ['--user', ...mtpsimRun('--store', userFolder()).flat()],
    asUser(home),
  );
  expect(await isAnswered(STRANGER, target)).toBe(false);
  await expect.poll(() => output.stderr).toContain('this user namespace cannot identify');
});
