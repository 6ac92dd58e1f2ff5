import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import {
  type Data,
  DataType,
  DeviceProperty,
  Event,
  encode,
  type Initiator,
  ObjectPropList,
  type PropertyValue,
} from '../../src/index.ts';
import { eventCodes, responseCodes } from '../../src/protocol/codes.ts';

export const FIRST = 0x0001_0001;
export const SECOND = 0x0002_0001;
/** No storage and no object has this number. */
export const MISSING = 0x0009_0009;

/** The name of the response, so that a failure reads well. */
export const answer = async (initiator: Initiator, code: number, params: readonly number[] = [], data?: Data) =>
  responseCodes.name((await initiator.transact(code, params, { data })).code);

/** Expects each response to the parameters beside it. */
export async function expectAnswers(initiator: Initiator, code: number, cases: [number[], string][], data?: Data) {
  for (const [params, response] of cases)
    expect(await answer(initiator, code, params, data), `parameters ${params}`).toBe(response);
}

/** The name of the response with which one of the initiator's methods failed. */
export const refusal = (attempt: Promise<unknown>) =>
  attempt.then(
    () => 'OK',
    (error) => error.message,
  );

export const dataOf = async (initiator: Initiator, code: number, ...params: number[]) =>
  (await initiator.request(code, params)).data;

export const textOf = async (initiator: Initiator, handle: number) => String(await initiator.download(handle));

export async function namesOf(initiator: Initiator, handles: Iterable<number>) {
  return (await Promise.all([...handles].map((handle) => initiator.objectInfo(handle)))).map((info) => info.filename);
}

/** The names of all objects, sorted. */
export const everything = async (initiator: Initiator, storageId?: number) =>
  (await namesOf(initiator, await initiator.handles({ parent: 0, ...(storageId && { storageId }) }))).sort();

/** The hex of a string (§3.2.3) and of a UINT32, made without the codec under test. */
export const str = (text: string) =>
  Buffer.of(text.length + 1).toString('hex') + Buffer.from(`${text}\0`, 'utf16le').toString('hex');
export const u32 = (value: number) => value.toString(16).padStart(8, '0').match(/../g)!.reverse().join('');

export const propList = (...elements: [handle: number, code: number, value: PropertyValue, type?: number][]) =>
  encode(
    ObjectPropList,
    elements.map(([handle, code, value, type = DataType.STR]) => ({ handle, code, value, type })),
  );

/** Takes every event sent to `listener` so far. Events keep their order, so one that `other` causes marks the end. */
export async function heard(listener: Initiator, other: Initiator) {
  await other.setDeviceProperty(DeviceProperty.SynchronizationPartner, randomUUID());
  const events: (string | number)[][] = [];
  for (;;) {
    const { code, params } = await listener.nextEvent();
    if (code === Event.DevicePropChanged && params[0] === DeviceProperty.SynchronizationPartner) return events;
    events.push([eventCodes.name(code), ...params]);
  }
}

/** A clock that stands still until `advance` lets the next sleep end. */
export function fakeClock() {
  let now = new Date(2030, 5, 15, 10, 20, 30).getTime();
  const sleepers = new Set<{ milliseconds: number; wake(): void }>();
  const asleep = () => expect.poll(() => sleepers.size, { interval: 5, timeout: 60_000 }).toBeGreaterThan(0);
  return {
    now: () => now,
    sleep: (milliseconds: number, signal: AbortSignal) =>
      new Promise<void>((wake, reject) => {
        signal.throwIfAborted();
        const sleeper = { milliseconds, wake };
        sleepers.add(sleeper);
        signal.addEventListener('abort', () => {
          sleepers.delete(sleeper);
          reject(signal.reason);
        });
      }),
    asleep,
    /** Returns how long the device asked to sleep. */
    async advance() {
      await asleep();
      const sleeper = [...sleepers][0]!;
      sleepers.delete(sleeper);
      now += sleeper.milliseconds;
      sleeper.wake();
      return sleeper.milliseconds;
    },
  };
}

/** A clock on which a sleep ends at once, `lateness` after it was due. One over 2 s is a time-out, and never ends. */
export function skippingClock(lateness = 0) {
  let now = 0;
  const sleeps: number[] = [];
  return {
    sleeps,
    now: () => now,
    async sleep(milliseconds: number, signal: AbortSignal) {
      signal.throwIfAborted();
      if (milliseconds > 2000) await fakeClock().sleep(milliseconds, signal);
      sleeps.push(milliseconds);
      now += milliseconds + lateness;
    },
  };
}

/** A data phase of zeros, during which `interrupt` is called. */
export function interrupted(size: number, interrupt: () => unknown) {
  const chunk = new Uint8Array(0x1_0000);
  async function* chunks() {
    for (let sent = 0; sent < size; sent += chunk.length) {
      if (sent === 2 * chunk.length) await interrupt();
      yield chunk.subarray(0, size - sent);
    }
  }
  return { size, chunks: chunks() };
}

const RECEIVING = [0x100c, 0x100d, 0x1016, 0x95c2, 0x9804, 0x9806, 0x9808, 0x9811];

/** A token data phase for an operation that has one, since USB waits for it even where the request is refused. */
export const dataFor = (code: number) => (RECEIVING.includes(code) ? Uint8Array.of(0) : undefined);
