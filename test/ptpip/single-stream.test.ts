import { existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../src/config/config.ts';
import { connect } from '../../src/index.ts';
import { textOf } from '../conformance/support.ts';
import { serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import {
  beginUpload,
  CANCELLED,
  cancel,
  data,
  dial,
  expectInStep,
  firstHandle,
  GOODBYE,
  greetOn,
  HELLO,
  hex,
  OK,
  PROBE,
  PROBE_RESPONSE,
  request,
  response,
  startData,
  u32,
  utf16,
} from './wire.ts';

const MIB = 1024 * 1024;

async function piped(options = {}) {
  const started = await start({ transport: 'pipe', ...options });
  return { ...started, wire: await greetOn(await dial({ path: started.device.pipe! })) };
}

const connections = async (device: { status(): Promise<{ connections: readonly unknown[] }> }) =>
  (await device.status()).connections.length;

describe('the pipe', () => {
  it('is on by default, named after the serial, for its owner alone, and gone at the end', async () => {
    const { ready, child, ended } = await serve(['--serial', 'seven']);
    expect([basename(ready.pipe), statSync(ready.pipe).mode & 0o777, ready.ptpip.host]).toEqual([
      'seven.pipe',
      0o600,
      '127.0.0.1',
    ]);
    await (await connect(`pipe:${ready.pipe}`)).close();
    child.kill('SIGTERM');
    await ended;
    expect(existsSync(ready.pipe)).toBe(false);
  });

  it('is all that /p starts, and is found by its serial', async () => {
    const { ready } = await serve(['/P', '/s:eight'], { env: { XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR } });
    expect(ready.ptpip).toBeUndefined();
    expect((await (await connect('pipe:eight')).deviceInfo()).serialNumber).toBe('eight');
    await expect(connect('pipe:nine')).rejects.toThrow(/nine.pipe": nothing listens there/);
  });
});

describe('a single stream', () => {
  it('has Init Command Request and Ack as its whole handshake', async () => {
    const { device } = await start({ transport: 'pipe', friendlyName: 'Me' });
    const wire = await dial({ path: device.pipe! });
    await wire.send(HELLO, request(1, '0210', 0, 1));
    expect(await wire.next()).toMatch(new RegExp(`^260000000200000001000000[\\da-f]{32}${utf16('Me')}00000100$`));
    expect(await wire.next()).toBe(response(OK, 0));
  });

  it('carries an event between the packets of a download', async () => {
    const { device, wire } = await piped({ files: { a: 'abcd' }, faults: ['GetObject hang at=2'] });
    await wire.send(request(1, '0910', 2, await firstHandle(wire)));
    expect([await wire.next(), await wire.next()]).toEqual([startData(2, 4), data(2, 'ab')]);
    await device.event('StoreFull', 0x10001);
    expect(await wire.next()).toBe(hex('12000000 08000000 0a40 ffffffff 01000100'));
    await wire.send(cancel(2));
    expect(await wire.next()).toBe(response(CANCELLED, 2));
    await expectInStep(wire);
  });

  it('holds back the answer to a probe while an upload has no room, and still hears a cancel', async () => {
    const { wire, device } = await piped({ faults: ['SendObject hang'] });
    await beginUpload(wire, 'a', 8 * MIB);
    await wire.send(request(2, '0d10', 2), startData(2, 8 * MIB), data(2, 'x'.repeat(MIB - 1)), PROBE);
    expect(await wire.next()).toBe(PROBE_RESPONSE);
    await wire.send(data(2, 'x'.repeat(MIB)), PROBE);
    await device.event('StoreFull');
    expect((await wire.next())!.slice(8, 20)).toBe(`${u32(8)}0a40`);
    await wire.send(cancel(2));
    expect([await wire.next(), await wire.next()].sort()).toEqual([PROBE_RESPONSE, response(CANCELLED, 2)]);
    await expectInStep(wire);
  });

  it('notices that an initiator has gone whose upload it had stopped reading', async () => {
    const { wire, device } = await piped({ faults: ['SendObject hang'] });
    await beginUpload(wire, 'a', 8 * MIB);
    void wire.send(request(2, '0d10', 2), startData(2, 8 * MIB), data(2, 'x'.repeat(6 * MIB)));
    expect(await wire.next()).toBe(PROBE);
    wire.socket.destroy();
    await expect.poll(() => connections(device), { timeout: 60_000 }).toBe(0);
  });

  it('ends on a goodbye, with no warning', async () => {
    const { wire, warnings } = await piped();
    await wire.send(GOODBYE);
    expect([await wire.next(), warnings]).toEqual([undefined, []]);
  });

  it.each([
    [request(1, '0110', 0), 'OperationRequest before the handshake'],
    ['0c000000 03000000 01000000', 'InitEventRequest before the handshake'],
    [Buffer.from('GET / HTTP/1.1\r\n').toString('hex'), 'is not a PTP/IP packet type'],
  ])('drops one that begins with %s, and no other', async (first, cause) => {
    const { wire, device, warnings } = await piped();
    const other = await dial({ path: device.pipe! });
    await other.send(first);
    expect([await other.next(), warnings]).toEqual([undefined, [expect.stringContaining(cause)]]);
    await expectInStep(wire);
  });
});

it.each([
  ['tty', (root: string) => join(root, 'tty')],
  ['COM3', () => 'COM3'],
])('reads Port=%s as the INI file means it, from any folder', (port, expected) => {
  const root = folder({ 'a.ini': `[SerialTransport]\nPort=${port}` });
  expect(loadConfig(join(root, 'a.ini'), () => {}).options.serialPort).toBe(expected(root));
});

it('stays unplugged on every transport when one of them cannot come back', async () => {
  const { device } = await start({ transport: 'pipe,ptpip' });
  await device.unplug();
  const { device: other } = await start({ transport: 'ptpip', port: device.ptpip!.port });
  await expect(device.plug()).rejects.toThrow('the port is in use');
  await expect(connect(`pipe:${device.pipe}`)).rejects.toThrow('nothing listens there');
  await other.stop();
  await device.plug();
  await (await connect(`pipe:${device.pipe}`)).close();
});

describe('switching transports', () => {
  it('unplugs from one and plugs into the next, and keeps the content', async () => {
    const { device } = await start({ transport: 'ptpip' });
    const [address, first] = [device.ptpip, await connect(device.ptpip)];
    const handle = await first.upload('a.txt', 'kept');
    await device.transport('pipe');
    await first.closed;
    await expect(connect(address)).rejects.toThrow('nothing listens there');
    expect(await textOf(await connect(`pipe:${device.pipe}`), handle)).toBe('kept');
  });

  it.each([
    [{}, 'needs a port; give --serial-port'],
    [{ serialPort: '/no/such/port' }, /there is no such port|packages are missing/],
  ])('says why the next cannot start, and stays', async (options, message) => {
    const { device, wire } = await piped(options);
    await expect(device.transport('ptpip,serial')).rejects.toThrow(message);
    expect((await device.status()).transports).toEqual(['pipe']);
    await expectInStep(wire);
  });
});
