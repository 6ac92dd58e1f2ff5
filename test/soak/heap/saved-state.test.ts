import { createHash } from 'node:crypto';
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connect, ObjectProperty, Operation, startDevice } from '../../../src/index.ts';
import { answer } from '../../conformance/support.ts';
import { extending } from '../../profile/read.ts';
import { folder } from '../../support/folders.ts';
import { LONG, report, sized } from '../support.ts';
import { cappedDevice, MIB } from './support.ts';

const COVER = ObjectProperty.RepresentativeSampleData;
const WORDS = 0xd900;
const PROFILE = extending(
  `<Formats mode="add"><Format code="Text">
    <ObjectProperty code="Name"/>
    <ObjectProperty code="RepresentativeSampleData"><ByteArray maxLength="1048576"/></ObjectProperty>
    <ObjectProperty code="D900" type="AUINT16"/>
  </Format></Formats>`,
  'generic',
);

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const cover = (index: number, size: number) => Buffer.alloc(size, createHash('sha256').update(`${index}`).digest());
const snapshotOf = (cwd: string) => join(cwd, 'state/state.json');
const versionOf = (cwd: string) => JSON.parse(readFileSync(snapshotOf(cwd), 'utf8')).version;
const arraysOf = (cwd: string) => readdirSync(join(cwd, 'state/arrays'));

const library = (count: number) =>
  folder({ 'a.xml': PROFILE, ...Object.fromEntries(upTo(count).map((index) => [`store/${index}.txt`, ''])) });

async function run(cwd: string) {
  const device = await cappedDevice(['--profile', 'a.xml', '--store', 'store'], {}, cwd);
  const initiator = await connect(device.ready.ptpip);
  // Handles follow name order, so they are the same in every run.
  const handles = await initiator.handles();
  return {
    initiator,
    handles,
    async set(index: number, elements: Buffer, code: number = COVER) {
      const count = Buffer.alloc(4);
      count.writeUInt32LE(elements.length / (code === WORDS ? 2 : 1));
      const value = Buffer.concat([count, elements]);
      expect(await answer(initiator, Operation.SetObjectPropValue, [handles[index]!, code], value)).toBe('OK');
    },
    async has(index: number, elements: Buffer, code: number = COVER) {
      const { data } = await initiator.transact(Operation.GetObjectPropValue, [handles[index]!, code]);
      return elements.equals(data!.subarray(4));
    },
    /** A run reads what the others have saved when it makes a change. */
    catchUp: () => initiator.setObjectProperty(handles[0]!, ObjectProperty.Name, 'Changed'),
    stop: () => initiator.close().then(device.stop),
    async kill() {
      await initiator.close();
      device.child.kill('SIGKILL');
      await device.ended;
    },
  };
}

type Run = Awaited<ReturnType<typeof run>>;

/** One run sets the values and is killed. A parallel run must see them, and so must the next, after a fold. */
async function expectKept(
  count: number,
  set: (device: Run, index: number) => Promise<unknown>,
  has: (device: Run, index: number) => Promise<boolean>,
) {
  const expectAll = async (device: Run) => {
    for (const index of upTo(count)) expect(await has(device, index), `object ${index}`).toBe(true);
  };
  const cwd = library(count);
  const [first, parallel] = await Promise.all([run(cwd), run(cwd)]);
  for (const index of upTo(count)) await set(first, index);
  await first.kill();
  await parallel.catchUp();
  await expectAll(parallel);
  await parallel.stop();
  const start = performance.now();
  const next = await run(cwd);
  report(`a start with ${count} long arrays took ${Math.round(performance.now() - start)} ms`);
  await expectAll(next);
  await next.stop();
  expect(versionOf(cwd)).toBe(2);
}

test.each([
  ['covers', COVER, sized(31, 2000), sized(MIB, 200 * 1024)],
  ['arrays of 16-bit numbers', WORDS, sized(3, 100), sized(2 * MIB, MIB)],
])('many %s are saved, shared and restored', LONG, (_, code, count, size) =>
  expectKept(
    count,
    (device, index) => device.set(index, cover(index, size), code),
    (device, index) => device.has(index, cover(index, size), code),
  ),
);

test('many long reference lists are saved, shared and restored', LONG, () => {
  const list = ({ handles }: Run, index: number) =>
    upTo(sized(30_000, 100_000)).map((place) => handles[(place + index) % handles.length]!);
  return expectKept(
    sized(10, 100),
    (device, index) => device.initiator.setReferences(device.handles[index]!, list(device, index)),
    async (device, index) =>
      (await device.initiator.references(device.handles[index]!)).join() === list(device, index).join(),
  );
});

test('a large version 1 state opens whole, and its next fold makes it version 2', LONG, async () => {
  const count = sized(31, 120);
  const cwd = library(count);
  const first = await run(cwd);
  for (const index of upTo(count)) await first.set(index, Buffer.from([index]));
  await first.stop();
  // Each one-byte cover grows to 1 MiB, in the text of version 1. The last grows in the journal.
  const text = readFileSync(snapshotOf(cwd), 'utf8');
  const grow = (piece: string) =>
    piece.replace(/"AUINT8","(\d+)"/, (_, index) => `"AUINT8","${cover(Number(index), MIB).join(' ')}"`);
  const lastValue = `"AUINT8","${count - 1}"`;
  writeFileSync(snapshotOf(cwd), '');
  for (const piece of text.split(/(?="AUINT8")/))
    appendFileSync(snapshotOf(cwd), piece.startsWith(lastValue) ? piece : grow(piece));
  const lines = Object.entries<object>(JSON.parse(text).sections).flatMap(([section, entries]) =>
    Object.entries(entries).map((entry) => `${JSON.stringify([section, ...entry])}\n`),
  );
  writeFileSync(join(cwd, 'state/state.journal'), grow(lines.find((line) => line.includes(lastValue))!));

  for (const _ of ['as text', 'as files']) {
    const device = await run(cwd);
    for (const index of upTo(count)) expect(await device.has(index, cover(index, MIB))).toBe(true);
    await device.catchUp();
    await device.stop();
    expect([versionOf(cwd), arraysOf(cwd).length]).toEqual([2, count]);
  }
});

test('a state has version 2 only while its arrays need files, and a damaged file is named', async () => {
  const cwd = library(5);
  const change = async (covers: [number, Buffer][]) => {
    const device = await run(cwd);
    for (const [index, bytes] of covers) await device.set(index, bytes);
    await device.stop();
  };
  await change(upTo(4).map((index) => [index, cover(index, MIB)]));
  expect(versionOf(cwd)).toBe(1);

  const last = cover(4, 1024);
  await change([[4, last]]);
  const digest = createHash('sha256').update(last).digest('hex');
  const file = join(cwd, 'state/arrays', digest);
  expect(versionOf(cwd)).toBe(2);
  expect(readFileSync(snapshotOf(cwd), 'utf8')).toContain(`"0xDC86":{"type":"AUINT8","sha256":"${digest}"}`);
  expect(readFileSync(file)).toEqual(last);

  const start = () => startDevice({ stores: [join(cwd, 'store')], state: join(cwd, 'state') });
  writeFileSync(file, cover(5, 1024));
  await expect(start()).rejects.toThrow(`damaged (arrays/${digest}: its content has changed)`);
  rmSync(file);
  await expect(start()).rejects.toThrow(`damaged (arrays/${digest}: `);
  writeFileSync(file, last);

  await change([[0, Buffer.alloc(0)]]);
  expect([versionOf(cwd), arraysOf(cwd)]).toEqual([1, []]);
  expect(readFileSync(snapshotOf(cwd), 'utf8')).toContain(`"0xDC86":["AUINT8","${last.join(' ')}"]`);
});
