/** The supervisor under AddressSanitizer and UndefinedBehaviorSanitizer. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn } from '../../support/folders.ts';
import { userFolder } from '../usb/user.ts';
import { buildProgram } from './semantics.ts';
import { runSemantics, supervise, untilEnded } from './semantics-run.ts';

const ROUNDS = 2000;

/** Linked dynamically, gcc's UndefinedBehaviorSanitizer ignores `log_path`. */
const CC = 'cc -Wall -Wextra -Werror -g -fsanitize=address,undefined -static-libasan -static-libubsan';

/** The supervisor has no standard error, so the reports go to files. */
async function expectNoReport(work: (env: object) => Promise<void>) {
  const logs = userFolder();
  const options = `log_path=${join(logs, 'report')}`;
  try {
    await work({ CC, ASAN_OPTIONS: options, UBSAN_OPTIONS: options });
  } finally {
    expect.soft(filesIn(logs)).toEqual({});
  }
}

test('the supervisor compiles with no warning, and serves all of usbfs with no report', () =>
  expectNoReport((env) => runSemantics([], env)));

test.each([1, 2])("a program's wild pointers and lengths do the supervisor no harm (seed %i)", (seed) =>
  expectNoReport(async (env) => {
    const program = buildProgram('fuzz', userFolder());
    const script = 'echo $PPID >supervisor; grep -q __asan_init /proc/$PPID/exe && exec "$@"';
    const home = userFolder();
    const running = supervise(['sh', '-c', script, 'sh', program, String(seed), String(ROUNDS)], { env, home });
    await running.firstLine();
    await running.ctl('unplug');
    const { status, stdout, stderr } = await running.ended;
    expect(status, stderr).toBe(0);
    const [successes, faults, refusals] = stdout.split('\n')[1].split(' ').map(Number);
    expect(Math.min(successes, faults, refusals)).toBeGreaterThan(ROUNDS / 4);
    // Leaks are reported as it ends.
    await untilEnded(Number(readFileSync(join(home, 'supervisor'), 'utf8')));
  }),
);
