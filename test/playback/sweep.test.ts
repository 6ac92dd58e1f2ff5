import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { planTrials } from '../../src/cli/sweep/plan.ts';
import { splitWords } from '../../src/common/words.ts';
import { Operation } from '../../src/index.ts';
import { mtpsim } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import { initiatorCommand } from './support.ts';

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
    const line = /^ +mtpsim (run .*)/m.exec(stderr)![1]!;
    expect((await mtpsim(splitWords(line), { cwd })).status).toBe(137);
  });

  it('finds a hang', async () => {
    // Only the run that hangs, so that the time-out is spent once.
    const flags = ['--effect', 'respond=DeviceBusy', '--shard', '4/4', '--timeout', '15s'];
    expect((await sweep('hangs-on-refusal', ...flags)).failures).toEqual([
      'GetObject respond=DeviceBusy times=1 (transaction 4, GetObject of a.txt): it hung: it had not ended after 15 s',
    ]);
  });

  it('finds a success that is none', async () => {
    const { failures } = await sweep('trusts-the-data', '--effect', 'truncate', '--verify', VERIFY);
    expect(failures).toContain(
      'GetObject truncate times=1 (transaction 4, GetObject of a.txt): it exited 0, but --verify failed',
    );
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
    const script = `import('${new URL('../../dist/index.js', import.meta.url)}').then(async ({ connect }) => {
      const initiator = await connect('ptpip://' + process.env.MTPSIM_PTPIP);
      await initiator.delete(await initiator.find('a.txt'));
      process.exit();
    })`;
    const words = ['sweep', '--store', store, '--effect', 'disconnect', '--', process.execPath, '-e', script];
    expect((await mtpsim(words)).stderr).toContain('checks: 4 met, 0 not met\n');
    expect(filesIn(store)).toEqual({ 'a.txt': 'kept' });
  });

  it.each([
    [['--', process.execPath, '-e', 'process.exit(3)'], 1, 'fails even with no fault: it exited 3'],
    [['--', process.execPath, '-e', '0'], 1, 'never spoke to the device'],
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
