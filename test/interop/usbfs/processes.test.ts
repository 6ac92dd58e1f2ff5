/** Programs of every kind work under the supervisor, and what they do besides USB is untouched. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { userFolder } from '../usb/user.ts';
import { buildProgram } from './semantics.ts';
import { supervise, untilEnded } from './semantics-run.ts';

const check = (name: string) => supervise([buildProgram('processes', userFolder(), ['-pthread']), name]);

test.each([
  ['many threads use the device and plain files at once', 'threads'],
  ['relative paths, links and plain files at the reserved descriptors are untouched', 'files'],
  ['more URBs can wait than the server takes at once', 'many-urbs'],
  ['a receive on the uevent socket restarts after a signal with SA_RESTART', 'restart'],
])('%s', async (_, name) => {
  expect(await check(name).ended).toMatchObject({ status: 0, stderr: '' });
});

test("URBs that were never reaped after an unplug do not use up usbfs's memory", async () => {
  const { child, ctl, ended, firstLine } = check('replug');
  await firstLine();
  await ctl('unplug');
  await ctl('plug');
  child.stdin.end();
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test("a shell's tests of a file do not fail while its jobs end", async () => {
  const tests = 'for j in 1 2 3 4 5 6 7 8 9 10; do [ -f /etc/passwd ] || echo missed; done';
  const script = `for i in $(seq 400); do true & ${tests}; done; wait; echo done`;
  expect(await supervise(['dash', '-c', script]).ended).toMatchObject({ status: 0, stdout: 'done\n' });
});

test('a Go program opens a session', async () => {
  const program = join(userFolder(), 'program');
  execFileSync('go', ['build', '-o', program, join(import.meta.dirname, 'processes.go')]);
  expect(await supervise([program]).ended).toMatchObject({ status: 0, stdout: '\x0c\0\0\0\x03\0\x01\x20\0\0\0\0' });
});

test('a process that outlives the command keeps working, and then the supervisor ends', async () => {
  const home = userFolder({ 'kept.txt': 'kept\n' });
  execFileSync('mkfifo', ['-m', '666', join(home, 'gate')]);
  const script = '(cat gate kept.txt; ls /sys/bus) >result 2>&1 </dev/null & echo $PPID';
  const { status, stdout } = await supervise(['sh', '-c', script], { home }).ended;
  await writeFile(join(home, 'gate'), 'late\n');
  await untilEnded(Number(stdout));
  expect(status).toBe(0);
  const lines = readFileSync(join(home, 'result'), 'utf8').trim().split('\n');
  expect(lines).toEqual(['late', 'kept', ...readdirSync('/sys/bus').sort()]);
});

test.each([
  ['its exit status', ['sh', '-c', 'exit 42'], 42],
  ['the signal that ended it', ['sh', '-c', 'kill -KILL $$'], 137],
  ['that there is no such command', ['./absent'], 127],
])("the command's end gives %s", async (_, command, status) => {
  expect(await supervise(command).ended).toMatchObject({ status });
});

test('signals reach the command', async () => {
  const script = 'trap "echo USR2" USR2; trap "exit 7" TERM; echo ready; while :; do sleep 0.05; done';
  const { child, ended, firstLine } = supervise(['sh', '-c', script]);
  await firstLine();
  child.kill('SIGUSR2');
  await once(child.stdout, 'data');
  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ status: 7, stdout: 'ready\nUSR2\n' });
});
