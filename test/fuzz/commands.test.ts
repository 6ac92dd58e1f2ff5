/** Control lines, as words and as JSON-RPC, and the fault rules among them. */
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { CommandTable } from '../../src/control/command-table.ts';
import { answerLine, toJson } from '../../src/control/json-rpc.ts';
import { LIBRARY_DEFAULTS, resolveSettings } from '../../src/device/settings.ts';
import { Simulator } from '../../src/device/simulator.ts';
import { CommandError, InputError } from '../../src/index.ts';
import { TWO_STORES } from '../control/support.ts';
import { damagedText, damageJson, expectNoBugs, jsonDamage, splinter } from './support.ts';

/** Whatever their arguments, these would reach outside the device or never return. Their words are still read. */
const NOT_RUN = ['transport', 'control', 'poll', 'quit', 'trace', 'wait', 'subscribe'];

const RULES = [
  'GetObject respond=DeviceBusy params=1,0x2 times=2 skip=1',
  '0x1009 disconnect at=1.5MiB path=DCIM/**/*.jpg',
  'SendObject throttle=2MB/s param1=ObjectFileName',
  '* delay=200ms chance=0.1',
  'GetObject truncate at=10',
  'GetObject corrupt at=1',
  'GetObject event=ObjectAdded params=1',
  'GetObject wrong-length=+1',
  'GetObject wrong-transaction',
];

const LINES = [
  'ls 0:dir recursive=1 offset=1 limit=2',
  'cat @1 offset=0 length=1',
  'add "dir/new file.txt" text=hello',
  'add 0x00020001:x/y base64=YWJj',
  'add big size=1.5KB',
  'mv a.txt 1:a.txt',
  'rm dir/b.txt',
  'get a.txt ObjectSize',
  'set a.txt DateModified 20240131T120000',
  'set a.txt ProtectionStatus 1 force=1',
  'set BatteryLevel 50',
  'unset a.txt Name',
  'references a.txt dir/b.txt 1:c.txt',
  'store 1 capacity=1GB free=1MB description=Card',
  'eject 1',
  'event ObjectAdded 1 2 3',
  'wait GetObject path=a* response=OK timeout=1s',
  'help add',
  'clear',
];

async function table() {
  const warnings: string[] = [];
  const options = { ...TWO_STORES, onWarning: (text: string) => warnings.push(text) };
  const simulator = await Simulator.start(resolveSettings(options, LIBRARY_DEFAULTS));
  onTestFinished(() => simulator.stop());
  const commands: CommandTable = new CommandTable({ find: () => commands, isShared: () => true });
  const bugs: unknown[] = [];
  for (const each of simulator.commands.all) commands.add(NOT_RUN.includes(each.name) ? { ...each, run() {} } : each);
  const call = commands.call.bind(commands);
  commands.call = (...args) =>
    call(...args).catch((error) => {
      const isRefusal = error instanceof InputError || error instanceof CommandError;
      if (!isRefusal || /plug-in .* failed|\p{Cc}/u.test(error.message)) bugs.push(error);
      throw error;
    });
  /** Gives the response. Afterwards the device can still show all that it has. */
  return async (line: string) => {
    await commands.run('reset');
    const response = JSON.parse(toJson(await answerLine(commands, line, { signal: simulator.stopping })));
    for (const look of ['status', 'ls recursive=1', 'get', 'faults']) toJson(await commands.run(look));
    expect(bugs.splice(0)).toEqual([]);
    expect('result' in response).not.toBe('error' in response);
    expect(response.error?.message ?? '').toMatch(/^\P{Cc}{0,1000}$/u);
    expectNoBugs(warnings);
    return response;
  };
}

const FAULTS = RULES.map((rule) => `fault ${rule}`);

test('the lines that are damaged below succeed when they are whole', async () => {
  const ask = await table();
  for (const line of [...LINES, ...FAULTS]) expect(await ask(line), line).toHaveProperty('result');
});

test.each([
  ['command', LINES],
  ['fault rule', FAULTS],
])('a damaged %s is run or refused, and nothing else', async (_, lines) => {
  const ask = await table();
  const withOddValue = fc.tuple(fc.constantFrom(...lines), fc.nat(), splinter).map(([line, at, value]) => {
    const parts = line.split(/([ =])/);
    return parts.with(2 * (at % Math.ceil(parts.length / 2)), value).join('');
  });
  const line = fc.oneof(fc.constantFrom(...lines).chain(damagedText), withOddValue, fc.string({ unit: 'binary' }));
  await fc.assert(fc.asyncProperty(line, async (text) => void (await ask(text))));
});

test('a damaged JSON-RPC request gets one response', async () => {
  const ask = await table();
  const request = fc.constantFrom(
    ...LINES.map((line, id) => ({ jsonrpc: '2.0', id, method: line.split(' ')[0], params: line.split(' ').slice(1) })),
    { id: 'a', method: 'set', params: { path: 'a.txt', property: 0xdc44, value: 'x', force: true } },
    { id: 'b', method: 'add', params: { path: 'n', size: 5, replace: false } },
    { id: 'c', method: 'event', params: { code: 0x4002, params: [1, 2] } },
  );
  const line = fc.oneof(
    fc.tuple(request, jsonDamage).map(([sample, harm]) => JSON.stringify(damageJson(sample, harm))),
    request.chain((sample) => damagedText(JSON.stringify(sample))),
  );
  await fc.assert(fc.asyncProperty(line, async (text) => void (await ask(text))));
});

/** At this size, work that grows with the square of the input outlasts the test's time-out. */
const SIZE = 400_000;

test('gets through a long run of digits or slashes in the place of any value', async () => {
  const ask = await table();
  for (const parts of [...LINES, ...FAULTS].map((line) => line.split(/([ =])/))) {
    for (const at of parts.keys()) {
      if (parts[at - 1] !== '=') continue;
      const long = /path/.test(parts[at - 2]!) ? `a${'/'.repeat(SIZE)}a` : `${'1'.repeat(SIZE)}!`;
      await ask(parts.with(at, long).join(''));
    }
  }
});
