import { describe, expect, test } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import { collect, type Plugin, plugin, toStream } from '../../src/plugin.ts';
import { str, u32 } from '../conformance/support.ts';
import { bytes } from '../support/devices.ts';
import {
  attach,
  command,
  contentOf,
  dataHeader,
  type Host,
  hex,
  inSession,
  ok,
  pattern,
  profileWith,
  response,
} from './host.ts';

const SPEEDS = [
  ['full', 64],
  ['high', 512],
  ['super', 1024],
] as const;

/** Payloads around each place where the container, or the payload alone, fills a packet. */
const sizesAround = (packet: number) => [
  0,
  1,
  ...[packet - 12, packet, 2 * packet - 12].flatMap((size) => [size - 1, size, size + 1]),
];

function packetsOf(data: Buffer, size: number) {
  const count = Math.floor(data.length / size) + 1;
  return Array.from({ length: count }, (_, index) => hex(data.subarray(index * size, (index + 1) * size)));
}

async function readMany(host: Host, count: number, length: number) {
  const transfers: string[] = [];
  while (transfers.length < count) transfers.push(await host.read(length));
  return transfers;
}

const container = (code: number, id: number, size: number) =>
  Buffer.concat([bytes(dataHeader(code, id, 12 + size)), pattern(size)]);

/** A session in which GetObject has been asked, as transaction 1, for a file of this size. */
async function downloading(size: number, options: DeviceOptions = {}) {
  const session = await inSession({ files: { a: pattern(size) }, ...options });
  await session.host.write(command(0x1009, 1, session.handle));
  return session;
}

describe.each(SPEEDS)('at %s speed (pitfalls 1, 2, 3 and 10)', (usbSpeed, packet) => {
  test('data ends in a short packet, or in a zero-length one, before the response', async () => {
    const { host, device } = await inSession({ usbSpeed });
    for (const size of sizesAround(packet)) {
      const { handle } = await device.add(`${size}`, pattern(size));
      const whole = container(0x1009, 1, size);
      const expected = [...packetsOf(whole, packet), ok(1)];
      await host.write(command(0x1009, 1, handle));
      expect(await readMany(host, expected.length, packet), `${size} by packet`).toEqual(expected);
      await host.write(command(0x1009, 1, handle));
      expect(await readMany(host, 2, 4 * packet), `${size} at once`).toEqual([hex(whole), ok(1)]);
    }
  });

  test.each<[string, (whole: Buffer) => string[]]>([
    ['packet by packet', (whole) => packetsOf(whole, packet)],
    ['with no zero-length packet', (whole) => [hex(whole)]],
    ['with its header alone', (whole) => [hex(whole.subarray(0, 12)), ...packetsOf(whole.subarray(12), packet)]],
    ['in short packets', (whole) => packetsOf(whole, 37)],
  ])('data may come %s', async (_, split) => {
    const { host, device } = await inSession({ usbSpeed });
    for (const size of sizesAround(packet)) {
      const handle = await host.beginUpload(`${size}`, size);
      for (const transfer of split(container(0x100d, 2, size))) expect(await host.write(transfer)).toBe('ok');
      expect(await host.read(), `${size}`).toBe(ok(2));
      expect(await contentOf(device, handle)).toBe(hex(pattern(size)));
    }
  });
});

test('a list of 12 handles at full speed ends with a zero-length packet (pitfall 1)', async () => {
  const { host } = await inSession({ usbSpeed: 'full', generate: '{01..12}.txt 1' });
  await host.write(command(0x1007, 1, 0xffffffff, 0, 0));
  const [list, ...rest] = await readMany(host, 3, 64);
  expect(list).toMatch(/^4000000002000710010000000c000000.{96}$/);
  expect(rest).toEqual(['', ok(1)]);
});

test('SendPartialObject may send its header alone (pitfall 3)', async () => {
  const { host, device, handle } = await inSession({ files: { a: 'abcd' } });
  expect(await host.ask(command(0x95c4, 1, handle))).toBe(ok(1));
  for (const transfer of [command(0x95c2, 2, handle, 1, 0, 2), dataHeader(0x95c2, 2, 14)]) await host.write(transfer);
  expect((await host.ask('5859')).slice(8, 24)).toBe(hex('0300 0120 02000000'));
  expect(await host.ask(command(0x95c5, 3, handle))).toBe(ok(3));
  expect(await contentOf(device, handle)).toBe('61585964');
});

test('with 8-byte packets, commands, headers and responses each take several', async () => {
  const { host, device } = await attach({ profile: profileWith('<Usb speed="full" packetSize="8"/>') });
  const send = async (data: string) => {
    for (const each of packetsOf(bytes(data), 8)) await host.write(each);
  };
  await send(command(0x1002, 0, 1));
  expect(await readMany(host, 2, 8)).toEqual(['0c00000003000120', '00000000']);
  await send(command(0x1002, 1, 1));
  expect(await readMany(host, 3, 8)).toEqual(['1000000003001e20', '0100000001000000', '']);
  await send(command(0x1016, 2, 0xd402));
  await send(dataHeader(0x1016, 2, 19) + str('ab'));
  expect(await host.read()).toBe(ok(2));
  expect(await device.get(0xd402)).toBe('ab');
});

test('a device that sends its header alone counts packets from the payload, and adds nothing to an empty one', async () => {
  const splitter = plugin('split', (device) =>
    device.intercept((transaction, next) => {
      transaction.alterWire(async function* (frames) {
        for await (const frame of frames) yield frame.kind === 'start' ? { ...frame, alone: true } : frame;
      });
      return next();
    }),
  );
  for (const [size, payload] of [
    [0, []],
    [500, [hex(pattern(500))]],
    [512, [hex(pattern(512)), '']],
  ] as const) {
    const { host } = await downloading(size, { plugins: [splitter] });
    const expected = [dataHeader(0x1009, 1, 12 + size), ...payload, ok(1)];
    expect(await readMany(host, expected.length, 512)).toEqual(expected);
  }
});

test('a read too small for the packet is babble, and the rest of that packet is lost', async () => {
  const { host } = await downloading(600);
  const whole = container(0x1009, 1, 600);
  const { status, data } = await host.submit({ endpoint: 0x81, length: 12 }).result;
  expect([status, hex(data)]).toEqual(['babble', hex(whole.subarray(0, 12))]);
  expect(await readMany(host, 2, 100)).toEqual([hex(whole.subarray(512)), ok(1)]);
});

test('a read that is taken back keeps whole packets, and the next one gets the rest', async () => {
  let [reached, resume] = [() => {}, () => {}];
  const isReached = new Promise<void>((resolve) => (reached = resolve));
  async function* chunks() {
    yield pattern(1012).subarray(0, 600);
    await new Promise<void>((resolve) => {
      resume = resolve;
      reached();
    });
    yield pattern(1012).subarray(600);
  }
  const { host } = await downloading(1, { plugins: [answering(0x1009, { size: 1012, chunks: chunks() })] });
  const whole = container(0x1009, 1, 1012);
  const first = host.submit({ endpoint: 0x81, length: 4096 });
  await isReached;
  first.cancel();
  expect(await first.result).toMatchObject({ status: 'cancelled', length: 512, data: whole.subarray(0, 512) });
  resume();
  expect(await readMany(host, 3, 512)).toEqual([hex(whole.subarray(512)), '', ok(1)]);
});

test('under no-zlp the response runs into data that fills its last packet', async () => {
  const faults = ['GetObject no-zlp'];
  expect(await (await downloading(500, { faults })).host.read()).toBe(hex(container(0x1009, 1, 500)) + ok(1));
  expect(await readMany((await downloading(499, { faults })).host, 2, 4096)).toEqual([
    hex(container(0x1009, 1, 499)),
    ok(1),
  ]);
});

test('a command sent before the last response was read waits its turn', async () => {
  const { host } = await downloading(1);
  await host.write(command(0x1003, 2));
  expect(await readMany(host, 3, 512)).toEqual([hex(container(0x1009, 1, 1)), ok(1), ok(2)]);
});

test('data beyond the declared length fails the upload', async () => {
  const { host, device } = await inSession();
  await host.beginUpload('a', 2);
  expect(await host.ask(`${dataHeader(0x100d, 2, 14)} 010203`)).toBe(response(0x2007, 2));
  await host.expectWorking();
  expect(await device.ls('/')).toEqual([]);
});

test('a host is made to wait while the device does not take its data', async () => {
  const { host } = await inSession({ faults: ['SendObject hang'] });
  await host.beginUpload('a', 8 << 20);
  await host.write(dataHeader(0x100d, 2, 12 + (8 << 20)));
  const blocks = [1, 2].map(() => host.submit({ endpoint: 0x01, data: Buffer.alloc(2 << 20) }));
  expect(blocks.map(({ isPending }) => isPending)).toEqual([false, true]);
  await host.cancel(2);
  await host.untilIdle();
  await host.expectWorking();
});

function answering(code: number, data: ReturnType<typeof toStream>): Plugin {
  return plugin('answer', (device) =>
    device.intercept((transaction, next) => (transaction.code === code ? { code: 0x2001, data } : next())),
  );
}

describe('containers of 4 GiB (pitfalls 7 and 9)', () => {
  const BLOCK = Buffer.alloc(1 << 20);

  test.each([
    [2 ** 31, '0c000080'],
    [2 ** 32 - 14, 'feffffff'],
    [2 ** 32 - 13, 'ffffffff'],
    [2 ** 32 - 12, 'ffffffff'],
    [2 ** 32, 'ffffffff'],
    [2 ** 33, 'ffffffff'],
  ])('an object of %d bytes has the length %s', async (size, length) => {
    const { host, handle } = await inSession({ stores: [{ capacity: '16GiB', files: { a: { size } } }] });
    await host.write(command(0x1009, 1, handle));
    expect((await host.read(512)).slice(0, 24)).toBe(hex(`${length} 0200 0910 01000000`));
  });

  test('one of exactly 4 GiB is sent whole, and ends with a zero-length packet', async () => {
    async function* chunks() {
      yield BLOCK.subarray(12);
      for (let count = 1; count < 4096; count++) yield BLOCK;
    }
    const { host } = await downloading(1, { plugins: [answering(0x1009, { size: 2 ** 32 - 12, chunks: chunks() })] });
    let total = 0;
    for (let length = -1; length !== 0; total += length)
      ({ length } = await host.submit({ endpoint: 0x81, length: 65536 }).result);
    expect([total, await host.read()]).toEqual([2 ** 32, ok(1)]);
  });

  /** Counts an upload in place of storing it, and answers with the count's halves. */
  const counter = plugin('count', (device) =>
    device.intercept(async ({ code, data }, next) => {
      if (code !== 0x100d) return next();
      let total = 0;
      for await (const chunk of toStream(data!).chunks) total += chunk.length;
      return { code: 0x2001, params: [Math.floor(total / 2 ** 32), total % 2 ** 32] };
    }),
  );
  const roomy = { stores: [{ capacity: '16GiB' }], plugins: [counter] };

  test.each([0, 5])('one of unknown size ends at its first short packet, here of %d bytes', async (last) => {
    const { host } = await inSession(roomy);
    await host.beginUpload('a', 0xffffffff);
    await host.write(dataHeader(0x100d, 2, 0xffffffff));
    for (let count = 0; count < 4096; count++) await host.write(BLOCK);
    expect(await host.ask('00'.repeat(last))).toBe(response(0x2001, 2, 1, last));
  });

  test.each([
    ['0xFFFFFFFF', 0xffffffff],
    ['wrapped to 32 bits', 12],
  ])('one that SendObjectPropList declared ends at that size, with its length %s', async (_, length) => {
    const { host } = await inSession(roomy);
    const list = bytes(`01000000 00000000 07dc ffff ${str('a')}`);
    await host.write(command(0x9808, 1, 0x10001, 0, 0x3000, 1, 0));
    await host.ask(dataHeader(0x9808, 1, 12 + list.length) + hex(list));
    await host.write(command(0x100d, 2));
    await host.write(dataHeader(0x100d, 2, length));
    for (let count = 0; count < 4096; count++) await host.write(BLOCK);
    expect(await host.read()).toBe(response(0x2001, 2, 1, 0));
  });

  test.each([
    ['SendObjectInfo', [0x100c, 1, 0x10001, 0], `00000000 0030 0000 ffffffff ${'00'.repeat(40)} ${str('a')} 000000`],
    ['SendObjectPropList', [0x9808, 1, 0x10001, 0, 0x3000, 1, 5], `01000000 00000000 07dc ffff ${str('a')}`],
  ] as const)('a wrapped length is understood after a plug-in answered %s, as in a replay', async (_, words, data) => {
    const [code] = words;
    const accepting = plugin('accept', (device) =>
      device.intercept((transaction, next) => (transaction.code === code ? { code: 0x2001 } : next())),
    );
    const { host } = await inSession({ plugins: [counter, accepting] });
    await host.write(command(...words));
    expect(await host.ask(dataHeader(code, 1, 12 + bytes(data).length) + data)).toBe(ok(1));
    await host.write(command(0x100d, 2));
    await host.write(dataHeader(0x100d, 2, 17));
    for (let count = 0; count < 4096; count++) await host.write(BLOCK);
    expect(await host.ask('00'.repeat(5))).toBe(response(0x2001, 2, 1, 5));
    await host.write(command(0x100d, 3));
    expect(await host.ask(`${dataHeader(0x100d, 3, 17)} ${'00'.repeat(5)}`)).toBe(response(0x2001, 3, 0, 5));
  });
});

describe('an operation that the device has never heard of', () => {
  /** Its answer is the number of bytes that came with it, or no parameter if there was no data phase. */
  const vendor = plugin('vendor', (device) =>
    device.intercept(async ({ code, data }, next) =>
      code === 0x9999 ? { code: 0x2001, params: data ? [(await collect(data, 100))!.length] : [] } : next(),
    ),
  );

  /** On a clock whose timers run out only when the test says. */
  async function withVendor() {
    const timers: (() => void)[] = [];
    const clock = { now: () => 0, sleep: () => new Promise<void>((resolve) => timers.push(resolve)) };
    return { ...(await inSession({ plugins: [vendor], clock })), timers };
  }

  test('has a data phase if data comes next, and none if a read does, with no timer', async () => {
    const { host, timers } = await withVendor();
    await host.write(command(0x9999, 1));
    expect(await host.ask(`${dataHeader(0x9999, 1, 15)} 010203`)).toBe(response(0x2001, 1, 3));
    await host.write(command(0x9999, 2));
    expect(await host.ask(dataHeader(0x9999, 2, 12))).toBe(response(0x2001, 2, 0));
    expect(await host.ask(command(0x9999, 3))).toBe(ok(3));
    expect(timers).toEqual([]);
  });

  test('waits for a timer if the host was reading already', async () => {
    const { host, timers } = await withVendor();
    const first = host.read();
    await host.write(command(0x9999, 1));
    await host.write(`${dataHeader(0x9999, 1, 13)} 01`);
    expect(await first).toBe(response(0x2001, 1, 1));
    await host.untilIdle();
    const second = host.read();
    await host.write(command(0x9999, 2));
    timers[1]!();
    expect(await second).toBe(ok(2));
  });

  test('takes no hint from the reads of a carrier with a real bus', async () => {
    const { host, usb, timers } = await withVendor();
    usb.runAt('high', new Map());
    await host.write(command(0x9999, 1));
    const first = host.read();
    await host.write(`${dataHeader(0x9999, 1, 13)} 01`);
    expect(await first).toBe(response(0x2001, 1, 1));
    await host.untilIdle();
    await host.write(command(0x9999, 2));
    timers[1]!();
    expect(await host.read()).toBe(ok(2));
  });

  test('has none if another command comes next, and is forgotten on Cancel', async () => {
    const { host } = await withVendor();
    await host.write(command(0x9999, 1));
    await host.write(command(0x1009, 2, 77));
    expect(await readMany(host, 2, 512)).toEqual([ok(1), response(0x2009, 2)]);
    await host.untilIdle();
    await host.write(command(0x9999, 3));
    await host.cancel(3);
    await host.expectWorking();
  });

  test('is refused after its data, when nothing answers it', async () => {
    const { host } = await inSession();
    await host.write(command(0x9998, 1));
    expect(await host.ask(dataHeader(0x9998, 1, 16) + u32(7))).toBe(response(0x2005, 1));
    await host.expectWorking();
  });
});
