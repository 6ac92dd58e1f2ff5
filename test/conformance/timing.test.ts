/** Timing as an initiator meets it, on any transport. */
import { describe, expect, test } from 'vitest';
import { type DeviceOptions, Operation } from '../../src/index.ts';
import { open } from '../support/devices.ts';
import { profileWith } from '../usb/host.ts';
import { everything, fakeClock, skippingClock } from './support.ts';

const CONTENT = Buffer.alloc(2_000_000, 'a pattern whose length is a prime: 37');
const RATES = 'download="2MB/s" upload="1MB/s" latency="0ms" perObject="0ms"';

async function timed(figures: string, options: DeviceOptions = {}, clock = skippingClock()) {
  const profile = profileWith(`<Timing ${figures}/>`);
  const opened = await open({ timing: true, profile, clock, files: { 'a.bin': CONTENT }, ...options });
  const { initiator } = opened;
  const handle = await initiator.find('a.bin');
  async function timeOf(action: () => Promise<unknown>) {
    const start = clock.now();
    await action();
    return clock.now() - start;
  }
  const download = async () => expect((await initiator.download(handle)).equals(CONTENT)).toBe(true);
  const upload = () => initiator.upload('b.bin', CONTENT);
  return { ...opened, clock, handle, timeOf, download, upload };
}

/** Within the few milliseconds that are carried from one transaction to the next. */
const about = (milliseconds: number) => expect.closeTo(milliseconds, -1);

describe('data', () => {
  test.each([0, 3])('moves at the rate of its direction, with timers that are %i ms late', async (lateness) => {
    const { initiator, timeOf, download, upload } = await timed(RATES, {}, skippingClock(lateness));
    expect((await timeOf(download)) / 1000).toBeCloseTo(1, 1);
    expect((await timeOf(upload)) / 1000).toBeCloseTo(2, 1);
    expect((await initiator.download(await initiator.find('b.bin'))).equals(CONTENT)).toBe(true);
  });

  test('catches up after timers that are later than a slice is long', async () => {
    const { timeOf, download } = await timed(RATES, {}, skippingClock(200));
    expect(await timeOf(download)).toBeLessThan(1000 + 210);
  });

  test('moves in steps of about 10 ms', async () => {
    const { clock, download, upload } = await timed(RATES);
    await download();
    await upload();
    expect(Math.max(...clock.sleeps)).toBeOneOf([10, 11]);
  });

  test('takes no time without the option', async () => {
    const { clock, download, upload } = await timed(RATES, { timing: false });
    await download();
    await upload();
    expect(clock.sleeps).toEqual([]);
  });

  test.each([
    ['GetObject delay=300ms', 1300],
    ['GetObject delay=300ms at=1MB', 1250],
    ['GetObject throttle=1MB/s', 2000],
    ['GetObject throttle=4MB/s', 1000],
  ])('under the rule %s takes %i ms', async (rule, milliseconds) => {
    const { timeOf, download } = await timed(RATES, { faults: [rule] });
    expect((await timeOf(download)) / 1000).toBeCloseTo(milliseconds / 1000, 1);
  });

  test('of a refused upload takes its time too', async () => {
    const { timeOf, upload } = await timed(RATES, { faults: ['SendObject respond=StoreFull'] });
    expect(await timeOf(() => expect(upload()).rejects.toThrow('StoreFull'))).toEqual(about(2000));
  });
});

describe('a transaction', () => {
  test('waits for its latency, even one that is shorter than a timer can be', async () => {
    const { initiator, timeOf } = await timed('latency="0.25ms" jitter="0%"');
    const many = async () => {
      for (let count = 0; count < 100; count++) await initiator.transact(Operation.GetStorageIDs);
    };
    expect(await timeOf(many)).toEqual(about(25));
  });

  test.each([
    ['GetObjectHandles', [0xffff_ffff, 0, 0]],
    ['GetNumObjects', [0xffff_ffff, 0, 0]],
    ['GetObjectPropList', [0xffff_ffff, 0, 0xdc07, 0, 0]],
  ] as const)('%s waits for each object', async (name, params) => {
    const { initiator, timeOf } = await timed('latency="100ms" perObject="20ms" jitter="0%"', { generate: '{1..9} 1' });
    expect(await timeOf(() => initiator.request(Operation[name], params))).toEqual(about(300));
  });

  test('varies within the jitter, as the seed decides', async () => {
    const sleeps = async (seed: number) => {
      const { initiator, clock } = await timed('latency="1s" jitter="10%"', { seed });
      for (let count = 0; count < 8; count++) await initiator.transact(Operation.GetNumObjects, [0xffff_ffff, 0, 0]);
      return clock.sleeps.filter((milliseconds) => milliseconds > 5);
    };
    const first = await sleeps(1);
    expect(first.filter((milliseconds) => Math.abs(milliseconds - 1000) > 102)).toEqual([]);
    expect(new Set(first).size).toBeGreaterThan(5);
    expect(await sleeps(1)).toEqual(first);
    expect(await sleeps(2)).not.toEqual(first);
  });
});

describe.each(['download', 'upload'])('while the clock stands still in the middle of the %s', (direction) => {
  async function halfway() {
    const { clock, handle, ...opened } = await timed(RATES.replace('1MB/s', '100KB/s'));
    const { initiator } = opened;
    const data = CONTENT.subarray(0, 50_000);
    if (direction === 'upload') await initiator.sendObjectInfo({ filename: 'b', objectCompressedSize: data.length });
    const [skip, held, controller] = [clock.sleep, fakeClock(), new AbortController()];
    const { signal } = controller;
    clock.sleep = held.sleep;
    const result =
      direction === 'upload'
        ? initiator.transact(Operation.SendObject, [], { data, signal })
        : initiator.transact(Operation.GetObject, [handle], { signal });
    for (let step = 0; step < 3; step++) await held.advance();
    await held.asleep();
    clock.sleep = skip;
    return { ...opened, controller, result };
  }

  test('a cancel ends it', async () => {
    const { initiator, controller, result } = await halfway();
    controller.abort();
    expect((await result).code).toBe(0x201f);
    expect(await everything(initiator)).toEqual(['a.bin']);
  });

  test('an unplug ends it', async () => {
    const { device, result } = await halfway();
    await Promise.all([expect(result).rejects.toThrow(), device.unplug()]);
    expect(await device.ls('/')).toHaveLength(1);
  });
});
