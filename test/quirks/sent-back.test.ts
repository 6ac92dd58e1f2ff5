import { expect } from 'vitest';
import { ALL, element, hexOf, OK, objectInfo, quirkTest, STORE, str, u32, words } from './host.ts';

const options = { files: { 'A/c.txt': 'c', 'a.txt': 'abc' }, strict: true };
const [FOLDER, FILE] = [1, 2];
const wide = (info: string, high = 0) => info.slice(0, 24) + u32(high) + info.slice(24);

quirkTest('objectinfo-64bit-size', 'takes an upload in either layout', options, async ({ host, device }) => {
  for (const info of [wide(objectInfo('wide', 2)), objectInfo('standard', 2)]) {
    expect(await host.code(0x100c, [STORE, ALL], info)).toBe(OK);
    expect(await host.code(0x100d, [], hexOf('hi'))).toBe(OK);
  }
  expect(await device.ls()).toMatchObject([{}, {}, { path: 'wide', size: 2 }, { path: 'standard', size: 2 }]);
  expect(await device.findings()).toEqual([]);
  expect(await host.code(0x100c, [STORE, ALL], `${wide(objectInfo('long', 2))}00`)).toBe(0xa806);
  expect(await device.findings()).toMatchObject([{ rule: 'malformed-dataset' }]);
});

quirkTest(
  'objectinfo-64bit-size',
  'lets the initiator use the parent that it names',
  options,
  async ({ host, device, handleOf }) => {
    await handleOf('A/c.txt');
    const inner = Buffer.from(await host.data(0x1007, STORE, 0x3004, 0), 'hex');
    for (const offset of [4, 8]) await host.data(0x1008, inner.readUInt32LE(offset));
    expect(await host.code(0x1008, [FOLDER])).toBe(OK);
    expect(await device.findings()).toEqual([]);
  },
);

for (const [name, date] of [
  ['dates-end-in-dot', '20240131T120000.'],
  ['malformed-dates', '20480000T000000'],
] as const) {
  quirkTest(name, 'takes its own dates back, and no other bad date', options, async ({ host, device }) => {
    await host.data(0x1007, STORE, 0, ALL);
    expect(await host.code(0x100c, [STORE, ALL], objectInfo('b', 0, date))).toBe(OK);
    const list = u32(2) + element(0, 0xdc07, 'c') + element(0, 0xdc09, date);
    expect(await host.code(0x9808, [STORE, ALL, 0x3004, 0, 0], list)).toBe(OK);
    expect(await host.code(0x9804, [FILE, 0xdc09], str(date))).toBe(OK);
    expect(await host.data(0x9803, FILE, 0xdc09)).toBe(str(date));
    expect(await device.findings()).toEqual([]);
    expect(await host.code(0x100c, [STORE, ALL], objectInfo('d', 0, '20241331T120000.'))).toBe(0xa806);
  });
}

quirkTest('parent-is-storage-id', 'takes that parent for the root', options, async ({ host, device, handleOf }) => {
  expect(await host.data(0x1007, STORE, 0, ALL)).toBe(words(2, FOLDER, FILE));
  await host.data(0x1008, FILE);
  expect(await host.data(0x1007, STORE, 0, STORE)).toBe(words(2, FOLDER, FILE));
  expect(await host.code(0x100c, [STORE, STORE], objectInfo('b', 0))).toBe(OK);
  await host.data(0x1007, STORE, 0, FOLDER);
  expect(await host.code(0x1019, [await handleOf('A/c.txt'), STORE, STORE])).toBe(OK);
  expect((await device.ls()).map(({ path }) => path)).toEqual(['A', 'a.txt', 'b', 'c.txt']);
  expect(await device.findings()).toEqual([]);
});

quirkTest('duplicate-names', "takes the duplicate's handle in a dataset", options, async ({ host, handleOf }) => {
  const twin = 0x4000_0000 + FILE;
  await host.data(0x1007, STORE, 0, ALL);
  expect(await host.code(0x9811, [FILE], words(1, twin))).toBe(OK);
  expect(await host.data(0x9810, FILE)).toBe(words(1, FILE));
  expect(await host.code(0x9806, [], u32(1) + element(twin, 0xdc07, 'z.txt'))).toBe(OK);
  expect(await handleOf('z.txt')).toBe(FILE);
});
