import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { addCtl } from '../../src/cli/ctl.ts';
import { addRecord } from '../../src/cli/record.ts';
import { addRun } from '../../src/cli/run.ts';
import { addServe } from '../../src/cli/serve.ts';
import { translateSwitches } from '../../src/cli/switches.ts';
import { connect } from '../../src/index.ts';
import { pipeClient } from '../control/support.ts';
import { mtpsim, serve } from '../support/command.ts';
import { start } from '../support/devices.ts';

function translate(line: string) {
  const program = new Command().enablePositionalOptions();
  for (const add of [addServe, addRun, addRecord, addCtl]) add(program);
  const { words, stop } = translateSwitches(program, line.split(' '));
  return stop === undefined ? words.join(' ') : { stop };
}

test.each([
  ['/i /P /u /D /b', '--transport ptpip,pipe,gadget,usbip,bluetooth'],
  ['/i --transport usbip', '--transport ptpip,usbip'],
  ['/T /n /m /C', '--control --no-control --no-announce --poll'],
  ['serve /S:Ab:c', 'serve --serial Ab:c'],
  ['--store /t /t', '--store /t --control'],
  ['run /t -- /q /t', 'run --control -- /q /t'],
  ['record usb -o /t /u /t', 'record usb -o /t --control --transport gadget'],
  ['record usb /t /bin/ls /t', 'record usb --control /bin/ls /t'],
  ['ctl rm /q', 'ctl rm /q'],
  ['/q', { stop: '1' }],
  ['/x /s:3 --nonsense /Q:2 /t', { stop: '2' }],
])('%s stands for %j', (line, meaning) => {
  expect(translate(line)).toEqual(meaning);
});

test.each(['/x', '/s', '/s:', '/t:1', '/home/me'])('%s is refused', (word) => {
  expect(() => translate(word)).toThrow(`unknown switch "${word}"; use /u /i`);
});

test('/t, /c and /s:N give a polling device with that serial number and a control pipe', async () => {
  const { ready } = await serve(['/I', '/t', '/c', '/s:42']);
  const { ask } = await pipeClient(ready.control);
  expect((await ask('status')).result).toMatchObject({ serial: '42', polling: true, transports: ['ptpip'] });
  await ask('poll off');
  expect(await (await connect(ready.ptpip)).deviceInfo()).toMatchObject({ serialNumber: '42' });
});

test('polling keeps the event loop from waiting, until it is turned off', async () => {
  const { device } = await start({ poll: true });
  const idleTime = async () => {
    const before = performance.eventLoopUtilization();
    await new Promise((resolve) => setTimeout(resolve, 20));
    return performance.eventLoopUtilization(before).idle;
  };
  expect(await idleTime()).toBe(0);
  await device.command('poll');
  await expect.poll(idleTime, { timeout: 60_000 }).toBeGreaterThan(0);
});

test('/d /m exports USB/IP alone, and /n leaves the test interface off', async () => {
  const { ready } = await serve(['/d', '/m', '/t', '/n', '--usbip-port', '0']);
  expect(Object.keys(ready)).toEqual(['event', 'pid', 'serial', 'usbip']);
});

describe('instances', () => {
  test('run side by side, and /q stops the one it names, with the test interface off', async () => {
    const first = await serve();
    const { env } = first;
    const second = await serve(['/s:2'], { env });
    expect(await mtpsim(['/q:2'], { env })).toMatchObject({ status: 0, stdout: '', stderr: '' });
    await expect(connect(second.ready.ptpip)).rejects.toThrow();
    expect(await second.ended).toMatchObject({ status: 0 });

    expect(await mtpsim(['--port', '0'], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('a device with the serial "1" is running already; give this one another'),
    });
    expect(await (await connect(first.ready.ptpip)).storageIds()).toHaveLength(1);
    await mtpsim(['/q'], { env });
    expect(await first.ended).toMatchObject({ status: 0 });
    expect(readdirSync(join(env.XDG_RUNTIME_DIR, 'mtpsim'))).toEqual([]);
  });

  test('that were killed leave only sockets, which /q reports as stopped and the next one takes over', async () => {
    const { child, ended, env } = await serve(['/t']);
    child.kill('SIGKILL');
    await ended;
    const left = readdirSync(join(env.XDG_RUNTIME_DIR, 'mtpsim'), { withFileTypes: true });
    expect(new Set(left.map((entry) => entry.isSocket()))).toEqual(new Set([true]));
    expect(await mtpsim(['/q'], { env })).toMatchObject({
      status: 1,
      stderr: 'mtpsim: no device with the serial "1" is running\n',
    });
    const { ready } = await serve(['/t'], { env });
    expect((await (await pipeClient(ready.control)).ask('status')).result.serial).toBe('1');
  });
});

describe('the console', () => {
  async function type(lines: string[], args: string[] = []) {
    const { child, ended } = await serve(args);
    child.stdin.write(`${[...lines, 'q'].join('\n')}\n`);
    const { status, stdout, stderr } = await ended;
    expect(status).toBe(0);
    return { printed: stdout.slice(stdout.indexOf('\n') + 1), stderr };
  }

  test('takes keys in either case and whole commands, and carries on after a bad one', async () => {
    const { printed, stderr } = await type(['add "x/a b" hi', 'lokc', '', 'L', 't', 'N', 'T', 'C', 'c', '?']);
    expect(printed).toMatch(
      / x\/a b\ncontrol +\S+1\.control\ncontrol +-\ncontrol +\S+\npolling +yes\npolling +no\nUSAGE /,
    );
    expect(stderr).toBe('mtpsim: unknown command "lokc"; did you mean lock?\n');
  });

  test('switches to PTP/IP on I, and stays where it is when U cannot have a gadget', async () => {
    const flags = ['/d', '/m', '--usbip-port', '0', '--udc', 'no-such-controller'];
    const { printed, stderr } = await type(['U', 'transport', 'I'], flags);
    expect(printed).toMatch(/^transports +usbip\n.*\ntransports +ptpip\n/);
    expect(stderr).toMatch(/^mtpsim: /);
  });

  test('drops the initiator on R, and can be reached again', async () => {
    const { child, ready } = await serve();
    const initiator = await connect(ready.ptpip);
    child.stdin.write('R\nget Volume\n');
    await Promise.all([initiator.closed, once(child.stdout, 'data')]);
    expect(await (await connect(ready.ptpip)).storageIds()).toHaveLength(1);
  });
});
