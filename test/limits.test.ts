/** docs/limits.md, from both sides. The limits of one transport or file format that are not here are tested with it. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { globMatcher } from '../src/common/glob.ts';
import { loadScenario } from '../src/device/scenario-file.ts';
import { Format, ObjectProperty, Operation, ROOT } from '../src/index.ts';
import { answer, FIRST, propList, refusal } from './conformance/support.ts';
import { imported, PLAYER } from './import/dumps.ts';
import { extending, readIni, readXml } from './profile/read.ts';
import { move, session } from './store/support.ts';
import { mtpsim } from './support/command.ts';
import { start } from './support/devices.ts';
import { folder } from './support/folders.ts';

const MIB = 2 ** 20;
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

describe('an initiator', () => {
  test('may send a dataset of 32 MiB, and is still in step after a larger one', async () => {
    const { initiator } = await session({ files: { a: 'a' } });
    const handle = await initiator.find('a');
    const list = (size: number) => {
      const element = propList([handle, ObjectProperty.RepresentativeSampleData, new Uint8Array(size - 16), 0x4002]);
      return answer(initiator, Operation.SetObjectPropList, [], element);
    };
    expect(await list(32 * MIB)).not.toBe('InvalidDataset');
    expect(await list(32 * MIB + 1)).toBe('InvalidDataset');
    expect(String(await initiator.download(handle))).toBe('a');
  });

  test('may declare an object of just under 8 PiB', async () => {
    const { initiator } = await session({ stores: [{ capacity: Number.MAX_SAFE_INTEGER }] });
    const name = propList([0, ObjectProperty.ObjectFileName, 'a']);
    const beginUpload = (high: number, low: number) =>
      answer(initiator, Operation.SendObjectPropList, [FIRST, 0, Format.Undefined, high, low], name);
    expect(await beginUpload(2 ** 21, 0)).toBe('ObjectTooLarge');
    expect(await beginUpload(2 ** 21 - 1, 2 ** 32 - 1)).toBe('OK');
  });

  test('may nest 256 levels, and can neither make nor move anything deeper', async () => {
    const { device, initiator, warnings } = await session({ files: { 'b/c': '' } });
    const chain = [ROOT];
    while (chain.length <= 256)
      chain.push(await initiator.createFolder('a', { storageId: FIRST, parentObject: chain.at(-1) }));
    const other = await initiator.find('b');
    await initiator.find('b/c');
    expect(await refusal(initiator.upload('x', 'x', { parentObject: chain[256] }))).toBe('InvalidParentObject');
    expect(await refusal(move(initiator, other, FIRST, chain[255]))).toBe('InvalidParentObject');
    expect(await answer(initiator, Operation.CopyObject, [other, FIRST, chain[255]!])).toBe('InvalidParentObject');
    await move(initiator, other, FIRST, chain[254]);
    await expect(device.add(`${'d/'.repeat(256)}e`, '')).rejects.toThrow('too deep; use up to 256 levels');
    await initiator.delete(chain[1]!);
    expect([await initiator.handles(), warnings]).toEqual([[], []]);
  });

  test('cannot hand WebUSB more than 32 MiB at once', async () => {
    const { device } = await start();
    const [usb] = await device.webusb().getDevices();
    await usb!.open();
    await usb!.claimInterface(0);
    await expect(usb!.transferIn(1, 32 * MIB + 1)).rejects.toMatchObject({ name: 'DataError' });
  });
});

describe('a file', () => {
  test.each([
    ['check', 'a.ini'],
    ['import', 'a.txt'],
    ['import', '-'],
  ])('of more than 16 MiB is refused by %s %s', async (command, name) => {
    const input = Buffer.alloc(16 * MIB + 1, ' ');
    const cwd = folder(name === '-' ? {} : { [name]: input });
    expect(await mtpsim([command, name], { cwd, input })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('this file is larger than 16MiB'),
    });
  });

  test.each([
    [
      'settings',
      () => readIni(`[Device]\n${'a=1\n'.repeat(100_000)}`),
      'a.ini:100001: this is one too many; use up to 100000',
    ],
    ['tags', () => readXml(extending('<a/>'.repeat(500_000))), 'a.xml: this file has more than 500000 tags'],
    [
      'XML levels',
      () => readXml(extending('<a>'.repeat(40) + '</a>'.repeat(40))),
      'a.xml: this is nested more than 32 deep',
    ],
    ['runs', () => imported(PLAYER.repeat(101)), 'dump.txt: this dump holds more than 100 devices or runs'],
    ['levels in a path', () => readIni(`[Store0]\nGenerate=${'a/'.repeat(257)}`), 'too deep; use up to 256 levels'],
    ['files in a folder', () => readIni('[Store0]\nGenerate={0..10000000} 1'), 'stands for too many files'],
  ])('with too many %s is refused', (_, read, message) => {
    expect(read).toThrow(message);
  });

  test('gets 100 warnings at most, and one that says so', () => {
    for (const { warnings } of [readIni('[a]\n'.repeat(500)), readXml(extending('<a/>'.repeat(500)))]) {
      expect(warnings).toHaveLength(101);
      expect(warnings.at(-1)).toMatch(/^a\.\w+: further warnings about this file are not shown$/);
    }
  });

  test('of nothing but carriage returns is no dump', () => {
    expect(() => imported(`${'\r'.repeat(499_999)}x`)).toThrow('there is no device in this dump');
  });
});

describe('a scenario', () => {
  const read = (text: string) => loadScenario(join(folder({ 's.yaml': text }), 's.yaml'), expect.fail);

  test('may have thousands of files and of aliases', () => {
    const files = lines(10_000, (index) => `    f${index}: ${index === 0 ? '&a same' : '*a'}`);
    expect(Object.values(read(`stores:\n- files:\n${files}`).options.stores![0].files)).toEqual(
      Array(10_000).fill('same'),
    );
  });

  test.each([
    ['is too long', `#${' '.repeat(MIB)}`, /s.yaml: a scenario holds up to 1048576 characters/],
    ['nests brackets', `steps: ${'['.repeat(100_000)}`, /s.yaml:1: this is nested more than 32 deep/],
    ['nests lists', `steps:\n${'- '.repeat(100_000)}a`, /s.yaml:2: this is nested more than 32 deep/],
    ['is all errors', '}'.repeat(MIB), /s.yaml:1: this is not valid YAML/],
    [
      'doubles itself by aliases',
      `a0: &a0 x\n${lines(60, (index) => `a${index + 1}: &a${index + 1} [*a${index}, *a${index}]`)}`,
      /s.yaml:\d+: "\*a\d+" is one alias too many/,
    ],
    ['holds itself', 'steps: &a [*a]', /s.yaml:1: "\*a" refers to what it is part of/],
    ['repeats a file', 'stores:\n- files:\n    a: 1\n    a: 2', /s.yaml:4: "a" is given twice/],
    ['has two documents', 'seed: 1\n---\nseed: 2', /s.yaml:2: a second document starts here/],
    ['was copied with its fence', '```yaml\nseed: 1\n```\n', /s.yaml:1: .*delete the ``` lines/],
    ['has a no-break space after a key', 'seed: 1\nstrict:\u00a01', /s.yaml:2: this line has a no-break space/],
    ['is indented with no-break spaces', 'stores:\n- files:\n\u00a0\u00a0a: b', /s.yaml:3: this line has a no-break/],
  ])('that %s is refused', (_, text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  test('may have no-break spaces in its text', () => {
    expect(read('description: |\n  \u00a0a:\u00a0b\n  c').description).toBe('a:\u00a0b\nc');
  });
});

describe('a command', () => {
  test('reads up to 16 MiB', async () => {
    const { device } = await start({ files: { a: { size: 16 * MIB + 1 } } });
    expect((await device.cat('a', { offset: 1 })).length).toBe(16 * MIB);
    await expect(device.cat('a')).rejects.toThrow('add offset and length');
  });

  test('adds up to 1000 fault rules', async () => {
    const { device } = await start({ faults: Array(1000).fill('GetThumb hang') });
    await expect(device.fault('GetThumb hang')).rejects.toThrow('there are 1000 fault rules already');
  });

  test.each([
    ['DCIM/**', ['DCIM', 'DCIM/a', 'DCIM/a/b'], ['DCIM2', '', 'a/DCIM']],
    ['**/*.jpg', ['a.jpg', 'a/b/.jpg'], ['a.jpg/b', 'a.JPG']],
    ['\\a/**/b/', ['a/b', 'a/b/b', 'a/x/y/b'], ['a', 'a/b/c']],
    ['*', ['a', '.a'], ['a/b', '']],
    ['?[1]{a,b}', ['😀[1]{a,b}'], ['x1a', '[1]{a,b}']],
    ['/', [''], ['a']],
    [`${'*a'.repeat(50)}b`, [`${'a'.repeat(250)}b`], ['a'.repeat(254)]],
    [`${'**/a/'.repeat(50)}b`, [`${'a/'.repeat(250)}b`], [`${'a/'.repeat(250)}c`]],
  ])('selects by a glob, however many stars it has (%#)', (glob, selected, others) => {
    expect([...selected, ...others].filter(globMatcher(glob))).toEqual(selected);
  });
});
