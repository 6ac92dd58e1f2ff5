/** Containers' seccomp profiles, and machines that forbid the supervisor. test/kernel/yama.test.ts has Yama. */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../support/command.ts';
import { asUser, mtpsimRun, userFolder } from '../usb/user.ts';

const { EPERM, ENOSYS, EINVAL } = constants.errno;
const NEEDS_CAPABILITY = 'kcmp,pidfd_getfd,unshare,setns,mount,io_uring_setup';

function underPolicy(home: string, errno: number, calls: string, [node, words]: [string, string[]]) {
  const policy = join(home, 'policy');
  execFileSync('cc', ['-Wall', '-Wextra', '-Werror', join(import.meta.dirname, 'policy.c'), '-o', policy]);
  return run(policy, [String(errno), calls, node, ...words], asUser(home));
}

// From moby's seccomp/default.json and containers-common's seccomp.json, for a container without CAP_SYS_PTRACE.
test.each([
  ["Docker's default profile", EPERM, NEEDS_CAPABILITY],
  ["Docker 20.10's default profile", EPERM, `${NEEDS_CAPABILITY},process_vm_readv,process_vm_writev`],
  ["Podman's default profile", ENOSYS, 'kcmp,io_uring_setup'],
])('a file goes both ways under a filter with the effect of %s', async (_name, errno, calls) => {
  const [store, home] = [userFolder({ 'down.txt': 'down' }), userFolder({ 'up.txt': 'up' })];
  const command = mtpsimRun('--usbfs', '--store', store, '--', 'aft-mtp-cli', 'get down.txt', 'put up.txt');
  const { status, stderr } = await underPolicy(home, errno, calls, command);
  expect(status, stderr).toBe(0);
  expect([readFileSync(join(home, 'down.txt'), 'utf8'), readFileSync(join(store, 'up.txt'), 'utf8')]).toEqual([
    'down',
    'up',
  ]);
});

test.each([
  ['a policy forbids seccomp', EPERM, /a security policy forbids seccomp's user notification \(EPERM\)/],
  ['the kernel has no seccomp', ENOSYS, /forbids seccomp's user notification \(ENOSYS\)/],
  ['the kernel is too old for its flags', EINVAL, /it needs seccomp as Linux 5.19 has it, and this is Linux \d/],
])('where %s, run and doctor give the cause and the alternatives', async (_name, errno, cause) => {
  const home = userFolder();
  const [node, words] = mtpsimRun('--usbfs', '--', 'touch', 'ran');
  const { status, stderr } = await underPolicy(home, errno, 'seccomp', [node, words]);
  expect(status).toBe(1);
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(/Without --usbfs.*usbip or gadget/);
  expect(existsSync(join(home, 'ran'))).toBe(false);

  const doctor = await underPolicy(home, errno, 'seccomp', [node, [words[0]!, 'doctor', '--json']]);
  expect(JSON.parse(doctor.stdout)).toContainEqual({
    transport: 'usbfs',
    available: false,
    advice: expect.stringMatching(cause),
  });
});

test('one --usbfs inside another is refused, with the reason', async () => {
  const inner = mtpsimRun('--usbfs', '--', 'true').flat();
  const { status, stderr } = await run(...mtpsimRun('--usbfs', '--', ...inner), asUser(userFolder()));
  expect(status).toBe(1);
  expect(stderr).toContain('this process is supervised already');
});
