import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { type Device, Event, generatedBytes, LinkError, Operation, Response } from '../../src/index.ts';
import { scenarioFile } from '../scenario/support.ts';
import { open } from '../support/devices.ts';
import { answer, everything, FIRST, fakeClock, interrupted, refusal, textOf } from './support.ts';

const MIB = 1024 * 1024;
const PHOTO = 'DCIM/100MTPSM/IMG_0001.JPG';
const STORE = 'stores:\n  - files: {a.txt: alpha, b.txt: beta, big.bin: {size: 2MiB}}\n';

const play = (script: string, options = {}) => open({ scenario: scenarioFile(STORE + script), ...options });
const outcomes = async (device: Device) =>
  (await device.report()).map(({ status, message }) => (message ? `${status}: ${message}` : status));

describe('steps', () => {
  it('runs those with no trigger before the first transaction', async () => {
    const { initiator } = await play('steps:\n  - rm a.txt\n  - do: [add c.txt gamma, rm big.bin]');
    expect(await everything(initiator)).toEqual(['b.txt', 'c.txt']);
  });

  it('runs one before the nth matching operation, and only then', async () => {
    const { initiator, device } = await play(`steps:
  - on: GetObject path=a.txt
    nth: 2
    do: add a.txt changed replace=1`);
    const [a, b] = [await initiator.find('a.txt'), await initiator.find('b.txt')];
    expect([await textOf(initiator, a), await textOf(initiator, b)]).toEqual(['alpha', 'beta']);
    expect(await outcomes(device)).toEqual(['advice: its moment never came']);
    expect(await textOf(initiator, a)).toBe('changed');
    expect(await outcomes(device)).toEqual(['passed']);
    expect(device.transactions.flatMap(({ injected }) => injected)).toEqual(['add a.txt changed replace=1']);
  });

  it('runs one between a response and the next request', async () => {
    const { initiator } = await play('steps:\n  - {on: GetStorageInfo response=OK, at: response, do: lock}');
    expect(await answer(initiator, Operation.GetStorageInfo, [0x0009_0009])).toBe('InvalidStorageID');
    expect(await answer(initiator, Operation.GetStorageInfo, [FIRST])).toBe('OK');
    expect(await initiator.storageIds()).toEqual([]);
  });

  it('counts a delay from the start, and from a trigger', async () => {
    const clock = fakeClock();
    const { initiator } = await play(
      'steps:\n  - {after: 3s, do: lock}\n  - {on: GetStorageIDs, after: 250ms, do: unlock}',
      { clock },
    );
    // The handshake of a transport has a time-out on the same clock, and is over by now.
    expect(await clock.advance()).toBe(3000);
    await initiator.nextEvent(Event.StoreRemoved);
    expect(await initiator.storageIds()).toEqual([]);
    expect(await clock.advance()).toBe(250);
    expect((await initiator.nextEvent(Event.StoreAdded)).params).toEqual([FIRST]);
  });

  it.each([
    ['0', 0],
    ['1000', 1000],
    ['25%', MIB / 2],
  ])('runs one when exactly %s of a download has been sent', async (at, sent) => {
    const { initiator, device } = await play(`steps:\n  - {on: GetObject, at: ${at}, do: unplug}`);
    const handle = await initiator.find('big.bin');
    await expect(initiator.download(handle)).rejects.toThrow(LinkError);
    expect(await device.wait('GetObject')).toMatchObject({ bytesSent: sent, response: null });
  });

  it('runs one inside an upload', async () => {
    const { initiator, device } = await play('steps:\n  - {on: SendObject, at: 100KiB, do: lock}');
    expect(
      await refusal(
        initiator.upload(
          'new.bin',
          interrupted(MIB, () => {}),
        ),
      ),
    ).toBe('StoreNotAvailable');
    await device.unlock();
    expect(await everything(initiator)).not.toContain('new.bin');
  });

  it('lets a transfer that is too short for the offset pass, and does not count it', async () => {
    const { initiator } = await play('steps:\n  - {on: GetObject, at: 1MiB, do: unplug}');
    expect(await textOf(initiator, await initiator.find('a.txt'))).toBe('alpha');
    await expect(initiator.download(await initiator.find('big.bin'))).rejects.toThrow(LinkError);
  });

  it.each([
    ['GetPartialObject', (offset: number) => [offset, 400_000]],
    ['GetPartialObject64', (offset: number) => [offset, 0, 400_000]],
  ] as const)('takes a share as of the whole file when %s reads it in pieces', async (name, range) => {
    const { initiator, device } = await play(`steps:\n  - {on: ${name}, at: 50%, do: unplug}`);
    const handle = await initiator.find('big.bin');
    const read = (offset: number) => initiator.request(Operation[name], [handle, ...range(offset)]);
    for (const offset of [0, MIB, 400_000]) await read(offset);
    await expect(read(800_000)).rejects.toThrow(LinkError);
    expect((await device.wait(name, { param2: 800_000 })).bytesSent).toBe(MIB - 800_000);
  });

  it('starts afresh at a reset, and forgets no failure', async () => {
    const clock = fakeClock();
    const script = `steps:
  - add c.txt gamma
  - fault GetNumObjects respond=DeviceBusy
  - {on: GetStorageIDs, do: rm a.txt}
  - {on: GetStorageIDs, after: 5s, do: lock}
expect: [{transaction: DeleteObject, times: 0}]`;
    const { initiator, device } = await play(script, { clock });
    await initiator.delete(await initiator.find('a.txt'));
    await initiator.storageIds();
    expect((await outcomes(device))[3]).toBe('advice: the run ended before "lock" was due');
    await device.reset();
    expect((await device.ls()).map(({ path }) => path)).toEqual(['a.txt', 'b.txt', 'big.bin', 'c.txt']);
    expect(await answer(initiator, Operation.GetNumObjects, [FIRST])).toBe('DeviceBusy');
    await initiator.storageIds();
    expect(await everything(initiator)).not.toContain('a.txt');
    await clock.advance();
    await initiator.nextEvent(Event.StoreRemoved);
    expect((await device.report()).map(({ status }) => status[0]).join('')).toBe('ppfpf');
  });

  it('fails the report when a command fails', async () => {
    const { initiator, device } = await play('steps:\n  - {on: GetStorageIDs, do: rm gone.txt}');
    expect(await initiator.storageIds()).toEqual([FIRST]);
    expect(await outcomes(device)).toEqual([expect.stringMatching(/^failed: .*"gone.txt" does not exist/)]);
  });
});

describe('expectations', () => {
  it('counts transactions, below, at and above each bound', async () => {
    const { initiator, device } = await play(`expect:
  - GetObject path=a.txt
  - {transaction: GetObject, times: 2}
  - {transaction: GetObject, max: 1}
  - {transaction: GetObject, min: 3}`);
    const statuses = async () => (await device.report()).map(({ status }) => status[0]).join('');
    const handle = await initiator.find('a.txt');
    const seen = [await statuses()];
    for (let turn = 0; turn < 3; turn++) {
      await initiator.download(handle);
      await device.wait('GetObject');
      seen.push(await statuses());
    }
    expect(seen).toEqual(['ffpf', 'pfpf', 'ppff', 'pffp']);
    expect((await device.report())[1]).toEqual({
      group: 'scenario',
      name: 'line 5: GetObject exactly 2 times',
      status: 'failed',
      message: 'it happened 3 times',
    });
  });

  it('tells a retry from a first try', async () => {
    const { initiator, device } = await play(`steps: [fault GetObject respond=DeviceBusy skip=1 times=1]
expect:
  - {transaction: GetObject response=OK, after: GetObject response=DeviceBusy}`);
    const handle = await initiator.find('a.txt');
    const seen = [];
    for (let turn = 0; turn < 3; turn++) {
      await initiator.transact(Operation.GetObject, [handle]);
      await device.wait('GetObject');
      seen.push((await outcomes(device))[1]);
    }
    expect(seen).toEqual([
      'failed: GetObject response=DeviceBusy never happened',
      'failed: it happened 0 times',
      'passed',
    ]);
  });

  it('compares files, also once the device has stopped', async () => {
    const sha256 = createHash('sha256').update('hello').digest('hex');
    const { initiator, device } = await play(`expect:
  - {file: up.txt, text: hello, size: 5, sha256: ${sha256}}
  - {file: a.txt, exists: false}
  - {file: b.txt, exists: false}
  - {file: b.txt, size: 5}
  - {file: b.txt, text: Beta}
  - {file: c.txt}`);
    await initiator.upload('up.txt', 'hello');
    await initiator.delete(await initiator.find('a.txt'));
    await device.stop();
    expect(await outcomes(device)).toEqual([
      'passed',
      'passed',
      'failed: it exists',
      'failed: it has 4 bytes, not 5',
      'failed: its 4 bytes are not "Beta"',
      'failed: it does not exist',
    ]);
  });
});

describe('the shipped scenarios', () => {
  it('locked-phone shows its storage two seconds after the first look', async () => {
    const clock = fakeClock();
    const { initiator } = await open({ scenario: 'locked-phone', clock });
    expect(await initiator.storageIds()).toEqual([]);
    expect(await clock.advance()).toBe(2000);
    await initiator.nextEvent(Event.StoreAdded);
    expect(await textOf(initiator, await initiator.find('Download/hello.txt'))).toBe('Hello from an unlocked phone.');
  });

  it('card-pulled fails the download and removes the store', async () => {
    const { initiator } = await open({ scenario: 'card-pulled' });
    const { code, data } = await initiator.transact(Operation.GetObject, [await initiator.find(PHOTO)]);
    expect(code).toBe(Response.StoreNotAvailable);
    const expected = Buffer.concat([generatedBytes(PHOTO, 0, 4 * MIB), Buffer.alloc(4 * MIB)]);
    expect(data.equals(expected)).toBe(true);
    expect((await initiator.nextEvent(Event.StoreRemoved)).params).toEqual([FIRST]);
  });

  it('storage-full takes 1 MiB and not a byte more, until a file is deleted', async () => {
    const { initiator } = await open({ scenario: 'storage-full' });
    expect((await initiator.storageInfo(FIRST)).freeSpaceInBytes).toBe(BigInt(MIB));
    expect(await refusal(initiator.upload('a', Buffer.alloc(MIB + 1)))).toBe('StoreFull');
    await initiator.delete(await initiator.find('Movies/Clip 1.mp4'));
    expect(await refusal(initiator.upload('a', Buffer.alloc(MIB + 1)))).toBe('OK');
  });

  it('cable-pulled drops the link at half, comes back, and then serves the file', async () => {
    const clock = fakeClock();
    const { initiator, device, reconnect } = await open({ scenario: 'cable-pulled', clock });
    await expect(initiator.download(await initiator.find(PHOTO))).rejects.toThrow(LinkError);
    expect((await device.wait('GetObject')).bytesSent).toBe(4 * MIB);
    expect(await clock.advance()).toBe(1000);
    await expect.poll(() => outcomes(device), { timeout: 60_000 }).toEqual(['passed']);
    const again = await reconnect();
    expect((await again.download(await again.find(PHOTO))).equals(generatedBytes(PHOTO, 0, 8 * MIB))).toBe(true);
  });

  it('slow-device asks for 50 ms a transaction and a second a megabyte', async () => {
    let now = 0;
    // Time-outs, which are longer, never come.
    async function sleep(time: number) {
      if (time > 5000) await new Promise(() => {});
      now += time;
    }
    const { initiator } = await open({ scenario: 'slow-device', clock: { now: () => now, sleep } });
    const handle = await initiator.find('Music/Track 01.mp3');
    const before = now;
    await initiator.download(handle);
    expect(now - before).toBeCloseTo(3050, -1);
  });

  it('many-photos has 10,000 in one folder', async () => {
    const { initiator } = await open({ scenario: 'many-photos' });
    expect(await initiator.handles({ parent: await initiator.find('DCIM/Camera') })).toHaveLength(10_000);
  });

  it('large-video has 5 GiB, and its last bytes can be read', async () => {
    const { initiator } = await open({ scenario: 'large-video' });
    const handle = await initiator.find('DCIM/Camera/VID_0001.mp4');
    expect((await initiator.objectInfo(handle)).objectCompressedSize).toBe(0xffff_ffff);
    const { data } = await initiator.request(Operation.GetPartialObject64, [handle, 1024 * MIB - 10, 1, 100]);
    expect(data).toEqual(Buffer.from(generatedBytes('DCIM/Camera/VID_0001.mp4', 5120 * MIB - 10, 10)));
  });
});
