import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type DeviceOptions, Operation } from '../../src/index.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { pipeClient } from './support.ts';

async function openPipe(options: DeviceOptions = {}) {
  const { device } = await start({ control: true, ...options });
  return { device, ...(await pipeClient(device.control)) };
}

const request = (method: string, params?: unknown) => ({ jsonrpc: '2.0', id: 1, method, params });
const MIB = 1024 * 1024;

describe('the socket', () => {
  test('is off by default, and can be turned off and on again at once', async () => {
    const { device } = await start();
    expect(device.control).toBeUndefined();
    for (const state of ['on', 'off', 'on']) await device.command('control', [state]);
    const path = device.control!;
    const { ask, read } = await pipeClient(path);
    expect((await ask('control off')).result).toEqual({ control: null });
    expect(await read()).toBeUndefined();
    expect(existsSync(path)).toBe(false);
  });

  test("is its owner's alone, and goes with the device", async () => {
    const { device, ask, read } = await openPipe();
    const path = device.control!;
    expect([path, dirname(path)].map((each) => statSync(each).mode & 0o777)).toEqual([0o600, 0o700]);
    expect(await ask('quit')).toEqual({ jsonrpc: '2.0', id: null, result: null });
    expect(await read()).toBeUndefined();
    expect(existsSync(path)).toBe(false);
  });

  test("takes neither another device's path nor a file's", async () => {
    const root = folder({ file: 'kept' });
    const { ask } = await openPipe({ controlPath: join(root, 'pipe') });
    await expect(start({ controlPath: join(root, 'pipe') })).rejects.toThrow('another device has its control pipe at');
    await expect(start({ controlPath: join(root, 'file') })).rejects.toThrow('a file is there');
    await expect(start({ controlPath: join(root, 'x'.repeat(108)) })).rejects.toThrow('use a shorter one');
    expect(readFileSync(join(root, 'file'), 'utf8')).toBe('kept');
    expect((await ask('get Volume')).result).toBe(50);
  });
});

describe('a line', () => {
  test.each([
    ['get Volume', null],
    ['\ufeff  GET volume\r', null],
    ['{"jsonrpc":"2.0","id":0,"method":"get","params":["Volume"]}', 0],
    ['{"jsonrpc":"2.0","id":"x","method":"get","params":{"property":"Volume"}}', 'x'],
    ['{"jsonrpc":"2.0","id":1,"method":"get","params":{"property":20483}}', 1, '640x480'],
    ['{"jsonrpc":"2.0","method":"get","params":["Volume"]}', null],
  ] as [string, unknown, unknown?][])('%j gets its result', async (line, id, result = 50) => {
    expect(await (await openPipe()).ask(line)).toEqual({ jsonrpc: '2.0', id, result });
  });

  test.each([
    ['{"jsonrpc":', null, -32700],
    ['[]', null, -32600],
    ['[{"jsonrpc":"2.0","id":1,"method":"lock"}]', null, -32600],
    ['{"jsonrpc":"2.0","id":1}', 1, -32600],
    ['{"jsonrpc":"1.0","id":1,"method":"lock"}', 1, -32600],
    ['{"jsonrpc":"2.0","id":{},"method":"lock"}', null, -32600],
    ['{"jsonrpc":"2.0","id":1,"method":"lock","params":"now"}', 1, -32600],
    ['{"jsonrpc":"2.0","id":1,"method":"lokc"}', 1, -32601],
    ['constructor', null, -32601],
    ['{"jsonrpc":"2.0","id":1,"method":"lock","params":{"now":1}}', 1, -32602],
    ['{"jsonrpc":"2.0","id":1,"method":"ls","params":[{}]}', 1, -32602],
    ['lock "', null, -32602],
    ['wait GetObject timeout=0', null, -32000],
  ])('%s gets an error, and the pipe carries on', async (line, id, code) => {
    const { ask } = await openPipe();
    expect(await ask(line)).toEqual({ jsonrpc: '2.0', id, error: { code, message: expect.any(String) } });
    expect((await ask('status')).result).toMatchObject({ locked: false });
  });

  test('takes a JSON number as that code, never as hex digits', async () => {
    const { device, ask } = await openPipe();
    const initiator = await device.connect();
    expect((await ask(request('wait', [Operation.OpenSession]))).result.operation).toBe('OpenSession');
    await ask(request('event', { code: 0x4002, params: [10] }));
    expect(await initiator.nextEvent()).toMatchObject({ code: 0x4002, params: [10] });
  });

  test('holds up to 1 MiB; a longer one gets one error, and none of it is run', async () => {
    const { ask } = await openPipe();
    expect((await ask('add a '.padEnd(MIB, 'x'))).result.size).toBe(MIB - 6);
    for (const length of [MIB + 1, 3 * MIB])
      expect((await ask('rm a'.padEnd(length))).error).toMatchObject({ code: -32600 });
    expect((await ask('ls')).result).toHaveLength(1);
  });

  test('may come in pieces, among others, and last without its newline', async () => {
    const { socket, read } = await openPipe();
    const bytes = Buffer.from('lock\n\nunlock\nadd é\nls');
    socket.write(bytes.subarray(0, -4));
    await read();
    socket.end(bytes.subarray(-4));
    const results = [await read(), await read(), await read(), await read()].map((line) => line?.result);
    expect(results).toMatchObject([null, { path: 'é' }, [{ path: 'é' }], undefined]);
  });
});

describe('wait', () => {
  test('holds up no other client, and answers one that has finished writing', async () => {
    const { device, socket, read } = await openPipe();
    socket.end('wait OpenSession\n');
    expect((await (await pipeClient(device.control)).ask('get Volume')).result).toBe(50);
    await device.connect();
    expect((await read()).result).toMatchObject({ operation: 'OpenSession' });
  });

  test('of a client that has gone takes nothing from the next', async () => {
    const { device, socket, ask } = await openPipe();
    await ask('status\nwait OpenSession timeout=1h');
    socket.destroy();
    const next = await pipeClient(device.control);
    for (const line of ['status', 'status']) await next.ask(line);
    await device.connect();
    expect((await next.ask('wait OpenSession')).result).toMatchObject({ operation: 'OpenSession' });
  });
});

describe('subscribe', () => {
  const transaction = { jsonrpc: '2.0', method: 'transaction', params: { operation: 'OpenSession', response: 'OK' } };
  const event = { jsonrpc: '2.0', method: 'event', params: { event: 'StoreRemoved', params: [0x1_0001] } };

  test.each([
    ['', [transaction, event]],
    ['transactions', [transaction]],
    ['events', [event]],
    ['none', []],
  ])('%j replaces the last, and streams notifications until the device stops', async (only, expected) => {
    const { device, ask, read } = await openPipe();
    await ask('subscribe');
    await ask(`subscribe ${only}`);
    await device.connect();
    await device.wait('OpenSession');
    await device.lock();
    await device.stop();
    const lines = [];
    for (let line = await read(); line; line = await read()) lines.push(line);
    expect(lines).toMatchObject(expected);
  });

  test('goes on for a client that has finished writing', async () => {
    const { device, socket, read } = await openPipe();
    socket.end('subscribe\n');
    await read();
    await device.connect();
    expect(await read()).toMatchObject(transaction);
  });

  test('drops what a client does not read, and tells it how much', async () => {
    const { device, ask, read } = await openPipe();
    await device.connect();
    await ask('subscribe events');
    // No turn of the event loop passes here, so the client reads nothing.
    const SENT = 50_000;
    for (let count = 0; count < SENT; count++) await device.event('DeviceReset');
    let received = 0;
    for (let line = await ask('status'); line.method; line = await read()) received++;
    await device.event('UnreportedStatus');
    expect(await read()).toEqual({ jsonrpc: '2.0', method: 'dropped', params: { count: SENT - received } });
    expect((await read()).params.event).toBe('UnreportedStatus');
  });
});
