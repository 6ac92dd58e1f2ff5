import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { runWithFault } from '../../src/cli/sweep/job.ts';
import { planTrials } from '../../src/cli/sweep/plan.ts';
import { misconduct } from '../../src/cli/sweep/verdict.ts';
import { Operation } from '../../src/index.ts';
import { plugin } from '../../src/plugin.ts';
import { fakeClock } from '../conformance/support.ts';
import { launch, MTPSIM, mtpsim, pasted } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import { initiatorCommand, scenarioFile, scripted } from './support.ts';

const CONTENT = 'twenty bytes of text';
const VERIFY = `"${process.execPath}" -e "process.exit(+(fs.readFileSync('a.txt', 'utf8') !== '${CONTENT}'))"`;

async function sweep(bug: string, ...flags: string[]) {
  const [cwd, store] = [folder(), folder({ 'a.txt': CONTENT })];
  const result = await mtpsim(['sweep', '--store', store, ...flags, '--', ...initiatorCommand(bug)], { cwd });
  const failures = [...result.stderr.matchAll(/^FAILED sweep: (.*)\n +(.*)/gm)].map(
    ([, name, why]) => `${name}: ${why}`,
  );
  return { ...result, cwd, store, failures };
}

const printedLine = (stderr: string) => /^ +(mtpsim run .*)/m.exec(stderr)![1]!;

describe('mtpsim sweep', () => {
  it('passes an initiator that reports every fault, and tries each at each transaction', async () => {
    const { status, stderr, stdout, cwd } = await sweep('sound', '--verify', VERIFY, '--junit', 'report.xml');
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    // OpenSession has no data to truncate.
    expect(stderr).toContain('the clean run had 4 transactions; trying 11 faults');
    expect(stderr).toContain('sweep: 11 of 11 runs, 0 failed');
    expect(readFileSync(join(cwd, 'report.xml'), 'utf8')).toContain('tests="11" failures="0"');
  });

  it('finds a crash, and prints a line that reproduces it', async () => {
    const { status, failures, stderr, cwd } = await sweep('crashes-on-disconnect', '--effect', 'disconnect');
    expect([status, failures]).toEqual([
      1,
      ['GetObject disconnect times=1 (transaction 4, GetObject of a.txt): it died of SIGKILL'],
    ]);
    expect(await pasted(printedLine(stderr), cwd)).toBe(137);
  });

  it('prints a line that gives the command its words back, whatever they hold', async () => {
    const words = ['two\n\tlines\n', '\x1b[2J'];
    const script = scripted(`fs.writeFileSync('words', JSON.stringify(process.argv.slice(1)));
    await initiator.storageIds().catch(() => process.kill(process.pid, 'SIGKILL'))`);
    const [cwd, elsewhere] = [folder(), folder()];
    const flags = ['--effect', 'disconnect', '--shard', '2/2'];
    const { stderr } = await mtpsim(['sweep', ...flags, '--', ...script, ...words], { cwd });
    expect(await pasted(printedLine(stderr), elsewhere)).toBe(137);
    expect(filesIn(elsewhere)).toEqual({ words: JSON.stringify(words) });
  });

  it('finds a hang, once the time-out has passed on its clock', async () => {
    const clock = fakeClock();
    const timeOut = plugin('time-out', (device) =>
      device.on('transaction', ({ response }) => response === 'DeviceBusy' && clock.advance()),
    );
    const options = { files: { 'a.txt': CONTENT }, clock, plugins: [timeOut] };
    const command = initiatorCommand('hangs-on-refusal');
    const settings = { options, command, verify: undefined, timeout: 7000, interrupted: new AbortController().signal };
    const result = await runWithFault(settings, 'GetObject respond=DeviceBusy', 0);
    expect([result.hasFired, misconduct(result, 7000)]).toEqual([true, 'it hung: it had not ended after 7 s']);
  });

  it('finds a success that is none, and prints a line that verifies too', async () => {
    const verify = `test "$MTPSIM_JOB" = 0 || exit 9; ${VERIFY}`;
    const flags = ['--effect', 'truncate', '--shard', '3/3', '--verify', verify];
    const { failures, stderr, cwd } = await sweep('trusts-the-data', ...flags);
    expect(failures).toEqual([
      'GetObject truncate times=1 (transaction 4, GetObject of a.txt): it exited 0, but --verify failed',
    ]);
    const line = printedLine(stderr);
    const healthy = line.replace(/--fault '.*?'/, '');
    expect([await pasted(line, cwd), await pasted(healthy, cwd)]).toEqual([1, 0]);
  });

  it("holds a success to a scenario's expectations, and aims past the scenario's own faults", async () => {
    const scenario = scenarioFile(`steps: [fault GetObject respond=DeviceBusy times=1]
expect: [GetObject response=OK]`);
    const flags = ['--scenario', scenario, '--effect', 'respond=AccessDenied', '--shard', '4/4'];
    const { failures, stderr } = await sweep('tries-twice-and-shrugs', ...flags);
    expect(stderr).toContain('trying 1 faults');
    expect(failures).toEqual([expect.stringMatching(/^GetObject respond=AccessDenied times=1 .*response=OK at least/)]);
    expect(stderr).toContain('the clean run had 4 transactions');
  });

  it('fails a run for an error of strict mode, whatever its status', async () => {
    const script =
      scripted(`await initiator.storageIds().catch(() => initiator.transact(0x100d, [], { data: Buffer.of(1) })
      .then(() => process.exit(1)))`);
    const words = ['sweep', '--strict', '--effect', 'respond=DeviceBusy', '--shard', '2/2', '--', ...script];
    expect(await mtpsim(words)).toMatchObject({ status: 1, stderr: expect.stringMatching(/strict: .*no-object-info/) });
  });

  it('traces the clean run alone', async () => {
    const flags = ['--trace-file', 't.jsonl', '--effect', 'disconnect', '--shard', '1/2', '--jobs', '2'];
    const lines = readFileSync(join((await sweep('sound', ...flags)).cwd, 't.jsonl'), 'utf8');
    expect(lines.match(/"response":[^,]*/g)).toEqual(Array(4).fill('"response":"OK"'));
  });

  it.each(['SIGINT', 'no signal'])('leaves no child behind, and waits for no daemon, with %s', async (ending) => {
    const server = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const sockets: Record<string, Socket> = {};
    server.on('connection', (socket) => socket.once('data', (name) => (sockets[String(name)] = socket)));
    // Each lives for as long as its socket, and says when it has one.
    const stay = `net.connect(${(server.address() as AddressInfo).port}, '127.0.0.1').resume().write(process.argv[1], () => process.send(0))`;
    const script = `Promise.all(['child', 'daemon'].map((name) => events.once(child_process.spawn(process.execPath,
      ['-e', ${JSON.stringify(stay)}, name], { stdio: [0, 1, 2, 'ipc'], detached: name === 'daemon' }), 'message'),
    )).then(() => ${ending === 'SIGINT' ? 'setInterval(() => {}, 1000)' : 'process.exit(3)'})`;
    const report = join(folder(), 'r.xml');
    const words = ['sweep', '--timeout', '1h', '--junit', report, '--', process.execPath, '-e', script];
    const { child, ended } = launch(process.execPath, [MTPSIM, ...words]);
    await expect.poll(() => Object.keys(sockets), { timeout: 60_000 }).toHaveLength(2);
    onTestFinished(() => void sockets.daemon?.destroy());
    if (ending === 'SIGINT') child.kill(ending);
    const [status, message] = ending === 'SIGINT' ? [130, 'the sweep was interrupted'] : [1, 'it exited 3'];
    expect(await ended).toMatchObject({ status, stderr: expect.stringContaining(message) });
    expect(readFileSync(report, 'utf8')).toContain('tests="1" failures="1"');
    await expect.poll(() => sockets.child?.closed, { timeout: 60_000 }).toBe(true);
  });

  it('gives every trial to exactly one shard', async () => {
    const names = async (shard: string) => {
      const { cwd } = await sweep('sound', '--effect', 'disconnect', '--shard', shard, '--junit', 'r.xml');
      return readFileSync(join(cwd, 'r.xml'), 'utf8').match(/(?<=transaction )\d/g);
    };
    expect([await names('1/2'), await names('2/2')]).toEqual([
      ['1', '3'],
      ['2', '4'],
    ]);
  });

  it('gives each run a fresh device, and leaves the folder alone', async () => {
    const store = folder({ 'a.txt': 'kept' });
    const script = scripted("await initiator.delete(await initiator.find('a.txt'))");
    const words = ['sweep', '--store', store, '--effect', 'disconnect', '--', ...script];
    expect((await mtpsim(words)).stderr).toContain('checks: 4 met, 0 not met\n');
    expect(filesIn(store)).toEqual({ 'a.txt': 'kept' });
  });

  it.each([
    [['--', process.execPath, '-e', 'process.exit(3)'], 1, 'fails even with no fault: it exited 3'],
    [['--', process.execPath, '-e', '0'], 1, 'never spoke to the device'],
    [['--timeout', '1ms', '--', process.execPath, '-e', 'setInterval(() => {}, 1000)'], 1, 'no fault: it hung'],
    [['--port', '15741', '--jobs', '2', '--', 'true'], 2, 'parallel jobs cannot share --port'],
    [['--ui', '--', 'true'], 2, 'add --ui to a line that it prints'],
    [['--', 'no-such-program'], 2, 'cannot run "no-such-program"'],
    [['--shard', '3/2', '--', 'true'], 2, 'write it like 2/4'],
    [['--effect', 'trunkate', '--', 'true'], 2, 'did you mean truncate'],
  ])('explains %j', async (words, status, message) => {
    expect(await mtpsim(['sweep', ...words])).toMatchObject({ status, stderr: expect.stringContaining(message) });
  });
});

it('samples like transactions at both ends and between, and keeps a refusal apart', async () => {
  const { device } = await start({ generate: 'f{001..100} 1' });
  const initiator = await device.connect();
  for (const handle of [...(await initiator.handles()), 999])
    await initiator.transact(Operation.GetObjectInfo, [handle]);
  await device.wait('GetObjectInfo', { param1: 999 });
  const skips = (sample: number) =>
    planTrials(device.transactions.slice(2), ['hang'], sample).map(({ rule }) =>
      Number(/skip=(\d+)/.exec(rule)?.[1] ?? 0),
    );
  expect(skips(3)).toEqual([0, 50, 99, 100]);
  expect(skips(0)).toHaveLength(101);
});
