/** The extension's bytes, written out without the codec. The device is small.xml. */
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { str, textOf, u32 } from '../conformance/support.ts';
import { bytes, start } from '../support/devices.ts';

const SMALL = fileURLToPath(new URL('small.xml', import.meta.url));
const [BASE, BOX, STORAGE, ALL] = [0x1000_0001, 2, 0x7_0001, 0xffff_ffff];
const NONE = '00000000';

/** 00112233-4455-6677-8899-aabbccddeeNN, in Windows' order. */
const guid = (last: string) => `33221100 5544 7766 8899 aabbccddee${last}`;
const key = (id: number) => guid('ff') + u32(id);
const GENERIC = '0d496bef d85c 7a43 affc da8b60ee4a3c';
const list = (...items: string[]) => u32(items.length) + items.join(' ');
const flat = (hex: string) => hex.replace(/\s/g, '');

async function small(profile = SMALL) {
  const { device, warnings } = await start({ profile });
  const initiator = await device.connect();
  const transact = (code: number, params: number[], hex?: string) =>
    initiator.transact(code, params, { data: hex === undefined ? undefined : bytes(hex) });
  /** The response's code and parameters. */
  const send = async (...request: Parameters<typeof transact>) => {
    const { code, params } = await transact(...request);
    return [code, ...params];
  };
  const read = async (code: number, ...params: number[]) =>
    Buffer.from((await initiator.request(code, params)).data).toString('hex');
  /** An object with 2 for 0xD801 and 9 for 0xD803. */
  async function item() {
    const properties = list(`${NONE} 01d8 0200 02`, `${NONE} 03d8 0600 09000000`);
    const handle = (await send(0x9808, [STORAGE, 0, 0xb001, 0, 3], properties))[3]!;
    await send(0x100d, [], '6f6c64');
    return handle;
  }
  const bothOf = async (handle: number) =>
    `${await read(0x9803, handle, 0xd801)} ${await read(0x9803, handle, 0xd803)}`;
  const event = async (code: number) => (await initiator.nextEvent(code)).params;
  return { device, warnings, initiator, send, read, item, bothOf, event };
}

const LEVEL = '0102 0400 01 01 0000 0a00 0200';
const SIZE = '04dc 0800 00 0000000000000000 01000000';
const mood = (values: string) => `01d8 0200 01 01 ${NONE} 81 ${key(6)} ${str('Mood')} 02 ${values}`;
const ITEM = `01b0 ${list(
  `${SIZE} 81 ${GENERIC} 0b000000 ${str('ObjectSize')} 00`,
  mood('0200 01 02'),
  `02d8 0600 01 ${NONE} ${NONE} 81 ${key(7)} ${str('Peer')} 83`,
  `03d8 0600 01 ${NONE} ${NONE} 00`,
)} ${list(list(mood('0100 01')))}`;
const GO = `01b7 ${list(
  `01d9 0240 01 ${NONE} ${NONE} 82 ${key(8)} ${str('In')} 01 01 06 10000000`,
  `02d9 0600 00 ${NONE} ${NONE} 82 ${key(9)} ${str('Out')} 02 02 00`,
)} ${NONE}`;
const TEXT = `0430 ${list(`${SIZE} 00`)} ${list(list(`87dc 0600 01 ${NONE} ${NONE} 01 01000000 09000000 02000000`))}`;
const level = (value: string, owner = BOX) => `${u32(owner)} 0102 0400 ${value}`;
const inherited = (value: string) => `02000000 0101 0200 ${value}`;

it.each<[string, number[], string]>([
  ['the service IDs', [0x9301], '02000000 01000010 02000000'],
  [
    "an abstract service's info",
    [0x9302, BASE],
    `01000010 ${NONE} ${guid('01')} 64000000 ${guid('01')} ${str('Base')} 01000000 ${NONE} ${NONE}
     01000000 0101 ${key(2)} ${str('Inherited')} ${NONE} ${NONE} ${NONE} ${NONE}`,
  ],
  [
    "a concrete service's info",
    [0x9302, BOX],
    `02000000 01000700 ${guid('03')} 64000000 ${guid('02')} ${str('Box')} ${NONE} 01000010
     01000000 ${guid('01')}
     03000000 0102 ${key(3)} ${str('Level')} 0202 ${key(4)} ${str('Label')} 0302 ${key(5)} ${str('Link')}
     01000000 01b0 ${guid('04')} ${str('Item')} 0430 ${str('a/b')}
     01000000 01b7 ${guid('05')} ${str('Go')} 01b0
     01000000 01c4 ${guid('06')} ${str('Ping')}
     03000000 c0ffee`,
  ],
  ["a format's capabilities, with forms 0x81 and 0x83", [0x9303, BOX, 0xb001], list(ITEM)],
  ["a method's capabilities, with form 0x82", [0x9303, BOX, 0xb701], list(GO)],
  ['all capabilities', [0x9303, BOX, 0], list(ITEM, GO)],
  ['no capabilities', [0x9303, BASE, 0], NONE],
  ['one description, counted, with no default and no group', [0x9304, BOX, 0x201], list(LEVEL)],
  ['all descriptions', [0x9304, BOX, 0], list(LEVEL, '0202 ffff 00 00', '0302 0600 00 83')],
  ["an abstract service's descriptions", [0x9304, BASE, 0], list('0101 0200 01 00')],
  ['one value', [0x9305, BOX, 0x201], list(level('0400'))],
  ["an inherited value, under the concrete service's ID", [0x9305, BOX, 0x101], list(inherited('07'))],
  [
    'all values',
    [0x9305, BOX, 0],
    list(level('0400'), `02000000 0202 ffff ${str('hi')}`, `02000000 0302 0600 ${NONE}`, inherited('07')),
  ],
  ["a device format's capabilities, with 32-bit counts", [0x930a, 0x3004], list(TEXT)],
  ["all device formats' capabilities", [0x930a, 0], list(TEXT, `0130 ${NONE} ${NONE}`)],
  ['FunctionalID', [0x1014, 0xd301], `01d3 0a00 01 ${GENERIC} ${GENERIC} 00`],
  ['ModelID', [0x1014, 0xd302], `02d3 0a00 00 ${guid('ff')} ${guid('ff')} 00`],
  ['UseDeviceStage', [0x1014, 0xd303], '03d3 0200 00 01 01 00'],
])('sends %s', async (_, [code, ...params], hex) => {
  const { read, warnings } = await small();
  expect([await read(code!, ...params), warnings]).toEqual([flat(hex), []]);
});

it('lets FunctionalID be set, but not the other two', async () => {
  const { send, read } = await small();
  expect([await send(0x1016, [0xd301], guid('42')), await read(0x1015, 0xd301)]).toEqual([[0x2001], flat(guid('42'))]);
  expect([await send(0x1016, [0xd302], guid('42')), await send(0x1016, [0xd303], '00')]).toEqual([[0x200f], [0x200f]]);
});

it.each([
  ['FullEnumSync', 3, 0x905],
  ['AnchorSync', 1, 0xa05],
])('versions an item of %s by its DateModified, in 48 bytes', async (_, service, code) => {
  const { read } = await small('windows7-phone');
  const value = `30000000 01000000 ${'00'.repeat(20)} 01000000 ${GENERIC} 28000000`;
  expect(await read(0x9305, service, code)).toBe(flat(list(`${u32(service)} ${u32(code).slice(0, 4)} 0240 ${value}`)));
});

it('names what it does not know', async () => {
  const { send } = await small();
  const code = async (...request: Parameters<typeof send>) => (await send(...request))[0];
  for (const operation of [0x9302, 0x9303, 0x9304, 0x9305]) expect(await code(operation, [9, 0])).toBe(0xa301);
  for (const operation of [0x9306, 0x9309]) expect(await code(operation, [9], NONE)).toBe(0xa301);
  for (const operation of [0x9304, 0x9305]) expect(await code(operation, [BOX, 0x999])).toBe(0xa302);
  for (const operation of [0x9307, 0x9308]) expect(await code(operation, [0x999], NONE)).toBe(0x2009);
  expect([await code(0x9303, [BOX, 0x3004]), await code(0x930a, [0xb001])]).toEqual([0x200b, 0x200b]);
});

it("answers GetStorageInfo and GetObjectHandles on the service's storage", async () => {
  const { read, item } = await small();
  const handle = await item();
  expect(await read(0x1005, STORAGE)).toMatch(/^0300/);
  expect(await read(0x1007, STORAGE, 0, 0)).toBe(list(u32(handle)));
});

describe('SetServicePropList', () => {
  it.each([
    ['takes every entry, and answers index 0', level('0600'), [0x2001, 0], '0600', '09'],
    ['stops at an unknown property', '02000000 9909 0200 00', [0xa302, 1], '0400', '08'],
    ['stops at another owner', level('0600', BASE), [0xa301, 1], '0400', '08'],
    ['stops at owner 0', level('0600', 0), [0xa301, 1], '0400', '08'],
    ['stops at a read-only property', `02000000 0202 ffff ${str('x')}`, [0x200f, 1], '0400', '08'],
    ['stops at a value outside the form', level('0500'), [0xa803, 1], '0400', '08'],
    ['stops at a value of another type', '02000000 0102 0200 06', [0xa802, 1], '0400', '08'],
  ])('%s', async (_, entry, response, levelAfter, inheritedAfter) => {
    const { send, read } = await small();
    expect(await send(0x9306, [BOX], list(inherited('08'), entry, inherited('09')))).toEqual(response);
    expect([await read(0x9305, BOX, 0x201), await read(0x9305, BOX, 0x101)]).toEqual(
      [list(level(levelAfter)), list(inherited(inheritedAfter))].map(flat),
    );
  });
});

describe('UpdateObjectPropList', () => {
  const newMood = (owner: number) => `${u32(owner)} 01d8 0200 01`;
  const size = (hex: string) => `${NONE} 04dc 0800 ${hex}00000000000000`;

  it('takes owners 0 and the handle, and no other', async () => {
    const { send, item, bothOf } = await small();
    const [handle, other] = [await item(), await item()];
    expect(await send(0x9307, [handle], list(newMood(0), newMood(other)))).toEqual([0x2009, 1]);
    expect(await bothOf(handle)).toBe('02 09000000');
    expect(await send(0x9307, [handle], list(newMood(0), `${u32(handle)} 03d8 0600 05000000`))).toEqual([0x2001, 0]);
    expect(await bothOf(handle)).toBe('01 05000000');
  });

  it.each([
    ['of the stated size', [size('02')], '6869', 'hi'],
    ['of the present size', [], '6e6577', 'new'],
    ['at once at size 0', [size('00')], undefined, ''],
  ])('replaces the content %s', async (_, sizes, content, text) => {
    const { send, item, bothOf, initiator } = await small();
    const handle = await item();
    expect(await send(0x9307, [handle], list(newMood(0), ...sizes))).toEqual([0x2001, 0]);
    if (content) expect(await send(0x100d, [], content)).toEqual([0x2001]);
    expect([await textOf(initiator, handle), await bothOf(handle)]).toEqual([text, '01 09000000']);
  });
});

describe.each([
  ["Nokia's 6-byte entries", (owner: number, code: string) => `${u32(owner)} ${code}`],
  ["Microsoft's entries with datatype 0", (owner: number, code: string) => `${u32(owner)} ${code} 0000`],
  ["Microsoft's entries with a value", (owner: number, code: string) => `${u32(owner)} ${code} 0200 01`],
])('a delete list of %s', (_, entry) => {
  it.each([
    ['whole', entry(BOX, '0102'), [0x2001, 0], '0400'],
    ['up to an unknown property', entry(BOX, '9909'), [0xa302, 1], '0600'],
    ['up to another owner', entry(BASE, '0102'), [0xa301, 1], '0600'],
    ['up to a read-only property', entry(BOX, '0202'), [0x200f, 1], '0600'],
  ])('applies to a service %s', async (_, second, response, levelAfter) => {
    const { send, read } = await small();
    await send(0x9306, [BOX], list(inherited('08'), level('0600')));
    expect(await send(0x9309, [BOX], list(entry(BOX, '0101'), second, entry(BOX, '0102')))).toEqual(response);
    expect([await read(0x9305, BOX, 0x101), await read(0x9305, BOX, 0x201)]).toEqual(
      [list(inherited('07')), list(level(levelAfter))].map(flat),
    );
  });

  it('applies to an object up to another owner', async () => {
    const { send, item, bothOf } = await small();
    const [handle, other] = [await item(), await item()];
    expect(await send(0x9308, [handle], list(entry(0, '01d8'), entry(other, '03d8')))).toEqual([0x2009, 1]);
    expect([await bothOf(handle), await bothOf(other)]).toEqual(['01 09000000', '02 09000000']);
    expect(await send(0x9308, [handle], list(entry(handle, '03d8')))).toEqual([0x2001, 0]);
    expect(await bothOf(handle)).toBe('01 00000000');
  });

  it('applies to several objects under 0xFFFFFFFF, up to one that is missing', async () => {
    const { send, item, bothOf } = await small();
    const [one, two] = [await item(), await item()];
    const entries = list(entry(one, '01d8'), entry(two, '03d8'), entry(0x999, '01d8'), entry(two, '01d8'));
    expect(await send(0x9308, [ALL], entries)).toEqual([0x2009, 2]);
    expect([await bothOf(one), await bothOf(two)]).toEqual(['01 09000000', '02 00000000']);
  });
});

it('refuses a list that is cut short, and changes nothing', async () => {
  const { send, read, item, bothOf } = await small();
  const handle = await item();
  expect((await send(0x9306, [BOX], `02000000 ${level('0600')} 0200`))[0]).toBe(0xa806);
  expect((await send(0x9309, [BOX], '02000000 02000000 0102 02'))[0]).toBe(0xa806);
  expect((await send(0x9307, [handle], `02000000 ${NONE} 01d8 0200 01 00`))[0]).toBe(0xa806);
  expect((await send(0x9308, [handle], `02000000 ${NONE} 01d8 00`))[0]).toBe(0xa806);
  expect([await read(0x9305, BOX, 0x201), await bothOf(handle)]).toEqual([flat(list(level('0400'))), '02 09000000']);
});

it("sends the four events, and a service's own", async () => {
  const { device, send, event } = await small();
  await device.service('Box', 'Label', 'ho');
  expect(await event(0xc303)).toEqual([BOX, 0x202]);
  const handle = (await send(0x9808, [STORAGE, 0, 0xb701, 0, 0], list(`${NONE} 01d9 0240 01000000 07`)))[3];
  expect(await event(0xc304)).toEqual([handle, 0x2005]);
  await device.command('event 0xC401 5');
  expect(await event(0xc401)).toEqual([5]);
  await device.command('service Box present=0');
  expect(await event(0xc302)).toEqual([BOX]);
  await device.command('service Box present=1');
  expect(await event(0xc301)).toEqual([BOX]);
});
