import { describe, expect, test } from 'vitest';
import { MAX_QUEUED_EVENTS } from '../../src/transport/event-queue.ts';
import { u32 } from '../conformance/support.ts';
import { attach, command, dataHeader, hex, IDLE, inSession, ok, pattern, response, SESSION_NOT_OPEN } from './host.ts';

const BIG = { files: { 'big.bin': { size: '64MiB' } } };
const BUSY = '04001920';
const clearHalt = (endpoint: string) => `02 01 0000 ${endpoint}00 0000`;
const endpointStatus = (endpoint: string) => `82 00 0000 ${endpoint}00 0200`;

describe('standard requests', () => {
  test('are answered while a read waits, and leave it waiting', async () => {
    const { host } = await inSession();
    const read = host.submit({ endpoint: 0x81, length: 512 });
    for (const [request, answer] of [
      ['80 00 0000 0000 0200', '0100'],
      ['81 00 0000 0000 0200', '0000'],
      ...['00', '80', '81', '01', '82'].map((endpoint) => [endpointStatus(endpoint), '0000']),
      ['80 08 0000 0000 0100', '01'],
      ['81 0a 0000 0000 0100', '00'],
      ['00 05 0700 0000 0000', ''],
      ['80 06 0003 0000 0400', '04030904'],
    ])
      expect(await host.control(request!), request).toBe(answer);
    expect(read.isPending).toBe(true);
    await host.write(command(0x1003, 1));
    expect(hex((await read.result).data)).toBe(ok(1));
  });

  test.each([
    ['the status of a missing interface', '81 00 0000 0100 0200'],
    ['the status of a missing endpoint', endpointStatus('83')],
    ['clearing a missing endpoint', clearHalt('02')],
    ['an unknown feature of an endpoint', '02 03 0100 8100 0000'],
    ['remote wake-up', '00 03 0100 0000 0000'],
    ['a missing configuration', '00 09 0200 0000 0000'],
    ['a missing alternate setting', '01 0b 0100 0000 0000'],
    ['an address above 127', '00 05 8000 0000 0000'],
    ['SET_DESCRIPTOR', '00 07 0001 0000 0000'],
    ['U1 below super speed', '00 03 3000 0000 0000'],
    ['function suspend below super speed', '01 03 0000 0001 0000'],
    ['an unknown class request', 'a1 68 0000 0000 0400'],
    ['a class request to a missing interface', 'a1 67 0000 0100 0400'],
  ])('%s is stalled, and the next request is served', async (_, request) => {
    const { host } = await attach();
    expect(await host.control(request)).toBe('stall');
    expect(await host.status()).toBe(IDLE);
  });

  test('at super speed the status shows U1 and U2 until a bus reset', async () => {
    const { host, usb } = await attach({ usbSpeed: 'super' });
    expect(await host.control('00 30 0000 0000 0600', '0a 0a ff07 ff07')).toBe('');
    for (const [request, status] of [
      ['00 31 2800 0000 0000', '0100'],
      ['01 03 0000 0000 0000', '0100'],
      ['00 03 3000 0000 0000', '0500'],
      ['00 03 3100 0000 0000', '0d00'],
      ['00 01 3000 0000 0000', '0900'],
    ]) {
      expect(await host.control(request!), request).toBe('');
      expect(await host.control('80 00 0000 0000 0200'), request).toBe(status);
    }
    usb.reset();
    expect(await host.control('80 00 0000 0000 0200')).toBe('0100');
  });

  test('configuration 0 takes the interface away, and ends the session', async () => {
    const { host } = await inSession();
    expect(await host.control('00 09 0000 0000 0000')).toBe('');
    expect(await host.control('80 08 0000 0000 0100')).toBe('00');
    expect([await host.status(), await host.control(endpointStatus('81')), await host.read()]).toEqual(
      Array(3).fill('stall'),
    );
    await host.control('00 09 0100 0000 0000');
    expect(await host.ask(command(0x1004, 1))).toBe(response(SESSION_NOT_OPEN, 1));
  });

  test.each([
    ['CLEAR_FEATURE', clearHalt('81')],
    ['SET_INTERFACE', '01 0b 0000 0000 0000'],
  ])('a halt fails the waiting read and each later one, until %s', async (_, request) => {
    const { host } = await inSession();
    const waiting = host.read();
    await host.control('02 03 0000 8100 0000');
    expect([await waiting, await host.read()]).toEqual(['stall', 'stall']);
    expect(await host.control(endpointStatus('81'))).toBe('0100');
    expect(await host.control(endpointStatus('01'))).toBe('0000');
    await host.control(request);
    expect(await host.control(endpointStatus('81'))).toBe('0000');
    await host.expectWorking();
  });
});

describe('class requests (pitfalls 5 and 6)', () => {
  test('Cancel ends a download that waits for the host, with no response', async () => {
    const { host, handle, device } = await inSession(BIG);
    await host.write(command(0x1009, 1, handle));
    await host.read(512);
    expect(await host.status()).toBe(BUSY);
    expect(await host.control('21 64 0000 0000 0600', '0140 01000000')).toBe('');
    await host.untilIdle();
    await host.expectWorking();
    expect(device.transactions.map(({ operation }) => operation)).toContain('GetObject');
  });

  test('Cancel ends an upload, whose bytes in flight are dropped and whose object is not kept', async () => {
    const { host, device } = await inSession();
    await host.beginUpload('a.bin', 100_000);
    await host.write(dataHeader(0x100d, 2, 100_012) + hex(pattern(500)));
    await host.cancel(2);
    expect(await host.write(pattern(1024))).toBe('ok');
    await host.untilIdle();
    await host.expectWorking();
    expect(await device.ls('/')).toEqual([]);
  });

  test('Cancel ends the wait for a data phase, and does nothing to an idle device', async () => {
    const { host } = await inSession();
    await host.beginUpload('a.bin', 5);
    expect(await host.status()).toBe(BUSY);
    for (const id of [2, 7]) {
      await host.cancel(id);
      expect(await host.status()).toBe(IDLE);
      await host.expectWorking();
    }
  });

  test('a Cancel of the wrong length or code is stalled, and cancels nothing', async () => {
    const { host, handle } = await inSession({ files: { a: 'A' } });
    await host.write(command(0x1009, 1, handle));
    expect(await host.control('21 64 0000 0000 0200', '0140')).toBe('stall');
    expect(await host.control('21 64 0000 0000 0600', '0240 01000000')).toBe('stall');
    expect([await host.read(), await host.read()]).toEqual([`${dataHeader(0x1009, 1, 13)}41`, ok(1)]);
  });

  test('Device Reset ends the transaction and the session, and clears the halts', async () => {
    const { host, handle } = await inSession(BIG);
    await host.write(command(0x1009, 1, handle));
    await host.read(512);
    await host.control('02 03 0000 0100 0000');
    expect(await host.control('21 66 0000 0000 0000')).toBe('');
    await host.untilIdle();
    expect(await host.ask(command(0x1004, 2))).toBe(response(SESSION_NOT_OPEN, 2));
    expect(await host.ask(command(0x1002, 0, 1))).toBe(ok(0));
  });

  test('Get Extended Event Data repeats the last event, and is stalled before the first', async () => {
    const { host, device } = await inSession();
    expect(await host.control('a1 65 0000 0000 4000')).toBe('stall');
    await device.event(0xc801, 5, 0xdc07);
    expect(await host.read(28, 0x82)).toBe(hex('14000000 0400 01c8 ffffffff 05000000 07dc0000'));
    expect(await host.control('a1 65 0000 0000 4000')).toBe(hex('01c8 ffffffff 0200 0400 05000000 0400 07dc0000'));
  });
});

describe('a bus reset (pitfalls 20 and 21)', () => {
  test('ends the transfers that wait and the session, however often it comes', async () => {
    const { host, usb, handle } = await inSession(BIG);
    for (let round = 0; round < 3; round++) {
      const event = host.read(28, 0x82);
      await host.write(command(0x1009, 1, handle));
      await host.read(512);
      usb.reset();
      expect(await event).toBe('gone');
      expect(await host.ask(command(0x1002, 0, 1))).toBe(ok(0));
    }
    await host.expectWorking();
  });

  test('is not needed by a new program that finds a download half read', async () => {
    const { host, handle } = await inSession(BIG);
    await host.write(command(0x1009, 1, handle));
    await host.read(512);
    expect(await host.ask(command(0x1002, 0, 2))).toBe(hex('10000000 0300 1e20 00000000 01000000'));
  });
});

describe('events (pitfalls 15 and 16)', () => {
  test('each is one short packet on the interrupt pipe', async () => {
    const { host, device } = await inSession();
    const waiting = host.read(64, 0x82);
    const { handle } = await device.add('new.txt', 'x');
    expect(await waiting).toBe(hex(`10000000 0400 0240 ffffffff ${u32(handle)}`));
  });

  test('those that nobody reads hold up no transaction, and past the limit become one UnreportedStatus', async () => {
    let flood = () => {};
    const { host, device } = await inSession({
      plugins: [
        {
          name: 'flood',
          setup(plugged) {
            flood = () => {
              for (let count = 0; count < MAX_QUEUED_EVENTS + 100; count++) plugged.sendEvent(0x4002, [count]);
            };
          },
        },
      ],
    });
    flood();
    await host.expectWorking();
    const events: string[] = [];
    while (events.length <= MAX_QUEUED_EVENTS) events.push(await host.read(28, 0x82));
    expect(events.pop()).toBe(hex('0c000000 0400 0e40 ffffffff'));
    expect(events.findIndex((event, count) => !event.endsWith(u32(count)))).toBe(-1);
    await device.event(0x4008);
    expect(await host.read(28, 0x82)).toBe(hex('0c000000 0400 0840 ffffffff'));
  });

  test('those of a closed session do not reach the next', async () => {
    const { host, device } = await inSession();
    await device.event(0x4002, 1);
    await host.ask(command(0x1003, 1));
    await host.ask(command(0x1002, 0, 1));
    await device.event(0x4008);
    expect(await host.read(28, 0x82)).toBe(hex('0c000000 0400 0840 ffffffff'));
  });
});

describe('the stall fault', () => {
  test('halts the in pipe at its offset; the status names it, and clearing it is enough', async () => {
    const files = { a: pattern(5000) };
    const { host, handle } = await inSession({ files, faults: ['GetObject stall at=1012'] });
    await host.write(command(0x1009, 1, handle));
    const { status, data } = await host.submit({ endpoint: 0x81, length: 8192 }).result;
    expect([status, hex(data)]).toEqual(['stall', dataHeader(0x1009, 1, 5012) + hex(pattern(1012))]);
    expect(await host.status()).toBe(hex('0800 1f20 81000000'));
    await host.control(clearHalt('81'));
    await host.untilIdle();
    await host.expectWorking();
  });

  test('halts both pipes while the host is writing', async () => {
    const { host, device } = await inSession({ faults: ['SendObject stall at=100'] });
    await host.beginUpload('a.bin', 5000);
    expect(await host.ask(dataHeader(0x100d, 2, 5012) + hex(pattern(500)))).toBe('stall');
    expect(await host.write(pattern(512))).toBe('stall');
    expect(await host.status()).toBe(hex('0c00 1f20 81000000 01000000'));
    for (const endpoint of ['81', '01']) await host.control(clearHalt(endpoint));
    await host.untilIdle();
    await host.expectWorking();
    expect(await device.ls('/')).toEqual([]);
  });
});

test.each([
  ['a scrap', ['0c0000'], '3 bytes are neither'],
  ['a response', [ok(1)], 'type 3'],
  ['a command shorter than it says', ['10000000 0100 0410 01000000'], 'length 16'],
  ['six parameters', [command(0x1004, 1, 1, 2, 3, 4, 5, 6)], '36 bytes'],
  ['data shorter than its header', [command(0x1016, 1, 0xd402), dataHeader(0x1016, 1, 11)], 'length 11'],
  ['data with no command', [dataHeader(0x100d, 7, 12)], 'transaction 7, which has no command'],
  ['a command in place of data', [command(0x100c, 1), command(0x1004, 2)], 'data of SendObjectInfo was due'],
])('a host that sends %s finds both pipes halted, and can go on', async (_, transfers, cause) => {
  const { host, warnings } = await inSession();
  for (const transfer of transfers) await host.write(transfer);
  expect(await host.status()).toBe(hex('0c00 1f20 81000000 01000000'));
  expect(warnings).toEqual([expect.stringContaining(cause)]);
  for (const endpoint of ['81', '01']) await host.control(clearHalt(endpoint));
  await host.expectWorking();
});
