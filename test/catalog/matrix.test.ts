import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scripted } from '../scenario/support.ts';
import { mtpsim, pasted } from '../support/command.ts';
import { folder } from '../support/folders.ts';
import { catalogOf, dumpOf } from './support.ts';

const DUMPS = { 'bird-1.txt': dumpOf('Lark', '1209:0001'), 'bird-2.txt': dumpOf('Wren', '1209:0002') };
const FAILS_ON_WREN = scripted("if ((await initiator.deviceInfo()).model === 'Wren') process.exit(3)");

it('reports each device, with a line that reproduces a failure', async () => {
  const catalog = catalogOf({ ...DUMPS, 'bird-3.txt': dumpOf('Owl', '1209:0003') });
  const damaged = join(catalog, readdirSync(catalog).sort()[2]!);
  writeFileSync(damaged, readFileSync(damaged, 'utf8').replace('<DeviceProfile', '<Device'));
  const cwd = folder();
  const flags = ['--profile', 'bird-*', '--profile', '1209:0001', '--jobs', '2', '--junit', 'report.xml'];
  const { status, stderr } = await mtpsim(['matrix', ...flags, '--', ...FAILS_ON_WREN], { cwd });
  expect(status).toBe(1);
  expect(stderr).toMatch(/FAILED matrix: bird-2\n +it exited 3\n/);
  expect(stderr).toMatch(/FAILED matrix: bird-3\n +the device did not start/);
  expect(readFileSync(join(cwd, 'report.xml'), 'utf8')).toMatch(/tests="3" failures="2".*name="bird-1"\/>/s);
  expect(await pasted(/^ +(mtpsim run .*)/m.exec(stderr)![1]!, cwd)).toBe(3);
});

it('tries only its share', async () => {
  catalogOf(DUMPS);
  const { status, stderr } = await mtpsim(['matrix', '--profile', '1209:*', '--shard', '1/2', '--', ...FAILS_ON_WREN]);
  expect([status, stderr]).toEqual([0, expect.stringContaining('trying 1 of 2 devices')]);
});

it('fails a command that succeeds without speaking to the device', async () => {
  const { status, stderr } = await mtpsim(['matrix', '--profile', 'generic', '--', process.execPath, '-v']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('never spoke to the device')]);
});

it.each([
  [['--profile', 'bird-*'], 'no profile matches "bird-*"'],
  [['--fault', 'GetObject explode'], 'explode'],
  [['--profile', 'generic'], 'cannot run "no-such-command"'],
])('refuses %j once, as bad usage', async (flags, message) => {
  const { status, stderr } = await mtpsim(['matrix', ...flags, '--', 'no-such-command']);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
