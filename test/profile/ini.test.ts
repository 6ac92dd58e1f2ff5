import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DeviceProperty } from '../../src/index.ts';
import { folder } from '../support/folders.ts';
import { extending, readIni, SAVED_FORMS } from './read.ts';

const store = (lines: string, beside = {}) => readIni(`[Store0]\n${lines}`, beside).stores[0];

test.each(SAVED_FORMS)('reads a file saved as %s, and counts its lines', (_, save) => {
  const { config, warnings } = readIni(save('[Device]\nFriendlyName=Zoë’s 相机\nOdd=1\n'));
  expect(config.options.friendlyName).toBe('Zoë’s 相机');
  expect(warnings).toEqual([expect.stringMatching(/^a\.ini:3: unknown key "Odd"/)]);
});

test('reads Windows-1252, and warns that this is a guess', () => {
  const { config, warnings } = readIni(Buffer.from('[Device]\r\nFriendlyName=Zo\xeb\x92s \x80\r\n', 'latin1'));
  expect(config.options.friendlyName).toBe('Zoë’s €');
  expect(warnings).toEqual([expect.stringMatching(/^a\.ini:2: .*read as Windows-1252/)]);
});

test('keeps the UTF-8 lines of a file to which a Windows-1252 line was added', () => {
  const added = Buffer.from('SerialNumber=\xe9', 'latin1');
  const { config, warnings } = readIni(Buffer.concat([Buffer.from('\ufeff[Device]\nFriendlyName=Zoë\n'), added]));
  expect(config).toMatchObject({ options: { friendlyName: 'Zoë' }, serialNumber: 'é' });
  expect(warnings).toEqual([expect.stringMatching(/^a\.ini:3: /)]);
});

test.each(['[STORE0]\nROOTPATH=a', '  [ store 0 ] ; first\n\troot path\t=  a  ', '# one\n[Store0]\n"Root_Path"="a"'])(
  'matches names in any case and spacing: %j',
  (text) => {
    const { stores, root, warnings } = readIni(text, { 'a/': '' });
    expect(stores).toMatchObject([{ root: join(root, 'a'), mode: 'write' }]);
    expect(warnings).toEqual([]);
  },
);

test.each([
  ['a\\b', 'a/b'],
  ['.\\a\\b\\', 'a/b'],
  ['"a\\new\\"', 'a/new'],
  ["'my photos' ; here", 'my photos'],
  ['“my photos”', 'my photos'],
  ['C# music', 'C# music'],
  ['disc #1', 'disc #1'],
  ['a;b', 'a;b'],
  ['a ; b', 'a ; b'],
  ['a;b ; comment', 'a;b'],
  ['a\\#1', 'a/#1'],
  ['a=b', 'a=b'],
])('Root Path=%s is the folder %j', (written, path) => {
  const { stores, root } = readIni(`[Store0]\nRoot Path=${written}`, { [`${path}/`]: '', 'a/': '', 'C/': '' });
  expect(stores[0].root).toBe(join(root, path));
});

test.each([
  ['0012', '0012'],
  ['"0012" ; quoted', '0012'],
  ['1e5 # comment', '1e5'],
  ['null', 'null'],
  ["'true'", 'true'],
  ['A#1;2', 'A#1;2'],
])('SerialNumber=%s is the text %j', (written, serial) => {
  expect(readIni(`[Device]\nSerialNumber=${written}`).profile.serialNumber).toBe(serial);
});

test.each([
  ['8GB', 8e9],
  ['8 gb;comment', 8e9],
  ['"8GiB"', 2 ** 33],
  ['8G', 2 ** 33],
  ['1.5MB', 1_500_000],
  ['0x1B', 27],
  ['0100', 100],
  ['8,000,000,000', 8e9],
  ['8 000 000 000 bytes', 8e9],
])('Capacity=%s is %d bytes', (written, bytes) => expect(store(`Capacity=${written}`).capacity).toBe(bytes));

test.each(['0x00020001', '0X20001', '00020001', '20001', '20001h'])('StorageID=%s is hex', (written) => {
  expect(store(`StorageID=${written}`).id).toBe(0x20001);
});

test('reads the other keys of a store', () => {
  expect(store('Description=SD #1\nMode=Read Only\nRemovable=yes\nAllowFormat=1')).toMatchObject({
    description: 'SD #1',
    mode: 'read-only',
    type: 4,
    access: 1,
    allowFormat: true,
  });
});

test('takes Generate more than once', () => {
  const { seeds } = store('Generate=My Photos\\{08..10}.jpg 2 MB\nGenerate=Empty/');
  expect(seeds.map(({ path, content }) => [path.map((pattern) => pattern.name(pattern.count - 1)), content])).toEqual([
    [['My Photos', '10.jpg'], 2e6],
    [['Empty'], null],
  ]);
  expect(seeds[0].path[1].name(0)).toBe('08.jpg');
});

test('orders stores by their number, and gives each a free ID', () => {
  const { stores } = readIni('[Store10]\nDescription=b\nStorageID=10001\n[Store2]\nDescription=a');
  expect(stores).toMatchObject([
    { description: 'a', id: 0x20001 },
    { description: 'b', id: 0x10001 },
  ]);
});

test("reads the original's other sections", () => {
  const { config } = readIni(`[ExtensionFormatcodeMapping]\nPLS=0xBA05\n.Foo=3009\n*.bar=text
    [USBTransport]\nReportPTPClassDescriptor=1\nReportMSOSDescriptor=0`);
  expect(Object.fromEntries(config.formatsByExtension)).toEqual({ pls: 0xba05, foo: 0x3009, bar: 0x3004 });
  expect(config).toMatchObject({ reportPtpClassDescriptor: true, reportMsOsDescriptor: false });
});

test.each([
  ['[Store0]\nCapacty=1', 'a.ini:2: unknown key "Capacty" in [Store0] is ignored; did you mean Capacity?'],
  ['[Devise]\nProfile=x', 'a.ini:1: unknown section [Devise] is ignored; did you mean Device?'],
  ['[Store0]\nCapacity=1\ncapacity=2', 'a.ini:3: [Store0] Capacity is also set on line 2; this later value is used'],
  ["[Device]\n'null'=1", 'a.ini:2: unknown key "null"'],
  ['[Device]\n__proto__=1', 'a.ini:2: unknown key "__proto__"'],
])('warns about %j', (text, warning) => expect(readIni(text).warnings).toEqual([expect.stringContaining(warning)]));

test.each([
  ['Profile=camera', /^a.ini:1: "Profile" stands before any section; put \[Device\]/],
  ['[Device', /^a.ini:1: .*; write \[Name\] alone on its line/],
  ['[Device]\n[Store0] Mode=read-only', /^a.ini:2: .*; write \[Name\] alone on its line/],
  ['[Device]\nProfile: camera', /^a.ini:2: .*neither a section nor a setting; write Key=value/],
  ['[Device]\nFriendlyName="a', /^a.ini:2: .*never closes it; add "/],
  ['[Device]\nProfile=camra', /^a.ini:2: profile "camra" .*; did you mean camera\?/],
  ['[Device]\nProfile=camera.xml', /^a.ini:2: .*; did you mean camera\?/],
  ['[Device]\nTransport=ptpi', /^a.ini:2: .*"ptpi" is unknown; did you mean ptpip\?/],
  ['[Device]\nFormatVersion=2', /^a.ini:2: .*; upgrade MtpSim/],
  ['[Store0]\nRoot Path=nowhere', /^a.ini:2: \[Store0\] Root Path "nowhere" does not exist .*; create the folder/],
  ['[Store0]\nRoot Path=a.ini', /^a.ini:2: .*is not a folder; name the folder/],
  ['[Store0]\nCapacity=1,500GB', /^a.ini:2: .*is not a size; write it like/],
  ['[Store0]\nCapacity=8.000', /^a.ini:2: .*not a whole number of bytes; add a unit/],
  ['[Store0]\nStorageID=0', /^a.ini:2: .*wildcard.*; use an ID/],
  ['[Store0]\nRemovable=maybe', /^a.ini:2: .*; use 1 or 0/],
  ['[Store0]\nGenerate=a.txt', /^a.ini:2: .*needs a path and then a size; write it like/],
  ['[Store0]\nGenerate=../a 1', /^a.ini:2: .*".." is not a name/],
  ['[Store0]\nGenerate={9..1} 1', /^a.ini:2: .*runs backwards; swap/],
  ['[Store0]\nMode=write', /^a.ini:1: .*no folder to write to; make it ephemeral/],
  ['[Store0]\nStorageID=10001\n[Store1]\nStorageID=10001', /^a.ini:3: .*same StorageID.*; change one/],
  ['[Store0]\nRoot Path=.\n[Store1]\nRoot Path=.', /^a.ini:1: .*lies inside \[Store1\]; give each its own/],
  ['[NetworkAssociation]\n{0000}=1', /^a.ini:2: .*is not a GUID; write it like/],
  ['PK\x03\x04\0\0x', /^a.ini: this is not a text file; save it as UTF-8/],
])('refuses %j with its place, cause and remedy', (text, message) => expect(() => readIni(text)).toThrow(message));

test('refuses more than 256 stores', () => {
  const sections = (length: number) => Array.from({ length }, (_, index) => `[Store${index}]`).join('\n');
  expect(readIni(sections(256)).stores).toHaveLength(256);
  expect(() => readIni(sections(257))).toThrow('a.ini:257: [Store256] is one too many; use up to 256 stores');
});

describe('precedence', () => {
  const INI = '[Device]\nProfile=p\nSerialNumber=ini\nFriendlyName=ini\n[Store0]\nCapacity=1GB\nStorageID=50001';
  const beside = (storage: string) => ({ 'p.xml': extending(`<Storages><Storage ${storage}/></Storages>`) });
  const nameOf = ({ deviceProperties }) =>
    deviceProperties.find(({ code }) => code === DeviceProperty.DeviceFriendlyName).currentValue;

  test("the profile's capacity and ID beat the INI file, where it states them", () => {
    expect(readIni(INI, beside('capacity="2GB" id="70001"')).stores).toMatchObject([{ capacity: 2e9, id: 0x70001 }]);
    expect(readIni(INI, beside('')).stores).toMatchObject([{ capacity: 1e9, id: 0x50001 }]);
  });

  test('a storage never has more free space than its capacity', () => {
    expect(readIni(INI, beside('free="2GB"')).stores).toMatchObject([{ capacity: 1e9, reserved: 0 }]);
  });

  test("the INI file's serial number and name beat the profile", () => {
    const { profile } = readIni(INI, beside(''));
    expect([profile.serialNumber, nameOf(profile)]).toEqual(['ini', 'ini']);
  });

  test('options beat the INI file', () => {
    const root = folder();
    const options = { profile: 'camera', serial: '07', friendlyName: 'option', stores: [root], readOnly: true };
    const { profile, stores } = readIni(INI, {}, options);
    expect([profile.name, profile.serialNumber, nameOf(profile)]).toEqual(['camera', '07', 'option']);
    expect(stores).toMatchObject([{ root, id: 0x10001, capacity: undefined, mode: 'read-only' }]);
  });
});
