/** Damaged conversations on each wire. The device may hang up or stall, but the next client finds it working. */
import { connect } from 'node:net';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import type { Address, DeviceOptions } from '../../src/index.ts';
import { decode } from '../../src/protocol/codec.ts';
import { Setup } from '../../src/protocol/usb.ts';
import { Line } from '../../src/transport/serial/line.ts';
import * as ptpip from '../ptpip/wire.ts';
import { PATIENTLY } from '../store/support.ts';
import { bytes, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { attach, command, dataHeader, hex, objectInfo, ok } from '../usb/host.ts';
import { importOf, submit, unlink } from '../usb/usbip-client.ts';
import { byteDamage, costly, damageBytes, edge, expectNoBugs } from './support.ts';

const INFO = hex(objectInfo('new', 3));
const LAST_HELLO = ptpip.HELLO.replace(ptpip.utf16('Test'), ptpip.utf16('Last'));
const options = (): DeviceOptions => ({
  stores: [{ capacity: '1MB', files: { a: { size: 2000 } } }],
  traceFile: join(folder(), 'trace.pcapng'),
  strict: true,
});

/** Sends everything, and waits until the device has hung up. */
function converse(address: Address | { path: string }, messages: readonly Uint8Array[]) {
  const socket = connect({ ...address, noDelay: true }).on('error', () => {});
  const received: Buffer[] = [];
  socket.on('data', (chunk) => received.push(chunk)).end(Buffer.concat(messages));
  return new Promise<Buffer>((resolve) => socket.on('close', () => resolve(Buffer.concat(received))));
}

/** The conversation with one message damaged, or with noise after some of it. */
function damaged(conversation: readonly string[]) {
  const messages = conversation.map(bytes);
  const index = fc.noBias(fc.nat(messages.length - 1));
  return fc.oneof(
    {
      weight: 4,
      arbitrary: fc.tuple(index, byteDamage).map(([at, harm]) => messages.with(at, damageBytes(messages[at]!, harm))),
    },
    {
      weight: 1,
      arbitrary: fc
        .tuple(index, fc.uint8Array({ maxLength: 99 }))
        .map(([at, noise]) => [...messages.slice(0, at), Buffer.from(noise)]),
    },
  );
}

const { request, startData, data, endData, cancel, u32 } = ptpip;
const CONVERSATION = [
  ptpip.HELLO,
  request(1, '0210', 0, 1),
  request(2, '0c10', 1, 0x10001, 0xffffffff),
  startData(1, INFO.length / 2),
  `${u32(12 + INFO.length / 2)} 0c000000 01000000 ${INFO}`,
  request(3, '0d10', 2),
  startData(2, 3),
  data(2, 'ab'),
  endData(2, 'c'),
  ptpip.PROBE,
  request(1, '0910', 3, 1),
  cancel(3),
];

test.each(['ptpip', 'pipe'])('%s survives any damage to a conversation', async (transport) => {
  const { address, commands, warnings, device } = await ptpip.session({ ...options(), transport: 'ptpip,pipe' });
  const target = transport === 'pipe' ? { path: device.pipe! } : address;
  await fc.assert(fc.asyncProperty(damaged(CONVERSATION), async (messages) => void (await converse(target, messages))));
  expectNoBugs(warnings);
  await ptpip.expectInStep(commands);
  await expect.poll(async () => (await device.status()).connections, PATIENTLY).toHaveLength(1);
});

test('a serial line finds the next handshake after any damage to a conversation', async () => {
  const property = fc.asyncProperty(damaged(CONVERSATION), async ([first, ...rest]) => {
    const port = new Duplex({ read() {}, write: (_bytes, _encoding, done) => done() });
    const links: Buffer[][] = [];
    new Line(port, 'InitCommandRequest', (stream) => {
      const received = links[links.push([]) - 1]!;
      stream.on('data', (chunk) => received.push(chunk));
    });
    // Only a handshake that is followed by silence counts, and the last one has a name of its own.
    for (const burst of [first!, Buffer.concat(rest), bytes(LAST_HELLO)]) {
      port.emit('data', burst);
      await vi.advanceTimersByTimeAsync(1000);
    }
    await nextTurn();
    expect(hex(Buffer.concat(links.at(-1)!))).toBe(LAST_HELLO);
  });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  await fc.assert(property).finally(() => vi.useRealTimers());
});

const SETUPS = [
  '80 06 0001 0000 1200',
  '80 06 0002 0000 ff00',
  '80 06 ee03 0000 1200',
  '00 09 0100 0000 0000',
  '02 01 0000 8100 0000',
  '02 03 0000 0100 0000',
  '01 0b 0000 0000 0000',
  '21 64 0000 0000 0600',
  'a1 65 0000 0000 4000',
  '21 66 0000 0000 0000',
  'a1 67 0000 0000 2400',
];

const CONTAINERS = [
  command(0x1002, 0, 1),
  command(0x100c, 1, 0x10001, 0xffffffff),
  dataHeader(0x100c, 1, 12 + INFO.length / 2) + INFO,
  command(0x100d, 2),
  `${dataHeader(0x100d, 2, 15)}616263`,
  command(0x1009, 3, 1),
  command(0x9fff, 4),
];

test('USB/IP survives any damage to a conversation', async () => {
  const { device, warnings } = await start({ ...options(), transport: 'usbip', announce: false });
  const conversation = [
    importOf('1-1'),
    submit(1, { endpoint: 0, length: 18, setup: SETUPS[0] }),
    submit(2, { endpoint: 2, length: 64 }),
    ...CONTAINERS.flatMap((data, at) => [
      submit(10 + at, { endpoint: 1, data }),
      submit(20 + at, { endpoint: 1, length: 512 }),
    ]),
    submit(3, { endpoint: 0, setup: SETUPS[7], data: '0140 03000000' }),
    unlink(4, 2),
  ];
  await fc.assert(
    fc.asyncProperty(damaged(conversation), async (messages) => {
      await converse(device.usbip!, messages);
      expect(hex(await converse(device.usbip!, [bytes(importOf('1-1'))]))).toMatch(/^0111000300000000/);
    }),
  );
  expectNoBugs(warnings);
});

const perhapsDamaged = (samples: readonly string[]) =>
  fc
    .tuple(fc.constantFrom(...samples), fc.option(byteDamage, { freq: 2 }))
    .map(([sample, harm]) => damageBytes(bytes(sample), harm ?? []));

const transfer = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({ endpoint: fc.constant(1), data: perhapsDamaged(CONTAINERS), zeroPacket: fc.boolean() }),
  },
  {
    weight: 1,
    arbitrary: fc.record({
      endpoint: fc.constant(1),
      data: fc.constantFrom(0, 64, 512).map((size) => Buffer.alloc(size)),
    }),
  },
  {
    weight: 3,
    arbitrary: fc.record({
      endpoint: fc.constantFrom(0x81, 0x81, 0x82, 0x83),
      length: fc.constantFrom(0, 1, 12, 512, 4096),
    }),
  },
  {
    weight: 2,
    arbitrary: fc.tuple(perhapsDamaged(SETUPS), perhapsDamaged(['0140 03000000']), edge).map(([raw, data, length]) => {
      const setup = decode(Setup, Buffer.concat([raw], 8));
      return { endpoint: 0, setup, ...(setup.requestType & 0x80 ? { length: length & 0xffff } : { data }) };
    }),
  },
);

test.each(['generic', 'android-phone', 'camera'])(
  'the USB device of %s ends any transfers, and works after a reset',
  async (profile) => {
    const { host, usb, warnings } = await attach({ ...options(), profile });
    const steps = fc.array(fc.tuple(transfer, fc.constantFrom('wait', 'wait', 'hurry', 'cancel')), {
      maxLength: 30,
      size: 'max',
    });
    const property = fc.asyncProperty(steps, async (steps) => {
      const results: Promise<unknown>[] = [];
      for (const [request, then] of steps) {
        const pending = host.submit(request);
        results.push(pending.result);
        if (then === 'cancel') pending.cancel();
        if (then === 'wait') await nextTurn();
      }
      usb.reset();
      await Promise.all(results);
      expect(await host.ask(command(0x1002, 0, 1))).toBe(ok(0));
    });
    await fc.assert(
      property.beforeEach(async () => usb.reset()),
      costly(2),
    );
    expectNoBugs(warnings);
  },
);
