import { expect } from 'vitest';
import { ALL, element, hexOf, OK, objectInfo, quirkTest, STORE, str, u32, words } from './host.ts';

/** Listed from the root, these have the handles below. */
const tree = { files: { 'A/B/c.txt': 'c', 'a.txt': 'abc', 'b.txt': 'b' } };
const [FOLDER, FILE, LAST_FILE, INNER_FOLDER] = [1, 2, 3, 4];
const parentIn = (info: string) => info.slice(76, 84);
const listRoot = (host) => host.data(0x1007, STORE, 0, ALL);

quirkTest('root-listing-refused', 'refuses the root, but not a folder or the whole storage', tree, async ({ host }) => {
  expect(await host.ask(0x1007, [STORE, 0, ALL])).toEqual({ code: 0x2009, params: '', data: undefined });
  expect(await host.data(0x1007, STORE, 0, 0)).toMatch(/^05000000/);
  expect(await host.data(0x1007, STORE, 0, FOLDER)).toBe(words(1, INNER_FOLDER));
  await host.ask(0x1003);
  expect(await host.code(0x1007, [STORE, 0, ALL])).toBe(0x2003);
});

quirkTest('parent-zero-lists-all', 'lists objects at every depth', tree, async ({ host }) => {
  expect(await listRoot(host)).toBe(words(3, 1, 2, 3));
  expect((await host.data(0x1007, STORE, 0, 0)).match(/.{8}/g)!.sort()).toEqual([1, 2, 3, 4, 5, 5].map(u32));
});

quirkTest('parent-is-storage-id', 'changes the parent in the root only', tree, async ({ host, handleOf }) => {
  await handleOf('A/B');
  expect(parentIn(await host.data(0x1008, FILE))).toBe('01000100');
  expect(parentIn(await host.data(0x1008, INNER_FOLDER))).toBe(u32(FOLDER));
});

quirkTest('own-parent', 'makes a folder its own parent, and no file', tree, async ({ host }) => {
  await listRoot(host);
  expect(parentIn(await host.data(0x1008, FOLDER))).toBe(u32(FOLDER));
  expect(parentIn(await host.data(0x1008, FILE))).toBe(u32(0));
});

quirkTest(
  'objectinfo-64bit-size',
  'widens the size, after other quirks have had their say',
  { files: { a: 'abc', b: { size: '5GiB' } }, quirks: ['parent-is-storage-id'] },
  async ({ host }) => {
    await listRoot(host);
    const info = await host.data(0x1008, 1);
    expect([info.slice(16, 32), info.slice(84, 92), info.slice(112, 122)]).toEqual([words(3, 0), '01000100', str('a')]);
    expect((await host.data(0x1008, 2)).slice(16, 32)).toBe('0000004001000000');
  },
);

quirkTest(
  'duplicate-names',
  'lists a file under a second handle, which works as the first does',
  tree,
  async ({ host }) => {
    const twin = 0x4000_0002;
    expect(await listRoot(host)).toBe(words(4, FOLDER, FILE, LAST_FILE, twin));
    expect(await host.data(0x1008, twin)).toBe(await host.data(0x1008, FILE));
    expect(await host.data(0x1009, twin)).toBe(hexOf('abc'));
    const named = (handle: number, name: string) => element(handle, 0xdc07, name);
    expect(await host.data(0x9805, twin, 0, 0xdc07, 0, 0)).toBe(u32(1) + named(twin, 'a.txt'));
    expect(await host.data(0x9805, 0, 0, 0xdc07, 0, 1)).toBe(
      u32(4) + named(1, 'A') + named(2, 'a.txt') + named(3, 'b.txt') + named(twin, 'a.txt'),
    );
  },
);

quirkTest('undescribable-handle', 'refuses one listed handle, and always that one', tree, async ({ host }) => {
  await listRoot(host);
  await host.ask(0x1007, [STORE, 0, 0]);
  const codes: number[] = [];
  for (const handle of [1, 2, 3, 4, 5]) codes.push(await host.code(0x1008, [handle]));
  expect(codes).toEqual([OK, OK, 0x2002, OK, OK]);
});

quirkTest(
  'handles-rekeyed',
  'forgets the old handles at a rescan, except that of an open edit',
  tree,
  async ({ host, device }) => {
    await listRoot(host);
    await host.ask(0x95c4, [LAST_FILE]);
    await device.command('rescan');
    expect(await host.code(0x1008, [FILE])).toBe(0x2009);
    expect(await host.code(0x100c, [STORE, FOLDER], objectInfo('n', 1))).toBe(0x2009);
    expect(await host.code(0x95c5, [LAST_FILE])).toBe(OK);
    expect(await listRoot(host)).toBe(words(3, 4, 5, LAST_FILE));
    expect(await host.data(0x1009, 5)).toBe(hexOf('abc'));
    await device.quirk('handles-rekeyed');
    expect(await host.code(0x1008, [5])).toBe(0x2009);
  },
);

for (const [name, date] of [
  ['malformed-dates', '20480000T000000'],
  ['dates-end-in-dot', '20240131T120000.'],
] as const) {
  quirkTest(name, 'spoils the date in ObjectInfo, a value and a list', tree, async ({ host, device }) => {
    await device.set('a.txt', 'DateModified', '20240131T120000');
    expect(await host.data(0x1008, FILE)).toMatch(new RegExp(`${str(date)}00$`));
    expect(await host.data(0x9803, FILE, 0xdc09)).toBe(str(date));
    expect(await host.data(0x9805, FILE, 0, ALL, 0, 0)).toContain(element(FILE, 0xdc09, date));
    expect(await host.data(0x9803, FILE, 0xdc07)).toBe(str('a.txt'));
  });
}

quirkTest(
  'format-forgotten',
  'gives 0x3000 for Ogg and FLAC, but not MP3',
  { files: { 'a.ogg': '', 'b.flac': '', 'c.mp3': '' } },
  async ({ host }) => {
    expect(await host.data(0x9805, ALL, 0, 0xdc02, 0, 0)).toBe(
      '03000000' + '0100000002dc04000030' + '0200000002dc04000030' + '0300000002dc04000930',
    );
    expect((await host.data(0x1008, 1)).slice(8, 12)).toBe('0030');
    expect(await host.data(0x9803, 2, 0xdc02)).toBe('0030');
  },
);

quirkTest('proplist-omits-objects', 'leaves folders out of the list of all objects only', tree, async ({ host }) => {
  const all = await host.data(0x9805, ALL, 0, 0xdc07, 0, 0);
  expect(all).toMatch(/^03000000/);
  expect(all).not.toContain(element(FOLDER, 0xdc07, 'A'));
  expect(await host.data(0x9805, 0, 0, 0xdc07, 0, 1)).toContain(element(FOLDER, 0xdc07, 'A'));
});

quirkTest(
  'proplist-all-props-fails',
  "refuses a folder's list of all properties, and shortens an object's",
  tree,
  async ({ host }) => {
    expect(await host.code(0x9805, [0, 0, ALL, 0, 1])).toBe(0xa801);
    expect(await host.code(0x9805, [0, 0, 0xdc07, 0, 1])).toBe(OK);
    const supported = await host.data(0x9801, 0x3004);
    const list = await host.data(0x9805, FILE, 0, ALL, 0, 0);
    expect(list.slice(0, 8)).toBe(u32(supported.length / 4 - 3));
    expect(list).not.toContain(u32(FILE) + supported.slice(-4));
  },
);

quirkTest(
  'proplist-typeless-value',
  'sends elements with type 0 and no value',
  { files: { a: '', b: '' }, profile: 'android-phone' },
  async ({ host }) => {
    expect(await host.data(0x9805, 0, 0, 0xdc08, 0, 1)).toBe('02000000' + '0100000008dc0000' + '0200000008dc0000');
  },
);

quirkTest(
  'set-proplist-ignored',
  'says OK and changes nothing, while a single value is set',
  tree,
  async ({ host }) => {
    await listRoot(host);
    const before = await host.data(0x9803, FILE, 0xdc44);
    expect(await host.code(0x9806, [], u32(1) + element(FILE, 0xdc44, 'Title'))).toBe(OK);
    expect(await host.data(0x9803, FILE, 0xdc44)).toBe(before);
    await host.ask(0x9804, [FILE, 0xdc44], str('Title'));
    expect(await host.data(0x9803, FILE, 0xdc44)).toBe(str('Title'));
  },
);

const NEW_FILE = [STORE, ALL, 0x3004, 0, 0];

quirkTest('send-proplist-fails', 'makes nothing, while SendObjectInfo works', {}, async ({ host }) => {
  expect(await host.code(0x9808, NEW_FILE, u32(1) + element(0, 0xdc07, 'a'))).toBe(0x2002);
  expect(await listRoot(host)).toBe(words(0));
  expect(await host.code(0x100c, [STORE, ALL], objectInfo('a', 0))).toBe(OK);
});

quirkTest('upload-parent-zero-refused', 'takes only 0xFFFFFFFF for the root', {}, async ({ host }) => {
  expect(await host.code(0x100c, [STORE, 0], objectInfo('a', 0))).toBe(0x2009);
  expect(await host.code(0x100c, [STORE, ALL], objectInfo('a', 0))).toBe(OK);
});

quirkTest(
  'writable-but-read-only',
  'claims access 0 and refuses writes',
  { ...tree, profile: 'camera' },
  async ({ host }) => {
    await listRoot(host);
    expect((await host.data(0x1005, STORE)).slice(8, 12)).toBe('0000');
    expect(await host.code(0x100c, [STORE, ALL], objectInfo('n', 0))).toBe(0x200e);
    expect(await host.code(0x100b, [FILE])).toBe(0x200e);
    expect(await host.code(0x95c4, [FILE])).toBe(0x2005);
  },
);

quirkTest('restricted-names', 'refuses a name above 0x7F however it comes, and one in use', tree, async ({ host }) => {
  await listRoot(host);
  const beginUpload = (name: string) => host.code(0x100c, [STORE, ALL], objectInfo(name, 0));
  expect([await beginUpload('é'), await beginUpload('a.txt'), await beginUpload('~')]).toEqual([0xa806, 0xa806, OK]);
  const list = (handle: number) => u32(2) + element(handle, 0xdc44, 'é') + element(handle, 0xdc07, 'é');
  expect(await host.ask(0x9808, NEW_FILE, list(0))).toMatchObject({ code: 0xa803, params: words(0, 0, 0, 1) });
  expect(await host.ask(0x9806, [], list(FILE))).toMatchObject({ code: 0xa803, params: words(1) });
  expect(await host.data(0x9803, FILE, 0xdc44)).toBe(str('é'));
  expect(await host.code(0x9804, [FILE, 0xdc07], str('é'))).toBe(0xa803);
  expect(await host.code(0x100c, [STORE, ALL], '00')).toBe(0xa806);
});

const clock = { now: () => new Date(2030, 0, 2).getTime(), sleep: async () => {} };

quirkTest(
  'mtime-not-kept',
  "drops an upload's date, and refuses a change that it describes as allowed",
  { clock },
  async ({ host }) => {
    const date = '20010203T040506';
    await host.ask(0x100c, [STORE, ALL], objectInfo('a', 0, date));
    await host.ask(0x9808, NEW_FILE, u32(2) + element(0, 0xdc07, 'b') + element(0, 0xdc09, date));
    expect(await host.data(0x9802, 0xdc09, 0x3004)).toMatch(/^09dcffff01/);
    expect(await host.code(0x9804, [1, 0xdc09], str(date))).toBe(0x200f);
    expect(await host.code(0x9806, [], u32(1) + element(2, 0xdc09, date))).toBe(0x200f);
    for (const handle of [1, 2]) expect(await host.data(0x9803, handle, 0xdc09)).toBe(str('20300102T000000'));
  },
);

quirkTest(
  'copy-clash-says-ok',
  'answers handle 0xFFFF and overwrites the start of the file',
  { files: { a: 'new', 'A/a': 'older', 'B/b': '' } },
  async ({ host, handleOf, device }) => {
    const copy = async (path: string, parent: number) => host.ask(0x101a, [await handleOf(path), STORE, parent]);
    const clash = { code: OK, params: 'ffff0000' };
    expect(await copy('a', await handleOf('A'))).toMatchObject(clash);
    expect(String(await device.cat('A/a'))).toBe('newer');
    expect(await copy('a', 0)).toMatchObject(clash);
    expect(await copy('A/a', ALL)).toMatchObject(clash);
    expect(String(await device.cat('a'))).toBe('newer');
    expect(await device.ls(undefined, { recursive: true })).toHaveLength(5);
    expect(await copy('a', await handleOf('B'))).toMatchObject({ code: OK, params: u32(await handleOf('B/a')) });
  },
);
