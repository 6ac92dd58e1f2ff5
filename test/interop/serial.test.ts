/** The device is on a real pseudo-terminal, whose other end the test drives byte by byte. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { connect } from '../../src/index.ts';
import { everything, textOf } from '../conformance/support.ts';
import {
  beginUpload,
  CANCELLED,
  cancel,
  dial,
  expectInStep,
  firstHandle,
  GOODBYE,
  greetOn,
  HELLO,
  OK,
  request,
  response,
  startData,
  u32,
} from '../ptpip/wire.ts';
import { mtpsim, run, serve } from '../support/command.ts';
import { bytes, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { cable, terminal, terminalPair } from '../support/terminals.ts';

async function wired(options = {}) {
  const root = folder();
  const [serialPort, path] = [join(root, 'tty'), join(root, 'socket')];
  const plugIn = () => cable(terminal(serialPort), `unix-listen:${path}`, serialPort, path);
  const socat = await plugIn();
  const started = await start({ transport: 'serial', serialPort, files: { 'a.txt': 'alpha' }, ...options });
  // The socket is there a moment before it listens.
  const reach = (): ReturnType<typeof dial> => dial({ path }).catch(() => sleep(10).then(reach));
  return { ...started, socat, plugIn, reach, wire: await reach() };
}

describe('a serial line', () => {
  it('ends the old session at a new handshake', async () => {
    const { wire, device, warnings } = await wired();
    await greetOn(wire);
    await beginUpload(wire, 'never.txt', 5);
    await greetOn(wire);
    await wire.send(request(2, '0d10', 1), startData(1, 0));
    expect(await wire.next()).toBe(response('1520', 1));
    expect([(await device.status()).connections, warnings]).toMatchObject([[{ id: 2, transport: 'serial' }], []]);
  });

  const upload = request(2, '0d10', 2) + startData(2, 1000);
  const DAMAGE = {
    'a modem greeting': Buffer.from('AT\r\nRING\r\n').toString('hex'),
    'one stray byte': '00',
    '10,000 bytes of noise': Buffer.from(Array.from({ length: 10_000 }, (_, at) => (at * at * 31) % 251)).toString(
      'hex',
    ),
    'half a header': request(1, '0110', 2).slice(0, 10),
    'half a handshake': HELLO.slice(0, 30),
    'half a data packet': `${upload + u32(1012) + u32(10) + u32(2)}4142`,
    'a data packet that claims 4 GiB': `${upload}ffffffff${u32(10)}${u32(2)}`,
  };

  describe.each([
    ['at once', 0],
    ['after a pause', 200],
  ])('with the handshake %s', (_, pause) => {
    it.each(Object.entries(DAMAGE))('finds its way back after %s', async (_, damage) => {
      const { wire, device } = await wired();
      await greetOn(wire);
      await beginUpload(wire, 'never.txt', 1000);
      await wire.send(damage);
      await sleep(pause);
      await greetOn(wire);
      await expectInStep(wire);
      expect((await device.ls()).map(({ path }) => path)).toEqual(['a.txt']);
    });
  });

  it('skips noise before the first handshake', async () => {
    const { wire } = await wired();
    await wire.send('ff00ff', request(1, '0110', 0));
    await expectInStep(await greetOn(wire));
  });

  it('waits for a slow sender inside a packet', async () => {
    const { wire } = await wired();
    await greetOn(wire);
    const packet = request(1, '0310', 1);
    await wire.send(packet.slice(0, 20));
    await sleep(200);
    await wire.send(packet.slice(20));
    expect(await wire.next()).toBe(response(OK, 1));
  });

  it('sends a download in short packets, and stops at a cancel', async () => {
    const { wire } = await wired({ files: { big: { size: '1GB' } } });
    await greetOn(wire);
    await wire.send(request(1, '0910', 2, await firstHandle(wire)));
    await wire.next();
    expect((await wire.next())!.slice(0, 24)).toBe(u32(4108) + u32(10) + u32(2));
    await wire.send(cancel(2));
    let packet = await wire.next();
    while (packet!.slice(8, 16) === u32(10)) packet = await wire.next();
    expect(packet).toBe(response(CANCELLED, 2));
    await expectInStep(wire);
  });

  it('says goodbye when it is unplugged, and answers again when it is plugged in', async () => {
    const { wire, device } = await wired();
    await greetOn(wire);
    await device.unplug();
    expect(await wire.next()).toBe(GOODBYE);
    await device.plug();
    await expectInStep(await greetOn(wire));
  });

  it('opens a port again that has gone and come back', async () => {
    const { wire, device, socat, plugIn, reach, warnings } = await wired();
    await greetOn(wire);
    socat.child.kill('SIGTERM');
    await socat.ended;
    await expect.poll(() => warnings, { timeout: 60_000 }).toEqual([expect.stringContaining('has gone')]);
    await plugIn();
    const again = await reach();
    const isGreeted = async () => {
      await again.send(HELLO);
      await sleep(300);
      return (await device.status()).connections.length;
    };
    await expect.poll(isGreeted, { timeout: 60_000 }).toBe(1);
    expect((await again.next())!.slice(8, 16)).toBe(u32(2));
  });
});

describe('a pair of terminals', () => {
  it('carries a file that holds handshakes and goodbyes, both ways', async () => {
    const [serialPort, far] = await terminalPair();
    await start({ transport: 'serial', serialPort });
    const initiator = await connect(`serial:${far}@9600`);
    const ack = `22000000 02000000 01000000 ${'00'.repeat(16)} 0000 00000100`;
    const content = bytes((GOODBYE + ack + HELLO).repeat(300));
    expect(await initiator.download(await initiator.upload('capture', content))).toEqual(content);
    expect(await everything(initiator)).toEqual(['capture']);
    await initiator.close();
  });

  it('takes its port and rate from the INI file, and serves `record`', async () => {
    const [near, far] = await terminalPair();
    const cwd = folder({
      'MtpSim.ini': `[Device]\nTransport=serial\n[SerialTransport]\nPort=${near}\nBaudRate=57600\n[Store0]\nRoot Path=s`,
      's/a.txt': 'alpha',
    });
    const { ready } = await serve([], { cwd });
    expect(ready.serialPort).toEqual({ path: near, baudRate: 57600 });
    expect(ready.serial).toBe('1');
    expect((await run('stty', ['-F', near, 'speed'])).stdout).toBe('57600\n');
    const out = folder();
    const { status } = await mtpsim(['record', `serial:${far}`, '-o', 'r', '--', 'mtp-getfile', '1', 'copy'], {
      cwd: out,
    });
    expect([status, existsSync(join(out, 'copy'))]).toEqual([0, true]);
    expect(await textOf(await (await start({ replay: join(out, 'r') })).device.connect(), 1)).toBe('alpha');
  });

  it('explains a port that is taken, or is none', async () => {
    const [serialPort] = await terminalPair();
    await start({ transport: 'serial', serialPort });
    await expect(start({ transport: 'serial', serialPort })).rejects.toThrow('another program has it open');
    await expect(start({ transport: 'serial', serialPort: '/dev/null' })).rejects.toThrow('not a serial port');
  });
});
