import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, run } from '../../support/command.ts';
import { asUser, attach, mtpsimRun, userFolder } from './user.ts';

test('mtpsim run -- mtp-detect works for an ordinary user with an empty home, and leaves only its cache', async () => {
  const home = userFolder();
  const { status, stdout } = await run(
    ...mtpsimRun('--', 'sh', '-c', 'id -u; exec mtp-detect'),
    asUser(home, { XDG_CACHE_HOME: '' }),
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/^[1-9]\d*\n.*Manufacturer: MtpSim\n.*OK\.\n$/s);
  expect(readdirSync(join(home, '.cache/mtpsim'))).toHaveLength(1);
  expect(readdirSync(home, { recursive: true }).filter((path) => !String(path).startsWith('.cache'))).toEqual([
    expect.stringMatching(/^mtpsim-\d+$/),
  ]);
});

test.each(['android-phone', 'media-player'])('a command opens %s 30 times in a row', async (profile) => {
  const { tool, output } = await attach(['--profile', profile]);
  const printed = await tool('sh', ['-c', 'for each in $(seq 30); do mtp-files; done']);
  expect(printed.match(/Filename: README.txt/g)).toHaveLength(30);
  expect(output.stderr).toBe('');
});

test('the device opens again after a program was killed in mid-transfer', async () => {
  const content = Buffer.alloc(3_000_000, 'abcdefg');
  const { attempt, tool, home } = await attach(['--store', userFolder({ 'a.bin': content })]);
  const interrupted = 'mkfifo pipe; mtp-getfile 1 pipe & head -c 100000 pipe >part; kill -9 $!; wait $!';
  expect((await attempt('sh', ['-c', interrupted])).status).toBe(137);
  expect(readFileSync(join(home, 'part')).equals(content.subarray(0, 100_000))).toBe(true);
  await tool('mtp-getfile', ['1', 'whole']);
  expect(readFileSync(join(home, 'whole')).equals(content)).toBe(true);
});

test('20 runs at once each reach their own device', { timeout: 600_000 }, async () => {
  const home = userFolder();
  // Each waits for all the others, so that every device is up at the same time.
  const script = 'touch up.$0; until [ $(ls up.* | wc -l) = 20 ]; do sleep 0.5; done; exec mtp-files';
  const names = Array.from({ length: 20 }, (_, index) => `only-${index}`);
  const results = await Promise.all(
    names.map((name) =>
      run(...mtpsimRun('--store', userFolder({ [name]: '' }), '--', 'sh', '-c', script, name), asUser(home)),
    ),
  );
  expect(results.map(({ status, stdout }) => [status, stdout.match(/(?<=Filename: ).*/g)])).toEqual(
    names.map((name) => [0, [name]]),
  );
});

test('Ctrl-C at a terminal reaches the command once', async () => {
  // SIGUSR2 goes through mtpsim after the SIGINT, so a second SIGINT would have come by then.
  const home = userFolder({
    'count.cjs': `let count = 0;
      process.on('SIGINT', () => count++ || process.kill(process.ppid, 'SIGUSR2'));
      process.on('SIGUSR2', () => { console.log('interrupts:', count); process.exit(); });
      process.stdin.resume();
      console.log('ready');`,
  });
  const [node, [command]] = mtpsimRun();
  const { child, output, ended } = launch(
    'script',
    ['-qec', 'exec "$NODE" "$MTPSIM" run -- "$NODE" count.cjs', '/dev/null'],
    asUser(home, { NODE: node, MTPSIM: command, NO_COLOR: '1' }),
  );
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toContain('ready');
  child.stdin.write('\x03');
  expect((await ended).stdout).toContain('interrupts: 1\r');
});
