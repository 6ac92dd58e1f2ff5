import { expect, test } from 'vitest';
import { ALL, DataType, Format, ObjectProperty, Operation, Response } from '../../src/index.ts';
import { bytes, open } from '../support/devices.ts';
import { answer, dataOf, expectAnswers, MISSING, namesOf, propList, str, u32 } from './support.ts';

const { ObjectFileName, ObjectSize, Name, Artist, Rating, Lyrics, DateModified } = ObjectProperty;
const files = { 'a.mp3': 'abc', 'dir/b.txt': 'b', 'dir/sub/c.txt': 'c' };

test('descriptions have the bytes of §5.3.2.3', async () => {
  const { initiator } = await open();
  for (const hex of [
    '04dc 0800 00 0000000000000000 01000000 00',
    '07dc ffff 01 00 01000000 00',
    '03dc 0400 00 0000 01000000 02 0400 0000 0100 0280 0380',
    '8adc 0400 01 0000 02000000 01 0000 6400 0100',
    '09dc ffff 01 00 01000000 03',
    '86dc 0240 01 00000000 ffffffff 06 00001000',
    '8edc 0440 01 00000000 ffffffff ff 00001000',
  ]) {
    expect(await dataOf(initiator, Operation.GetObjectPropDesc, bytes(hex).readUInt16LE(), Format.MP3)).toEqual(
      bytes(hex),
    );
  }
});

test('questions about a format say whether the format or the property is wrong', async () => {
  const { initiator } = await open();
  for (const format of [0, ALL, 0x3fff]) {
    expect(await answer(initiator, Operation.GetObjectPropsSupported, [format])).toBe('InvalidObjectFormatCode');
    expect(await answer(initiator, Operation.GetObjectPropDesc, [Name, format])).toBe('InvalidObjectFormatCode');
  }
  expect(await answer(initiator, Operation.GetObjectPropDesc, [Artist, Format.Text])).toBe('InvalidObjectPropCode');
});

test.each(['generic', 'android-phone', 'media-player', 'camera'])(
  'on %s, every format has the properties of §5.3.2.6, and a list agrees with each single value',
  async (profile) => {
    const { initiator } = await open({ profile, files });
    for (const format of (await initiator.deviceInfo()).playbackFormats) {
      const required = [0xdc01, 0xdc02, 0xdc04, 0xdc0b, 0xdc41, 0xdc44];
      expect(await initiator.objectPropsSupported(format)).toEqual(expect.arrayContaining(required));
    }
    const list = await initiator.propertyList(await initiator.find('a.mp3'));
    expect(list.length).toBeGreaterThan(10);
    for (const { handle, code, value } of list) expect(await initiator.objectProperty(handle, code)).toEqual(value);
  },
);

test('a value that is set is read back, and ObjectInfo follows', async () => {
  const { initiator } = await open({ files });
  const handle = await initiator.find('a.mp3');
  for (const [code, hex] of [
    [Rating, '6400'],
    [Lyrics, '02000000 6c00 6100'],
    [DateModified, str('20010203T040506')],
    [ObjectFileName, str('z.mp3')],
  ] as const) {
    await initiator.request(Operation.SetObjectPropValue, [handle, code], { data: bytes(hex) });
    expect(await dataOf(initiator, Operation.GetObjectPropValue, handle, code)).toEqual(bytes(hex));
  }
  expect(await initiator.objectInfo(handle)).toMatchObject({ filename: 'z.mp3', dateModified: '20010203T040506' });
});

test('a value that is refused gets the response of §D.2.32, and changes nothing', async () => {
  const { initiator } = await open({ files });
  const handle = await initiator.find('a.mp3');
  const before = await initiator.propertyList(handle);
  for (const [code, hex, response] of [
    [ObjectSize, '0100000000000000', 'AccessDenied'],
    [ObjectProperty.ProtectionStatus, '0100', 'AccessDenied'],
    [ObjectProperty.Width, '01000000', 'InvalidObjectPropCode'],
    [Rating, '01', 'InvalidObjectPropFormat'],
    [Rating, '01000000', 'InvalidObjectPropFormat'],
    [Rating, '6500', 'InvalidObjectPropValue'],
    [DateModified, str('today'), 'InvalidObjectPropValue'],
    [ObjectFileName, str('dir'), 'InvalidObjectPropValue'],
    [ObjectFileName, str('../a'), 'InvalidObjectPropValue'],
    [ObjectFileName, '00', 'InvalidObjectPropValue'],
  ] as const) {
    expect(await answer(initiator, Operation.SetObjectPropValue, [handle, code], bytes(hex)), hex).toBe(response);
  }
  expect(await answer(initiator, Operation.GetObjectPropValue, [handle, ObjectProperty.Width])).toBe(
    'InvalidObjectPropCode',
  );
  expect(await initiator.propertyList(handle)).toEqual(before);
});

test('a property list has the bytes of §E.2.1.1', async () => {
  const { initiator } = await open({ files });
  const handle = await initiator.find('a.mp3');
  expect(await dataOf(initiator, Operation.GetObjectPropList, handle, 0, ObjectSize)).toEqual(
    bytes(`01000000 ${u32(handle)} 04dc 0800 0300000000000000`),
  );
  expect(await dataOf(initiator, Operation.GetObjectPropList, 0, 0, ALL, 0, 0)).toEqual(bytes('00000000'));
});

test('a property list selects objects by handle, depth and format', async () => {
  const { initiator } = await open({ stores: [{ files }, { files: { 'd.txt': 'd' } }] });
  const dir = await initiator.find('dir');
  for (const [handle, depth, format, names] of [
    [dir, 0, 0, 'dir'],
    [dir, 1, 0, 'b.txt dir sub'],
    [dir, ALL, 0, 'b.txt c.txt dir sub'],
    [dir, 2, Format.Text, 'b.txt c.txt'],
    [0, 1, 0, 'a.mp3 d.txt dir'],
    [0, 2, 0, 'a.mp3 b.txt d.txt dir sub'],
    [0, ALL, 0, 'a.mp3 b.txt c.txt d.txt dir sub'],
    [ALL, 0, 0, 'a.mp3 b.txt c.txt d.txt dir sub'],
    [ALL, 0, Format.Association, 'dir sub'],
  ] as const) {
    const list = await initiator.propertyList(handle, { depth, format, property: ObjectFileName });
    expect(
      list
        .map(({ value }) => value)
        .sort()
        .join(' '),
      `${[handle, depth, format]}`,
    ).toBe(names);
  }
});

test('a property list selects by group, and sends the slow group only on request', async () => {
  const { initiator } = await open({ files });
  const handle = await initiator.find('a.mp3');
  const codes = async (query: object) => (await initiator.propertyList(handle, query)).map(({ code }) => code);
  const supported = await initiator.objectPropsSupported(Format.MP3);
  const descriptions = await Promise.all(supported.map((code) => initiator.objectPropDesc(code, Format.MP3)));
  const inGroups = (...groups: number[]) =>
    descriptions.filter(({ group }) => groups.includes(group)).map(({ code }) => code);
  for (const group of [1, 2, ALL]) expect(await codes({ property: 0, group })).toEqual(inGroups(group));
  expect(await codes({ property: ALL })).toEqual(inGroups(1, 2));
  expect(await codes({ property: Lyrics, group: 1 })).toEqual([Lyrics]);
});

test('a property list leaves out objects whose format lacks the property', async () => {
  const { initiator } = await open({ files });
  const list = await initiator.propertyList(ALL, { property: Artist });
  expect(
    await namesOf(
      initiator,
      list.map(({ handle }) => handle),
    ),
  ).toEqual(['a.mp3']);
});

test('a property list says which parameter is wrong', async () => {
  const { initiator } = await open();
  await expectAnswers(initiator, Operation.GetObjectPropList, [
    [[MISSING, 0, ALL], 'InvalidObjectHandle'],
    [[ALL, ALL, ALL], 'InvalidCodeFormat'],
    [[ALL, 0, ObjectProperty.GivenName], 'ObjectPropNotSupported'],
    [[ALL, 0, 0, 0], 'ParameterNotSupported'],
    [[ALL, 0, 0, 77], 'GroupNotSupported'],
  ]);
});

test('SetObjectPropList applies its elements in order, and stops at the first that fails', async () => {
  const { initiator } = await open({ files });
  const [a, b] = [await initiator.find('a.mp3'), await initiator.find('dir/b.txt')];
  const set = (data: Buffer) => initiator.transact(Operation.SetObjectPropList, [], { data });
  expect(await set(propList([a, Artist, 'Ann'], [b, Name, 'kept']))).toMatchObject({ code: Response.OK, params: [0] });
  const cases: [Parameters<typeof propList>[0], number][] = [
    [[MISSING, Name, 'a'], Response.InvalidObjectHandle],
    [[b, Artist, 'a'], Response.ObjectPropNotSupported],
    [[a, ObjectSize, 1n, DataType.UINT64], Response.AccessDenied],
    [[a, Rating, 1, DataType.UINT8], Response.InvalidObjectPropFormat],
    [[a, Rating, 101, DataType.UINT16], Response.InvalidObjectPropValue],
  ];
  for (const [element, code] of cases) {
    expect(await set(propList([a, Name, `${code}`], element, [b, Name, 'lost']))).toMatchObject({ code, params: [1] });
    expect([await initiator.objectProperty(a, Name), await initiator.objectProperty(b, Name)]).toEqual([
      `${code}`,
      'kept',
    ]);
  }
});

test('interdependencies have the bytes of §E.2.3.1', async () => {
  const { initiator } = await open({ profile: 'media-player' });
  const upTo = (code: string, max: number) => `${code} 0600 01 00000000 00000000 01 00000000 ${u32(max)} 01000000`;
  expect(await dataOf(initiator, Operation.GetInterdependentPropDesc, Format.WMV)).toEqual(
    bytes(
      `02000000 0200 ${upTo('87dc', 320)} ${upTo('9dde', 30_000)} 0200 ${upTo('87dc', 640)} ${upTo('9dde', 15_000)}`,
    ),
  );
  expect(await dataOf(initiator, Operation.GetInterdependentPropDesc, Format.MP3)).toEqual(bytes('00000000'));
  await expectAnswers(initiator, Operation.GetInterdependentPropDesc, [
    [[0], 'InvalidCodeFormat'],
    [[ALL], 'InvalidCodeFormat'],
  ]);
});
