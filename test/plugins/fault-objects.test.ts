import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import { loadProfile } from '../../src/profile/load-profile.ts';
import { writeProfile } from '../../src/profile/xml/write-profile.ts';
import { ALL, element, Host, hexOf, OK, objectInfo, STORE, str, u32, words } from '../quirks/host.ts';
import { mtpsim } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const FILES = { 'A/c.txt': 'c', 'a.txt': 'abc', 'b.txt': { size: '1KiB' } };
const [FOLDER, FILE, KIB_FILE] = [1, 2, 3];
const FAILED = 0x2002;

async function plugIn(faults: string[], options: DeviceOptions = { files: FILES }) {
  const { device, warnings } = await start({ faults, ...options });
  const host = await Host.claim(device.webusb());
  await host.openSession();
  await host.data(0x1007, STORE, 0, ALL);
  const describeUpload = (name: string, size: number) => host.ask(0x100c, [STORE, ALL], objectInfo(name, size));
  async function upload(name: string, text: string) {
    await describeUpload(name, text.length);
    return host.code(0x100d, [], hexOf(text));
  }
  const sizeOf = async (name: string) => (await device.ls()).find(({ path }) => path === name)?.size;
  return { device, warnings, host, describeUpload, upload, sizeOf };
}

describe('size=', () => {
  test.each([
    ['3', [FAILED, OK]],
    ['1KiB', [OK, FAILED]],
    ['3..1KiB', [FAILED, FAILED]],
    ['4..1023', [OK, OK]],
    ['..3', [FAILED, OK]],
    ['4..', [OK, FAILED]],
  ])('%s chooses downloads by the whole size', async (size, codes) => {
    const { host } = await plugIn([`GetPartialObject respond=GeneralError size=${size}`]);
    expect([await host.code(0x101b, [FILE, 0, 1]), await host.code(0x101b, [KIB_FILE, 0, 1])]).toEqual(codes);
  });

  test('chooses both steps of an upload, and nothing that has no object', async () => {
    const { host, upload, describeUpload } = await plugIn([
      'SendObject respond=GeneralError size=2',
      '* respond=GeneralError size=4GiB..',
    ]);
    expect([await upload('x', 'x'), await upload('y', 'yy'), await host.code(0x1004)]).toEqual([OK, FAILED, OK]);
    expect((await describeUpload('z', ALL)).code).toBe(FAILED);
    expect(await host.code(0x9808, [STORE, ALL, 0x3004, 1, 0], u32(1) + element(0, 0xdc07, 'z'))).toBe(FAILED);
  });
});

describe('override', () => {
  test('gives a folder no name in all three operations, and leaves the others alone', async () => {
    const { host } = await plugIn(['* override=Filename: path=A']);
    expect((await host.data(0x1008, FOLDER)).slice(104, 108)).toBe('0010');
    expect(await host.data(0x1008, FILE)).toContain(str('a.txt'));
    expect(await host.data(0x9803, FOLDER, 0xdc07)).toBe('00');
    expect(await host.data(0x9803, FOLDER, 0xdc44)).toBe(str('A'));
    expect(await host.data(0x9805, 0, 0, 0xdc07, 0, 1)).toBe(
      `${u32(3)}${u32(FOLDER)}07dcffff00${element(FILE, 0xdc07, 'a.txt')}${element(KIB_FILE, 0xdc07, 'b.txt')}`,
    );
  });

  test('changes only the operation that the rule names', async () => {
    const { host } = await plugIn(['GetObjectInfo override=ParentObject:1 size=3']);
    expect((await host.data(0x1008, FILE)).slice(76, 84)).toBe(u32(1));
    expect(await host.data(0x9803, FILE, 0xdc0b)).toBe(u32(0));
  });

  test('takes a property that ObjectInfo lacks, a format by name and a size with a unit', async () => {
    const { host } = await plugIn([
      '* override="Name:a: b"',
      '* override=ObjectFormat:MP3',
      '* override=ObjectSize:5GiB',
    ]);
    expect(await host.data(0x9805, FILE, 0, ALL, 0, 0)).toContain(element(FILE, 0xdc44, 'a: b'));
    expect((await host.data(0x1008, FILE)).slice(8, 24)).toBe('09300000ffffffff');
    expect(await host.data(0x9803, FILE, 0xdc04)).toBe('0000004001000000');
  });

  test('keeps the 64-bit layout of a quirk', async () => {
    const faults = ['* override=ObjectSize:5GiB', '* override=Filename:'];
    const { host } = await plugIn(faults, { files: FILES, quirks: ['objectinfo-64bit-size'] });
    const info = await host.data(0x1008, FILE);
    expect([info.slice(16, 32), info.slice(112, 116)]).toEqual(['0000004001000000', '0010']);
  });
});

describe('leave', () => {
  test.each([
    ['partial', 'at=2', 'he'],
    ['partial', '', ''],
    ['empty', 'at=2', ''],
  ])('%s, after a failure "%s", leaves "%s" under the promised handle', async (kind, at, content) => {
    const { host, device, describeUpload, upload } = await plugIn([
      `SendObject leave=${kind}`,
      `SendObject respond=GeneralError ${at} times=1`,
    ]);
    const handle = Buffer.from((await describeUpload('up', 5)).params, 'hex').readUInt32LE(8);
    expect(await host.code(0x100d, [], hexOf('hello'))).toBe(FAILED);
    expect(await host.data(0x9803, handle, 0xdc04)).toBe(words(content.length, 0));
    if (content) expect(await host.data(0x1009, handle)).toBe(hexOf(content));
    expect(await host.code(0x100b, [handle])).toBe(OK);
    expect(await upload('up', 'hello')).toBe(OK);
    expect((await device.faults()).map(({ hits }) => hits)).toEqual([1, 1]);
  });

  test('keeps what had arrived before a disconnect', async () => {
    const { upload, sizeOf } = await plugIn(['* leave=partial', 'SendObject disconnect at=3']);
    await upload('up', 'hello').catch(() => {});
    await vi.waitFor(async () => expect(await sizeOf('up')).toBe(3));
  });

  test('leaves nothing on a write-through store, and says why', async () => {
    const root = folder({ 'a.txt': 'a' });
    const faults = ['SendObject leave=partial', 'SendObject truncate'];
    const { upload, warnings } = await plugIn(faults, { stores: [root], ephemeral: false });
    expect(await upload('up', 'hello')).toBe(0x2007);
    expect(readdirSync(root)).toEqual(['a.txt']);
    expect(warnings.splice(0)).toEqual([expect.stringContaining('leaves no file on a write-through store')]);
  });
});

describe("a profile's rules", () => {
  const profileWith = (rule: string) =>
    join(
      folder({
        'it.xml': `<DeviceProfile version="1" extends="generic"><Faults><Fault>${rule}</Fault></Faults></DeviceProfile>`,
      }),
      'it.xml',
    );

  test('apply from the start, outlast clear, return with reset, and need not fire', async () => {
    const rule = '* override=ParentObject:1 path=A';
    const { host, device, warnings } = await plugIn(['GetObject hang'], { files: FILES, profile: profileWith(rule) });
    await device.clear();
    expect(await host.data(0x9803, FOLDER, 0xdc0b)).toBe(u32(1));
    expect(await device.clear(1)).toMatchObject([{ rule }]);
    await device.reset();
    expect(await device.faults()).toMatchObject([{ rule, hits: 0 }]);
    await device.stop();
    expect(warnings).toEqual([]);
  });

  test('are inherited, written out again, and listed by check', async () => {
    const load = (name: string) => loadProfile({ name, folder: '.' }, expect.fail);
    const added = '<Faults mode="add"><Fault>* leave=empty</Fault></Faults>';
    const child = `<DeviceProfile version="1" extends="${profileWith('* override="Name:a &amp; b"')}">${added}</DeviceProfile>`;
    const written = writeProfile(load(join(folder({ 'child.xml': child }), 'child.xml')));
    const { stdout } = await mtpsim(['check', join(folder({ 'it.xml': written }), 'it.xml')]);
    expect(stdout).toMatch(/^Fault +\* override="Name:a & b"\nFault +\* leave=empty$/m);
  });

  test('are checked by check', async () => {
    const { status, stderr } = await mtpsim(['check', profileWith('* overide=Name:a')]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/profile.*fault rule.*did you mean override/)]);
  });
});
