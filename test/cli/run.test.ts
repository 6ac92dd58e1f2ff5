import { existsSync, readdirSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { launch, MTPSIM, PROJECT } from '../support/command.ts';
import { folder } from '../support/folders.ts';

const LIBRARY = JSON.stringify(pathToFileURL(`${PROJECT}dist/index.js`));
const WAIT = 'console.log("ready"); process.stdin.resume()';

const script = (source: string) => [process.execPath, '--input-type=module', '-e', source];

/** With no compiler, as on a machine that has Node alone. */
function startRun(args: string[], extra = {}) {
  const scratch = folder();
  const env = { ...process.env, CC: 'no-such-cc', XDG_CACHE_HOME: folder(), TMPDIR: scratch, XDG_RUNTIME_DIR: scratch };
  const running = launch(process.execPath, [MTPSIM, 'run', ...args], { cwd: scratch, env: { ...env, ...extra } });
  const printed = (text: string) => expect.poll(() => running.output.stdout, { timeout: 60_000 }).toContain(text);
  /** The folder for sockets is shared between runs, so it stays. */
  const leftBehind = () => readdirSync(scratch, { recursive: true }).filter((path) => path !== 'mtpsim');
  return { ...running, printed, leftBehind };
}

test.each([0, 1, 42, 255])('exits with the status %i of its command, and prints nothing itself', async (status) => {
  expect(await startRun(['--', ...script(`process.exit(${status})`)]).ended).toMatchObject({ status, stdout: '' });
});

test("the command's streams and arguments pass through untouched", async () => {
  const args = ['--help', '/q', '--', 'a b', '$HOME', ''];
  const echo = 'console.error(JSON.stringify(process.argv.slice(1))); process.stdin.pipe(process.stdout)';
  const input = 'Grüße\n'.repeat(200_000);
  const { child, ended } = startRun(['--trace', '--', ...script(echo), '--', ...args]);
  child.stdin.end(input);
  const { stdout, stderr } = await ended;
  expect(stdout === input).toBe(true);
  expect(stderr).toContain(`${JSON.stringify(args)}\n`);
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const)(
  '%s reaches the command, which decides the status',
  async (signal) => {
    const { child, ended, printed, leftBehind } = startRun(
      script(`process.on('${signal}', () => process.exit(7)); ${WAIT}`),
    );
    await printed('ready');
    child.kill(signal);
    expect((await ended).status).toBe(7);
    expect(leftBehind()).toEqual([]);
  },
);

test('a command that a signal ends gives 128 plus its number', async () => {
  const { status } = await startRun(script('process.kill(process.pid, "SIGKILL")')).ended;
  expect(status).toBe(128 + constants.signals.SIGKILL);
});

test.each(['SIGINT', 'SIGHUP'] as const)(
  '%s during start-up ends the run before the command begins',
  async (signal) => {
    const plugin = `export default { name: 'early', setup: () => new Promise((done) => {
    const alive = setInterval(() => {}, 1000);
    process.once('${signal}', () => done(clearInterval(alive))).kill(process.pid, '${signal}');
  }) }`;
    const path = join(folder({ 'early.mjs': plugin }), 'early.mjs');
    const { ended, leftBehind } = startRun(['--plugin', path, ...script('console.log("began")')]);
    expect(await ended).toMatchObject({ status: 128 + constants.signals[signal], stdout: '' });
    expect(leftBehind()).toEqual([]);
  },
);

test.each([
  ['no-such-command', 127, 'there is no such command'],
  ['', 127, 'there is no such command'],
  [`${PROJECT}LICENSE`, 126, 'permission'],
  [`${PROJECT}LICENSE/below`, 126, 'not a'],
])('the command %j gives %i and says why', async (command, status, cause) => {
  const { ended, leftBehind } = startRun(['--', command]);
  expect(await ended).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringMatching(new RegExp(`^mtpsim: cannot run ".*": .*${cause}.*\n$`, 'm')),
  });
  expect(leftBehind()).toEqual([]);
});

test.each([[[]], [['--profile', 'no-such-profile', '--', ...script('console.log("began")')]]])(
  'bad usage gives 2 and runs nothing',
  async (args) => expect(await startRun(args).ended).toMatchObject({ status: 2, stdout: '' }),
);

test('with no compiler it says what to install, and MTPSIM_PTPIP works', async () => {
  const { ended, leftBehind } = startRun(
    script(`const { connect } = await import(${LIBRARY});
      const initiator = await connect('ptpip://' + process.env.MTPSIM_PTPIP);
      await initiator.upload('new.txt', 'hello');
      console.log(Buffer.from(await initiator.download(await initiator.find('new.txt'))).toString());
      await initiator.close();`),
  );
  const { status, stdout, stderr } = await ended;
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'hello\n' });
  if (process.platform === 'linux') expect(stderr).toMatch(/needs a C compiler.*Install gcc/);
  expect(leftBehind()).toEqual([]);
  expect(existsSync(`${PROJECT}stores/sample/new.txt`)).toBe(false);
});

test('mtpsim ctl finds the private device through MTPSIM_CONTROL', async () => {
  const { status, stdout } = await startRun([
    '--store',
    folder({ 'mine.txt': '' }),
    process.execPath,
    MTPSIM,
    'ctl',
    'ls',
  ]).ended;
  expect(status).toBe(0);
  expect(stdout).toContain('mine.txt');
});

test('runs at the same time have their own ports and control pipes', async () => {
  const shared = { XDG_RUNTIME_DIR: folder() };
  const source = `console.log(process.env.MTPSIM_PTPIP + '\\n' + process.env.MTPSIM_CONTROL); ${WAIT}`;
  const runs = [1, 2, 3].map(() => startRun(script(source), shared));
  for (const { printed } of runs) await printed('ready');
  expect(new Set(runs.flatMap(({ output }) => output.stdout.split('\n', 2))).size).toBe(6);
});

test("a later run clears the sockets of a killed one, and leaves a live one's", async () => {
  const shared = { XDG_RUNTIME_DIR: folder() };
  const sockets = () => readdirSync(join(shared.XDG_RUNTIME_DIR, 'mtpsim'));
  const started = async () => {
    const running = startRun(['--transport', 'pipe', ...script(WAIT)], shared);
    await running.printed('ready');
    return running;
  };
  await started();
  const live = sockets();
  const killed = await started();
  killed.child.kill('SIGKILL');
  killed.child.stdin.end();
  await killed.ended;
  expect([live.length, sockets().length]).toEqual([2, 4]);
  await startRun(script(''), shared).ended;
  expect(sockets()).toEqual(live);
});
