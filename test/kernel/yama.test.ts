/** --usbfs on the guest's kernel, which has Yama, and a USB bus of its own that the command must not see. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { MTPSIM, mtpsim } from '../support/command.ts';
import { guest, sharedFolder } from './guest.ts';

const SCOPE = '/proc/sys/kernel/yama/ptrace_scope';

/** Yama does not restrict a process that has CAP_SYS_PTRACE. */
async function runWithScope(scope: number, ...words: string[]) {
  // The compiler is slow in the guest, so the supervisor is built outside it.
  const cache = sharedFolder();
  await mtpsim(['run', '--usbfs', '--', 'true'], { env: { ...process.env, XDG_CACHE_HOME: cache } });
  const before = await guest.sh(`cat ${SCOPE}; echo ${scope} >${SCOPE}`);
  onTestFinished(async () => void (await guest.sh(`echo ${before.trim()} >${SCOPE}`)));
  const unprivileged = ['--bounding-set', '-sys_ptrace', 'env', `XDG_CACHE_HOME=${cache}`];
  return guest.run('setpriv', [...unprivileged, process.execPath, MTPSIM, 'run', '--usbfs', ...words]);
}

test("under Ubuntu's ptrace_scope of 1, even an orphan downloads a file", async () => {
  const [store, into] = [sharedFolder({ 'a.txt': 'hello' }), sharedFolder()];
  // The subshell ends at once, and cat waits for its orphan.
  const line = `ls /dev/bus/usb; (sh -c 'sleep 1; aft-mtp-cli "get a.txt ${into}/a.txt"' &) | cat >/dev/null`;
  const { status, stdout, stderr } = await runWithScope(1, '--store', store, '--', 'sh', '-c', line);
  expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: '001\n' });
  expect(readFileSync(join(into, 'a.txt'), 'utf8')).toBe('hello');
});

test('under a ptrace_scope of 2, run names the setting', async () => {
  const { status, stderr } = await runWithScope(2, '--', 'true');
  expect(status).toBe(1);
  expect(stderr).toContain('kernel.yama.ptrace_scope');
});
