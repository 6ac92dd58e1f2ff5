/** Each effect as an initiator meets it, on any transport. Their literal bytes are in test/plugins. */
import { once } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { type Device, type DeviceOptions, Event, type Initiator, LinkError, Operation } from '../../src/index.ts';
import { open } from '../support/devices.ts';
import { answer, everything, fakeClock, refusal } from './support.ts';

/** Larger than one chunk of a store's, and no byte of it is zero. */
const CHUNK = 512 * 1024;
const SIZE = CHUNK + 1000;
const CONTENT = Buffer.alloc(SIZE, 'a pattern whose length is a prime: 37');
const INSIDE = [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, SIZE - 1];

async function faulty(rule: string, options: DeviceOptions = {}) {
  const opened = await open({ files: { 'a.bin': CONTENT }, ...options });
  const handle = await opened.initiator.find('a.bin');
  await opened.device.fault(rule);
  const download = (signal?: AbortSignal) => opened.initiator.transact(Operation.GetObject, [handle], { signal });
  const upload = async (signal?: AbortSignal) => {
    await opened.initiator.sendObjectInfo({ filename: 'b.bin', objectCompressedSize: SIZE });
    return opened.initiator.transact(Operation.SendObject, [], { data: CONTENT, signal });
  };
  return { ...opened, handle, download, upload };
}

const hitsOf = async (device: Device) => (await device.faults()).map(({ hits }) => hits);
const fired = (device: Device) => expect.poll(() => hitsOf(device), { interval: 5, timeout: 60_000 }).toEqual([1]);
const differences = (bytes: Buffer) =>
  bytes.equals(CONTENT) ? [] : [...CONTENT.keys()].filter((index) => bytes[index] !== CONTENT[index]);

/** Nothing of the fault is left: no half-made object, and both directions work. */
async function expectUsable(device: Device, initiator: Initiator, names = ['a.bin']) {
  await device.clear();
  expect(await everything(initiator)).toEqual(names);
  expect((await initiator.download(await initiator.upload('c.bin', CONTENT))).equals(CONTENT)).toBe(true);
}

describe('respond', () => {
  test('answers with the code and parameters, and does not run the operation', async () => {
    const { device, initiator, handle } = await faulty('DeleteObject respond=0x2002 params=1,2,3,4,0xFFFFFFFF');
    expect(await initiator.transact(Operation.DeleteObject, [handle])).toMatchObject({
      code: 0x2002,
      params: [1, 2, 3, 4, 0xffff_ffff],
    });
    await expectUsable(device, initiator);
  });

  test.each(['', ...[...INSIDE, SIZE].map((at) => `at=${at}`)])(
    '%s fails an upload, which leaves nothing',
    async (at) => {
      const { device, initiator, upload } = await faulty(`SendObject respond=StoreFull ${at}`);
      expect((await upload()).code).toBe(0x200c);
      await expectUsable(device, initiator);
    },
  );

  test.each([...INSIDE, SIZE])('at=%i fails a download, and fills the rest with zeros', async (at) => {
    const { device, initiator, download } = await faulty(`GetObject respond=GeneralError at=${at}`);
    const { code, data } = await download();
    expect(code).toBe(0x2002);
    expect(data.equals(Buffer.concat([CONTENT.subarray(0, at)], at && SIZE))).toBe(true);
    await expectUsable(device, initiator);
  });

  test('to SendObjectInfo withdraws the earlier pending upload', async () => {
    const { initiator } = await faulty('SendObjectInfo respond=DeviceBusy skip=1');
    await initiator.sendObjectInfo({ filename: 'first', objectCompressedSize: 1 });
    expect(await refusal(initiator.sendObjectInfo({ filename: 'second', objectCompressedSize: 1 }))).toBe('DeviceBusy');
    expect(await answer(initiator, Operation.SendObject, [], Uint8Array.of(2))).toBe('NoValidObjectInfo');
  });
});

describe('truncate', () => {
  // On USB a cut at 0 looks like a header that is sent alone (§H.4), so it has only its literal test.
  test.each([...INSIDE.slice(1), 500, undefined])('at=%s ends a download there, and still says OK', async (at) => {
    const { device, initiator, download } = await faulty(`GetObject truncate ${at === undefined ? '' : `at=${at}`}`);
    const { code, data } = await download();
    expect([code, data.length]).toEqual([0x2001, at ?? SIZE / 2]);
    expect(data.equals(CONTENT.subarray(0, data.length))).toBe(true);
    await expectUsable(device, initiator);
  });

  test.each(INSIDE)('at=%i makes an upload incomplete', async (at) => {
    const { device, initiator, upload } = await faulty(`SendObject truncate at=${at}`);
    expect((await upload()).code).toBe(0x2007);
    await expectUsable(device, initiator);
  });
});

describe('corrupt', () => {
  test.each(INSIDE)('at=%i inverts that byte of a download, and leaves the object alone', async (at) => {
    const { device, download } = await faulty(`GetObject corrupt at=${at}`);
    const { code, data } = await download();
    expect([code, differences(data), data[at]]).toEqual([0x2001, [at], 255 - CONTENT[at]!]);
    await device.clear();
    expect(differences((await download()).data)).toEqual([]);
  });

  test.each([0, CHUNK, SIZE - 1])('at=%i stores an upload with that byte wrong', async (at) => {
    const { initiator, upload } = await faulty(`SendObject corrupt at=${at}`);
    expect((await upload()).code).toBe(0x2001);
    expect(differences(await initiator.download(await initiator.find('b.bin')))).toEqual([at]);
  });

  test('with no offset takes one byte, which the seed chooses', async () => {
    const chosen = async (seed: number) =>
      differences((await (await faulty('GetObject corrupt', { seed })).download()).data);
    const first = await chosen(1);
    expect(first).toHaveLength(1);
    expect(await chosen(1)).toEqual(first);
    expect(await chosen(2)).not.toEqual(first);
  });
});

describe('disconnect', () => {
  test.each([undefined, ...INSIDE, SIZE])('at=%s drops the link in a download', async (at) => {
    const { device, download, reconnect } = await faulty(`GetObject disconnect ${at === undefined ? '' : `at=${at}`}`);
    await expect(download()).rejects.toThrow(LinkError);
    expect(await device.wait('GetObject')).toMatchObject({ bytesSent: at ?? 0, response: null });
    await expectUsable(device, await reconnect());
  });

  test.each(['', 'at=0', 'at=1', `at=${SIZE}`])('%s drops the link in an upload, which leaves nothing', async (at) => {
    const { device, upload, reconnect } = await faulty(`SendObject disconnect ${at}`);
    await expect(upload()).rejects.toThrow(LinkError);
    await device.wait('SendObject');
    await expectUsable(device, await reconnect());
  });
});

describe.each([
  ['GetObject', 'download'],
  ['SendObject', 'upload'],
] as const)('hang in %s', (operation, transfer) => {
  describe.each(['', 'at=0', 'at=1000', `at=${SIZE}`])('%s', (at) => {
    const rule = `${operation} hang ${at}`;

    test('ends at a cancel', async () => {
      const opened = await faulty(rule);
      const cancel = new AbortController();
      const outcome = opened[transfer](cancel.signal);
      await fired(opened.device);
      cancel.abort();
      expect((await outcome).code).toBe(0x201f);
      await expectUsable(opened.device, opened.initiator);
    });

    test('ends when the initiator leaves', async () => {
      const opened = await faulty(rule);
      const outcome = opened[transfer]().catch((error) => error);
      await fired(opened.device);
      await opened.initiator.close();
      expect(await outcome).toBeInstanceOf(LinkError);
      expect((await opened.device.wait(operation)).response).toBeNull();
      await expectUsable(opened.device, await opened.reconnect());
    });

    test('goes on when the rule is cleared', async () => {
      const opened = await faulty(rule);
      const outcome = opened[transfer]();
      await fired(opened.device);
      expect(opened.device.transactions.map((each) => each.operation)).not.toContain(operation);
      await opened.device.clear();
      expect((await outcome).code).toBe(0x2001);
    });
  });
});

test('a hang holds up neither another initiator nor the stop', async () => {
  const { device, download } = await faulty('GetObject hang');
  const outcome = download().catch((error) => error);
  await fired(device);
  expect(await everything(await device.connect())).toEqual(['a.bin']);
  await device.stop();
  expect(await outcome).toBeInstanceOf(LinkError);
});

describe('delay', () => {
  test.each([
    ['delay=0', 0],
    ['delay=200ms', 200],
    ['delay=1.5s at=0', 1500],
    [`delay=2min at=${SIZE}`, 120_000],
  ])('%s waits that long, and changes nothing', async (effect, milliseconds) => {
    const clock = fakeClock();
    const { device, download } = await faulty(`GetObject ${effect}`, { clock });
    const outcome = download();
    expect(await clock.advance()).toBe(milliseconds);
    expect(differences((await outcome).data)).toEqual([]);
    expect((await device.wait('GetObject')).duration).toBe(milliseconds);
  });

  test('ends at a cancel, and the operation then does not run', async () => {
    const { device, initiator, handle } = await faulty('DeleteObject delay=1h');
    const cancel = new AbortController();
    const outcome = initiator.transact(Operation.DeleteObject, [handle], { signal: cancel.signal });
    await fired(device);
    cancel.abort();
    expect((await outcome).code).toBe(0x201f);
    await expectUsable(device, initiator);
  });
});

describe('throttle', () => {
  /** Short sleeps pass at once, and `lateness` longer than was asked. Long ones are time-outs, which never come. */
  function hastyClock(lateness: number) {
    let now = 0;
    async function sleep(milliseconds: number, signal: AbortSignal) {
      if (milliseconds >= 1000) throw await once(signal, 'abort');
      now += milliseconds + lateness;
    }
    return { now: () => now, sleep };
  }

  test.each([
    ['GetObject', 'download', 0, 0],
    ['GetObject', 'download', SIZE - 1, 0],
    ['GetObject', 'download', 0, 5],
    ['SendObject', 'upload', 0, 0],
    ['SendObject', 'upload', CHUNK, 0],
  ] as const)('paces %s (%s) from byte %i, with timers %i ms late', async (operation, transfer, at, lateness) => {
    const clock = hastyClock(lateness);
    const opened = await faulty(`${operation} throttle=100KB/s at=${at}`, { clock });
    expect((await opened[transfer]()).code).toBe(0x2001);
    expect(clock.now()).toBeCloseTo((SIZE - at) / 100 + lateness);
    await opened.device.clear();
    const { initiator } = opened;
    const name = transfer === 'upload' ? 'b.bin' : 'a.bin';
    expect(differences(await initiator.download(await initiator.find(name)))).toEqual([]);
  });

  test('ends at a cancel, and lets go when it is cleared', async () => {
    const { device, download } = await faulty('GetObject throttle=1B/s');
    const cancel = new AbortController();
    const cancelled = download(cancel.signal);
    await fired(device);
    cancel.abort();
    expect((await cancelled).code).toBe(0x201f);
    const freed = download();
    await expect.poll(() => hitsOf(device), { interval: 5, timeout: 60_000 }).toEqual([2]);
    await device.clear();
    expect(differences((await freed).data)).toEqual([]);
  });
});

test.each(['', 'at=0', `at=${SIZE}`])("event %s comes with the transaction's ID, and spoils nothing", async (at) => {
  const { initiator, download } = await faulty(`GetObject event=StoreFull params=1,2,3 ${at}`);
  const { transactionId, data } = await download();
  expect(await initiator.nextEvent()).toEqual({ code: Event.StoreFull, transactionId, params: [1, 2, 3] });
  expect(differences(data)).toEqual([]);
});

test('drop-response runs the operation and says nothing', async () => {
  const { device, initiator, handle, reconnect } = await faulty('DeleteObject drop-response');
  const outcome = initiator.transact(Operation.DeleteObject, [handle]).catch((error) => error);
  expect((await device.wait('DeleteObject')).response).toBeNull();
  await initiator.close();
  expect(await outcome).toBeInstanceOf(LinkError);
  await expectUsable(device, await reconnect(), []);
});

test('wrong-length declares more than it sends', async () => {
  const { device, initiator, handle } = await faulty('GetObject wrong-length');
  const lengths: number[] = [];
  const sink = { start: vi.fn(), write: (chunk: Uint8Array) => void lengths.push(chunk.length) };
  await initiator.request(Operation.GetObject, [handle], { sink });
  expect(sink.start.mock.calls).toEqual([[SIZE + 1]]);
  expect(lengths.reduce((sum, length) => sum + length)).toBe(SIZE);
  await expectUsable(device, initiator);
});

test('wrong-transaction makes a strict initiator give up, and the device serves the next', async () => {
  const { device, initiator, download, reconnect } = await faulty('GetObject wrong-transaction');
  await expect(download()).rejects.toThrow(LinkError);
  await initiator.close();
  await expectUsable(device, await reconnect());
});

test.each([
  ...['respond=DeviceBusy', 'delay=1h', 'hang', 'throttle=1B/s', 'disconnect', 'event=StoreFull'].map(
    (effect) => `${effect} at=${SIZE + 1}`,
  ),
  ...['truncate', 'corrupt'].map((effect) => `${effect} at=${SIZE}`),
])('%s lies beyond the data, so it does nothing and counts no hit', async (effect) => {
  const { device, download, upload } = await faulty(`* ${effect}`);
  expect(differences((await download()).data)).toEqual([]);
  expect((await upload()).code).toBe(0x2001);
  expect(await hitsOf(device)).toEqual([0]);
});

describe('with the test interface on, an initiator', () => {
  const [SET_FAULT, SET_RESPONSE, CLEAR_FAULT, RAISE_EVENT] = [0x97f1, 0x97f2, 0x97f3, 0x97f4];
  const RULE = 'GetStorageIDs respond=DeviceBusy';
  const mtpString = (text: string) => Buffer.concat([Buffer.of(text.length + 1), Buffer.from(`${text}\0`, 'utf16le')]);

  test.each([
    ['an MTP string', mtpString(RULE)],
    ['UTF-8', Buffer.from(`${RULE}\n`)],
    ['a C string as long as its first byte would say', Buffer.from(`${RULE.padEnd(2 * RULE.charCodeAt(0))}\0`)],
  ])('sets a rule given as %s, and clears it by its ID', async (_, data) => {
    const { device, initiator } = await open({ control: true });
    await device.fault('GetThumb hang');
    expect((await initiator.request(SET_FAULT, [], { data })).params).toEqual([2]);
    expect(await answer(initiator, Operation.GetStorageIDs)).toBe('DeviceBusy');
    await initiator.request(CLEAR_FAULT, [2]);
    expect(await answer(initiator, Operation.GetStorageIDs)).toBe('OK');
    expect(await device.faults()).toEqual([{ id: 1, hits: 0, rule: 'GetThumb hang' }]);
  });

  test('sets a response with no data phase and no session, and can still clear a rule for every operation', async () => {
    const { device, initiator } = await open({ control: true }, { openSession: false });
    await initiator.request(SET_RESPONSE, [0x1001, 0x2019, 1, 0, 7]);
    expect(await initiator.transact(Operation.GetDeviceInfo)).toMatchObject({ code: 0x2019, params: [0, 7] });
    expect(await answer(initiator, Operation.GetDeviceInfo)).toBe('OK');
    await initiator.request(SET_RESPONSE, [0, 0x2002]);
    expect(await answer(initiator, Operation.OpenSession, [1])).toBe('GeneralError');
    await initiator.request(CLEAR_FAULT);
    expect(await device.faults()).toEqual([]);
  });

  test('raises any event', async () => {
    const { initiator } = await open({ control: true });
    await initiator.request(RAISE_EVENT, [0xc801, 0, 5]);
    expect(await initiator.nextEvent()).toMatchObject({ code: 0xc801, params: [0, 5] });
  });

  test("gets InvalidParameter for a bad request, whose cause goes to the device's user", async () => {
    const { device, initiator, warnings } = await open({ control: true });
    for (const text of ['GetObject respond=DeviceBussy', '', 'quit', 'x'.repeat(4097)])
      expect(await answer(initiator, SET_FAULT, [], Buffer.from(text))).toBe('InvalidParameter');
    expect(await answer(initiator, SET_RESPONSE, [0x1009, 0x1_0000])).toBe('InvalidParameter');
    expect(await answer(initiator, CLEAR_FAULT, [9])).toBe('InvalidParameter');
    expect(await answer(initiator, RAISE_EVENT, [0x1_0000])).toBe('InvalidParameter');
    expect(warnings[0]).toContain('did you mean DeviceBusy?');
    expect(await device.faults()).toEqual([]);
  });

  test('finds the operations in DeviceInfo, and only then', async () => {
    const codes = [SET_FAULT, SET_RESPONSE, CLEAR_FAULT, RAISE_EVENT];
    const { initiator: on } = await open({ control: true });
    expect((await on.deviceInfo()).operationsSupported.slice(-4)).toEqual(codes);
    const { initiator: off } = await open();
    expect((await off.deviceInfo()).operationsSupported.filter((code) => codes.includes(code))).toEqual([]);
    expect(await answer(off, SET_RESPONSE, [0, 0x2002])).toBe('OperationNotSupported');
  });
});
