import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { printerFor } from '../../plugins/trace/printer.ts';
import { connect, type Device, type DeviceOptions, InputError, Operation } from '../../src/index.ts';
import { answer } from '../conformance/support.ts';
import { mtpsim, serve } from '../support/command.ts';
import { open, start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';

const NOON = new Date(2030, 0, 1, 12).getTime();
const stillClock = {
  now: () => NOON,
  sleep: (_: number, signal: AbortSignal) => once(signal, 'never') as Promise<never>,
};
const HOSTILE = 'a\u001b[2J\u0007\r\n\u007f\u009b\u202e\u2066\ud800b';
const RAW = /(?!\n)[\p{Cc}\p{Cs}\u202e\u2066\ufffd]/u;

/** A device with one file, whose handle is 1. `printed` takes what has reached standard error since the last call. */
async function traced(options: DeviceOptions = {}) {
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => stderr.mockRestore());
  const { device, warnings } = await start({ files: { 'a.txt': 'hello' }, clock: stillClock, ...options });
  const initiator = await device.connect();
  await initiator.handles();
  await device.wait('GetObjectHandles');
  const printed = async () => {
    // In this process, a transaction is recorded in the turn in which its response is read.
    await new Promise(setImmediate);
    return stderr.mock.calls.splice(0).join('');
  };
  return { device, warnings, initiator, printed };
}

describe('the readable trace', () => {
  test('names each connection, transaction and event, with what was injected', async () => {
    const { device, initiator, printed } = await traced({
      trace: true,
      faults: ['GetThumb respond=DeviceBusy params=7'],
    });
    await initiator.download(1);
    await answer(initiator, Operation.GetThumb, [1]);
    await answer(initiator, 0x9999, [1], Uint8Array.of(1, 2));
    await device.event('StoreFull', 0x10001);
    await device.stop();
    expect((await printed()).split('\n')).toEqual([
      'c1 connected over direct: this process',
      '12:00:00.000 c1 t0 OpenSession(sessionId=1) -> OK  0.0 ms',
      '12:00:00.000 c1 t1 GetObjectHandles(storageId=0xFFFFFFFF, format=0x0000, parent=0xFFFFFFFF) -> OK  8 B sent  0.0 ms',
      '    [1]',
      '12:00:00.000 c1 t2 GetObject(handle=1) -> OK  5 B sent  0.0 ms  a.txt',
      '12:00:00.000 c1 t3 GetThumb(handle=1) -> DeviceBusy(7)  0.0 ms  a.txt  [injected: GetThumb respond=DeviceBusy params=7]',
      '12:00:00.000 c1 t4 0x9999(param1=0x00000001) -> OperationNotSupported  2 B received  0.0 ms',
      '12:00:00.000 c1 event StoreFull(0x00010001)  [injected]',
      'c1 disconnected',
      '',
    ]);
  });

  test('follows its switches at run time', async () => {
    const { device, initiator, printed } = await traced();
    const details = async (code: number) => {
      await initiator.request(code, [1]);
      return (await printed()).split('\n').slice(1, -1);
    };
    expect(await printed()).toBe('');
    expect(await device.trace(true)).toEqual({ trace: true, verbose: true, data: false, save: null, file: null });
    await device.trace(true);
    expect(await details(Operation.GetObject)).toEqual([]);
    expect(await details(Operation.GetObjectInfo)).toEqual(
      expect.arrayContaining(['    objectFormat: Text', '    objectCompressedSize: 5', '    filename: a.txt']),
    );
    await device.trace('verbose', false);
    expect(await details(Operation.GetObjectInfo)).toEqual([]);
    await device.trace('data', true);
    expect(await details(Operation.GetObject)).toEqual([`    0000  ${'68 65 6c 6c 6f'.padEnd(48)} hello`]);
    await device.trace(false);
    await initiator.download(1);
    expect(await printed()).toBe('');
  });

  test.each([
    [512, 32, /^ {4}01f0 {2}/],
    [513, 33, /^ {4}… 1 more bytes$/],
    [3_000_000, 33, /^ {4}… 2999488 more bytes$/],
  ])('shows at most 512 of %i bytes', async (size, count, last) => {
    const { device, initiator, printed } = await traced({ files: { a: { size } } });
    for (const line of ['trace on', 'trace data']) await device.command(line);
    await initiator.download(1);
    const lines = (await printed()).split('\n').slice(1, -1);
    expect([lines.length, lines.at(-1)]).toEqual([count, expect.stringMatching(last)]);
  });

  test('cuts a long list short, and gives only the size of a very large dataset', async () => {
    const { initiator, printed } = await traced({ trace: true, files: {}, generate: '{1..65}.txt 0' });
    expect(await printed()).toMatch(/ 64, … 65 in all\]\n$/);
    await answer(initiator, Operation.SetObjectReferences, [1], Buffer.alloc(4 + 4 * 0x1_0000).fill(1, 2, 3));
    expect(await printed()).toMatch(/^.* 262148 B received .*\n$/);
  });

  test('leaves entries out while nothing reads them, and then says how many', async () => {
    const stream = new PassThrough();
    const print = printerFor(stream);
    for (let count = 0; count < 10_000; count++) print('x'.repeat(1023));
    expect(stream.writableLength).toBeLessThan(5_000_000);
    let text = '';
    stream.on('data', (chunk) => (text += chunk));
    await expect.poll(() => text.slice(-100), { timeout: 60_000 }).toContain('left out');
    print('after');
    const lines = text.split('\n');
    expect(lines.slice(-3)).toEqual([expect.stringContaining(`… ${10_003 - lines.length} trace entries`), 'after', '']);
  });
});

test('no control character from an initiator or a file name reaches a terminal or a file raw', async () => {
  const name = HOSTILE.replace('\ud800', '');
  const traceFile = join(folder(), 't.jsonl');
  const { ready, child, ended } = await serve(['--trace', '--trace-file', traceFile, '--control', '--ephemeral']);
  const initiator = await connect(ready.ptpip, { name: HOSTILE });
  await initiator.request(0x97f1, [], { data: Buffer.from(`GetStorageIDs respond=OK path="${name}"`) });
  await initiator.sendObjectInfo({ filename: HOSTILE, keywords: HOSTILE }).catch(() => {});
  await initiator.setDeviceProperty(0xd402, HOSTILE);
  await initiator.closeSession();
  child.kill();
  const { stderr } = await ended;
  const file = readFileSync(traceFile, 'utf8');
  for (const text of [stderr, file]) expect(text).not.toMatch(RAW);
  expect(stderr).toContain('filename: "a\\u001b[2J\\u0007\\u000d\\u000a\\u007f\\u009b\\u202e\\u2066\\ud800b"');
  expect(linesOf(traceFile).find(({ operation }) => operation === 'SendObjectInfo').dataset.filename).toBe(HOSTILE);
});

const linesOf = (path: string) =>
  readFileSync(path, 'utf8')
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

describe('a JSON Lines trace', () => {
  test('has a versioned line for each transaction and event, from when it is started until it is stopped', async () => {
    const path = join(folder(), 't.JSONL');
    const { device, initiator, printed } = await traced({ faults: ['GetObject truncate at=2'] });
    expect((await device.trace('file', path)).file).toBe(path);
    await initiator.download(1);
    await device.wait('GetObject');
    await device.trace('data', true);
    await initiator.storageIds();
    await device.wait('GetStorageIDs');
    await device.event(0xc001, 1);
    await device.trace('file', false);
    await initiator.storageIds();
    const common = { version: 1, time: NOON, connection: 1, transport: 'direct' };
    expect(linesOf(path)).toEqual([
      {
        ...common,
        type: 'transaction',
        sequence: 3,
        operation: 'GetObject',
        code: 0x1009,
        transactionId: 2,
        params: [1],
        arguments: { handle: 1 },
        path: 'a.txt',
        response: 'OK',
        responseCode: 0x2001,
        responseParams: [],
        bytesReceived: 0,
        bytesSent: 2,
        duration: 0,
        injected: ['GetObject truncate at=2'],
        remarks: [],
      },
      expect.objectContaining({ dataset: ['0x00010001'], data: '0100000001000100' }),
      {
        ...common,
        type: 'event',
        event: '0xC001',
        code: 0xc001,
        transactionId: 0xffff_ffff,
        params: [1],
        injected: true,
      },
    ]);
    expect(await printed()).toBe('');
  });

  test('ends with a transaction that still hung at the stop', async () => {
    const traceFile = join(folder(), 't.jsonl');
    const { device, initiator } = await open({ traceFile, faults: ['GetStorageIDs hang'] });
    initiator.storageIds().catch(() => {});
    await device.waitForStart('GetStorageIDs');
    await device.stop();
    expect(linesOf(traceFile).at(-1)).toMatchObject({ response: null, injected: ['GetStorageIDs hang'] });
  });

  test.runIf(process.platform === 'linux')('on a full disk costs one warning, and no transaction', async () => {
    const traceFile = join(folder(), 't.jsonl');
    symlinkSync('/dev/full', traceFile);
    const { initiator, warnings } = await traced({ traceFile });
    expect(String(await initiator.download(1))).toBe('hello');
    expect(warnings).toEqual([expect.stringMatching(/^stopped writing .*: the disk is full$/)]);
  });
});

describe('saving', () => {
  test('writes each data phase whole, as it was on the wire, until it is turned off', async () => {
    const root = join(folder(), 'new');
    const large = 'x'.repeat(1_200_000);
    const { device, initiator } = await traced({ faults: ['GetObject truncate at=4'] });
    await device.trace('save', root);
    await initiator.download(1);
    await initiator.upload('b', large);
    await device.trace('save', false);
    await initiator.download(1);
    expect(filesIn(root)).toEqual({
      [`MtpSim-${process.pid}-000003-GetObject.bin`]: 'hell',
      [`MtpSim-${process.pid}-000004-SendObjectInfo.bin`]: expect.stringContaining('b\0'),
      [`MtpSim-${process.pid}-000005-SendObject.bin`]: large,
    });
  });

  test('with no folder makes a private one among the temporary files', async () => {
    const { device, initiator } = await traced();
    const temporary = folder();
    vi.stubEnv('TMPDIR', temporary);
    const save = (await device.trace('save', true).finally(vi.unstubAllEnvs)).save!;
    await initiator.download(1);
    expect([dirname(save), statSync(save).mode & 0o777, readdirSync(save).length]).toEqual([temporary, 0o700, 1]);
  });
});

test.each<[(root: string) => Parameters<Device['command']>[1], string]>([
  [() => ['verbos', 'on'], 'did you mean verbose?'],
  [() => ['data', 'maybe'], 'neither on nor off'],
  [() => ['file'], 'needs a path'],
  [(root) => ['file', join(root, 'precious.txt')], 'must end in .jsonl or .pcapng'],
  [(root) => ['file', join(root, 'missing/t.jsonl')], 'it does not exist'],
  [(root) => ['save', join(root, 'precious.txt')], 'a file of that name is in the way'],
])('a bad trace command changes nothing (%#)', async (words, message) => {
  const root = folder({ 'precious.txt': 'mine' });
  const { device, initiator } = await traced({ traceFile: join(root, 't.jsonl') });
  const before = await device.trace();
  const attempt = device.command('trace', words(root));
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow(message);
  await initiator.download(1);
  await device.wait('GetObject');
  expect(await device.trace()).toEqual(before);
  expect(filesIn(root)).toEqual({ 'precious.txt': 'mine', 't.jsonl': expect.stringContaining('"GetObject"') });
});

test('a --trace-file with another ending is bad usage', async () => {
  const { status, stderr } = await mtpsim(['--port', '0', '--trace-file', 'a.pcap'], { cwd: folder() });
  expect([status, stderr]).toEqual([2, expect.stringContaining('must end in .jsonl or .pcapng')]);
});
