import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RULES } from '../../plugins/lint/rules.ts';
import { inspect } from '../../src/initiator/inspect/inspect.ts';
import { mtpsim, PROJECT } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { FILES, found, strictly } from './support.ts';

test('a repeated mistake is one finding, and every transaction has its remark', async () => {
  const { device, client } = await strictly({}, false);
  await client.deviceInfo();
  for (let turn = 0; turn < 3; turn++) await client.transact(0x1004);
  const message = 'this operation needs a session, and none is open';
  expect(await device.findings()).toEqual([
    {
      ...{ rule: 'no-session', severity: 'error', section: '4.4', count: 3, message },
      ...{ operation: 'GetStorageIDs', connection: 1, transactionId: 0, sequence: 2 },
    },
  ]);
  const remarks = [`error no-session: ${message} (§4.4)`];
  expect(device.transactions.map((record) => record.remarks)).toEqual([[], remarks, remarks, remarks]);
});

test('the findings stay few however many operations are at fault, and none goes uncounted', async () => {
  const { device, client } = await strictly();
  for (let code = 0x9400; code < 0x9400 + 300; code++) await client.transact(code);
  const findings = await device.findings();
  expect(findings).toHaveLength(201);
  expect(findings.at(-1)).toMatchObject({ operation: 'other operations', count: 100 });
});

test('strict mode is off unless it is asked for, by option or by name', async () => {
  await expect((await start()).device.findings()).rejects.toThrow(/unknown command/);
  expect(await (await start({ plugins: ['lint'] })).device.findings()).toEqual([]);
});

test('the inspector has nothing to be told', async () => {
  const { device } = await start({ strict: true, files: FILES, profile: 'android-phone' });
  await inspect(async () => ({ client: await device.connect({ openSession: false }) }), { tree: true });
  expect(await found(device)).toEqual([]);
});

test.each([
  [
    'an error',
    'transact(0x100d, [], { data: Buffer.of(1) })',
    1,
    /FAILED strict: no-object-info in SendObject\n.*§D\.2\.13; connection 1, transaction 1/,
  ],
  ['advice', 'transact(0x1002, [1])', 0, /advice strict: session-left-open in OpenSession\n.*§4\.4\.1/],
])('run --strict prints %s, and its status follows', async (_, call, status, stderr) => {
  const junit = join(folder(), 'junit.xml');
  const script = `import { connect } from 'mtpsim';
    const client = await connect('ptpip://' + process.env.MTPSIM_PTPIP);
    await client.${call};
    await client.close();`;
  const command = [process.execPath, '--input-type=module', '-e', script];
  const result = await mtpsim(['run', '--strict', '--junit', junit, '--', ...command], { cwd: PROJECT });
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(stderr) });
  expect(readFileSync(junit, 'utf8')).toContain(`failures="${status}"`);
});

test('the manual lists every rule with its kind and section', () => {
  const rows = readFileSync(`${PROJECT}docs/strict.md`, 'utf8').matchAll(
    /^\| `([a-z-]+)` +\| (error|advice) +\| §([\w.]+)/gm,
  );
  expect(Object.fromEntries([...rows].map(([, rule, severity, section]) => [rule, { severity, section }]))).toEqual(
    RULES,
  );
});
