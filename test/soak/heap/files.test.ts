import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CAMERA, PLAYER } from '../../import/dumps.ts';
import { extending } from '../../profile/read.ts';
import { mtpsim } from '../../support/command.ts';
import { folder } from '../../support/folders.ts';
import { CAP, cappedDevice, MIB, repeated, slowTest } from './support.ts';

type Content = string | Buffer;

/** What is limited, the limit, a file that has this much of it, and the refusal of one that has more. */
type Limit = [what: string, limit: number, make: (count: number) => Content, refusal: string];

async function read(name: string, content: Content) {
  const command = name.endsWith('.txt') ? ['import', name, '-o', 'out.xml'] : ['check', name];
  const { status, stderr } = await mtpsim(command, { cwd: folder({ [name]: content }), env: CAP });
  return { status, stderr: stderr.slice(-2000) };
}

async function expectRefused(name: string, content: Content, refusal: string) {
  expect(await read(name, content)).toEqual({ status: 2, stderr: expect.stringContaining(refusal) });
}

const expectRead = async (name: string, content: Content) =>
  expect(await read(name, content)).toEqual({ status: 0, stderr: expect.any(String) });

function testLimits(name: string, limits: Limit[]) {
  for (const [what, limit, make, refusal] of limits) {
    slowTest(`may have ${limit} ${what}, and no more`, async () => {
      await expectRead(name, make(limit));
      await expectRefused(name, make(limit + 1), refusal);
    });
  }
}

/** `size` bytes: the text, and then the filling as often as it fits. */
const filled = (size: number, text: string, filling: string) =>
  Buffer.concat([Buffer.from(text), Buffer.alloc(size - Buffer.byteLength(text), filling, 'latin1')]);

const TOO_LARGE = 'this file is larger than 16MiB';
const code = (first: number, index: number) => (first + index).toString(16);

describe('an INI file', () => {
  test('may be 16 MiB of blank lines', () => expectRead('a.ini', filled(16 * MIB, '', '\n')));

  const generate = (rules: string) => `[Store0]\n${rules}`;
  const rule = (path: string) => `Generate=${path}\n`;
  const ranges = (count: number) => rule(`${'{1..1}'.repeat(count)}/`);
  const tooManyFiles = 'stands for too many files';
  testLimits('a.ini', [
    ['bytes of carriage returns', 16 * MIB, (size) => filled(size, '', '\r'), TOO_LARGE],
    ['bytes of Windows-1252 lines', 16 * MIB, (size) => filled(size, '', ';\x80\n'), TOO_LARGE],
    ['bytes of one Windows-1252 comment', 16 * MIB, (size) => filled(size, ';', '\x80'), TOO_LARGE],
    [
      'sections and settings',
      100_000,
      (count) => `[Plugins]\n${repeated(count - 1, (index) => `€${'a_'.repeat(70)}${index}=0\n`)}`,
      'one too many',
    ],
    [
      'characters in a line',
      65_536,
      (count) => `[Device]\n${'Transport='.padEnd(count - 4, ',')}pipe`,
      'this line is too long',
    ],
    [
      'levels in its rules',
      500_000,
      (count) => generate(rule('ab/'.repeat(250)).repeat(1999) + rule('ab/'.repeat(count - 499_750))),
      'one rule too many',
    ],
    [
      'ranges and levels in its rules',
      500_000,
      (count) => generate(ranges(199).repeat(2499) + ranges(count - 499_801)),
      'one rule too many',
    ],
    ['stores', 256, (count) => repeated(count, (index) => `[Store${index}]\nGenerate=a 1\n`), 'use up to 256 stores'],
    ['levels in a path', 256, (count) => generate(`Generate=${'a/'.repeat(count)}`), 'too deep'],
    [
      'characters in a path',
      4096,
      (count) => generate(`Generate=${'a'.padEnd(count, `/${'b'.repeat(99)}`)} 1`),
      'too long',
    ],
    ['characters in a name', 254, (count) => generate(`Generate=${'a'.repeat(count)} 1`), 'names of up to 254'],
    ['generated files in a folder', 10_000_000, (count) => generate(`Generate={1..${count}} 1`), tooManyFiles],
    [
      'folders of a million generated files',
      100,
      (count) => generate(`Generate={1..${count}}/{1..1000000} 1`),
      tooManyFiles,
    ],
  ]);

  slowTest('gets 100 warnings of its 100,000', async () => {
    const { stderr } = await read('a.ini', '[a]\n'.repeat(100_000));
    expect(stderr).toMatch(/a\.ini:100: .*\n.*further warnings about this file are not shown\n$/);
  });
});

describe('a profile', () => {
  const content = (entries: string) =>
    extending(`<Storages><Storage><Content>${entries}</Content></Storage></Storages>`);
  const attributes = (count: number) => repeated(count, (index) => ` a${index}="bc"`);
  const photos = (count: number) =>
    content(
      repeated(count, (index) => `\n      <File path="DCIM/Камера/${index % 99}/IMG_${index}.jpg" size="123456"/>`),
    );

  test('with a million attributes in one tag is refused', () =>
    expectRefused(
      'a.xml',
      extending(`<a${attributes(1_000_000)}/>`),
      'a.xml:2: this tag has more than 100 attributes',
    ));

  test('with 499,000 unknown tags is refused', () =>
    expectRefused('a.xml', extending('<a/>'.repeat(499_000)), 'more than 100000 elements other than <File>'));

  slowTest('may list the 200,000 photos of a phone, and serves them', async () => {
    const device = await cappedDevice(['--profile', 'a.xml'], { 'a.xml': photos(200_000) });
    const { stdout } = await mtpsim(['ctl', '--json', 'ls', 'DCIM/Камера/0'], { env: device.env });
    expect(JSON.parse(stdout)).toHaveLength(2021);
    await device.stop();
  });

  const tooManyItems = 'more than 1500000 values, properties and levels of paths';
  const tooManyElements = 'more than 100000 elements';
  const tooLong = 'longer than 4194304 characters';
  const array = (type: string, text: string) => `<DeviceProperty code="D001" type="${type}" value="${text}"/>`;
  const set = `<PropertySet name="a">${repeated(1000, (index) => `<ObjectProperty code="${code(0xd000, index)}" type="UINT8"/>`)}</PropertySet>`;
  testLimits('a.xml', [
    ['bytes', 16 * MIB, (size) => filled(size, extending(''), '\n'), TOO_LARGE],
    [
      'tags',
      500_000,
      (count) =>
        content(
          `<Folder path="€"/>${repeated(count - 9, (index) => `<File path="a/b/${index.toString(36)}" size="1"/>`)}`,
        ),
      'more than 500000 tags',
    ],
    [
      'attributes',
      1_200_000,
      (count) =>
        `<DeviceProfile>${`<File${attributes(3)}/>`.repeat(399_999)}<a${attributes(count - 1_199_997)}/></DeviceProfile>`,
      'more than 1200000 attributes',
    ],
    ['attributes in a tag', 100, (count) => extending(`<a${attributes(count)}/>`), 'more than 100 attributes'],
    [
      'levels below its root',
      32,
      (count) => extending('<a>'.repeat(count) + '</a>'.repeat(count)),
      'nested more than 32',
    ],
    [
      'entity declarations',
      0,
      (count) => `<!DOCTYPE a [${'<!ENTITY b "c">'.repeat(count)}]>${extending('')}`,
      'entity declarations are not read',
    ],
    [
      'characters in a text',
      4 * MIB,
      (count) => extending(`<Description>${'€'.padEnd(count, ' €')}</Description>`),
      tooLong,
    ],
    ['line ends in an attribute', 4 * MIB, (count) => extending(`<a b="${'\n'.repeat(count)}"/>`), tooLong],
    ['characters of a byte array', 4 * MIB, (count) => extending(array('AUINT8', ''.padEnd(count, '1 '))), tooLong],
    [
      'list items',
      1_500_000,
      (count) =>
        extending(`<Events>${'4001 '.repeat(750_000)}</Events><Events>${'4001 '.repeat(count - 750_000)}</Events>`),
      tooManyItems,
    ],
    ['128-bit numbers', 1_500_000, (count) => extending(array('AUINT128', '1 '.repeat(count))), tooManyItems],
    [
      'paths of 250 levels',
      6000,
      (count) => content(`<Folder path="${'ab/'.repeat(250)}"/>`.repeat(count)),
      tooManyItems,
    ],
    [
      'formats of 1000 properties',
      1497,
      (count) =>
        extending(
          `${set}<Formats>${repeated(count, (index) => `<Format code="${code(0xb000, index)}" properties="a"/>`)}</Formats>`,
        ),
      tooManyItems,
    ],
    [
      'replies and other elements',
      100_000,
      (count) => extending(`<Replies>${'<Reply operation="1001" data=""/>'.repeat(count - 1)}</Replies>`),
      tooManyElements,
    ],
    [
      'descriptions and other elements',
      100_000,
      (count) => extending(`<PropertySet name="a">${'<ObjectProperty code="DC86"/>'.repeat(count - 1)}</PropertySet>`),
      tooManyElements,
    ],
  ]);

  slowTest('may name a metadata package of 64 MiB, and no larger one', async () => {
    const cab = '<CabFileInfo Name="a.cab" Guid="{00000002-0000-0000-0000-000000000000}"/>';
    const cwd = folder({
      'a.cab': '',
      'a.xml': extending(`<MetaDataInformation>${cab}</MetaDataInformation>`, 'windows7-phone'),
    });
    truncateSync(join(cwd, 'a.cab'), 64 * MIB);
    await (await cappedDevice(['--profile', 'a.xml'], {}, cwd)).stop();
    truncateSync(join(cwd, 'a.cab'), 64 * MIB + 1);
    expect((await mtpsim(['check', 'a.xml'], { cwd, env: CAP })).stderr).toContain('is larger than 64 MiB');
  });
});

describe('a scenario', () => {
  const tooManyTokens = 'holds up to 350000 keys, values and signs';
  const files = (count: number) => `stores:\n- files:\n${repeated(count, (index) => `   ${index.toString(36)}: a\n`)}`;
  testLimits('a.yaml', [
    ['characters', MIB, (count) => 'seed: 1'.padEnd(count, '\n'), 'holds up to 1048576 characters'],
    ['characters of files', MIB, (count) => files(95_000).padEnd(count), 'holds up to 1048576 characters'],
    ['steps of two tokens', 174_998, (count) => `steps: [${'ls,'.repeat(count)}]`, tooManyTokens],
    [
      'aliases of 1 KiB',
      1024,
      (count) =>
        `stores:\n- files:\n    a: &a ${'a'.repeat(1024)}\n${repeated(count, (index) => `    f${index}: *a\n`)}`,
      'one alias too many',
    ],
  ]);

  test('of half a million values is refused', () =>
    expectRefused('a.yaml', `steps: [${'a,'.repeat(500_000)}]`, tooManyTokens));

  for (const [what, text, refusal] of [
    ['nothing but stray commas', `steps: [${','.repeat(349_000)}]`, 'a.yaml:1: this is not valid YAML'],
    ['nothing but wrong escapes', `description: "${'\\q'.repeat(500_000)}"`, 'a.yaml:1: this is not valid YAML'],
    ['nothing but empty keys', '?\n'.repeat(349_000), 'is given twice'],
    ['32 levels', `steps: ${'['.repeat(31)}${']'.repeat(31)}`, 'steps must be keys with values'],
    ['33 levels', `steps: ${'['.repeat(32)}${']'.repeat(32)}`, 'nested more than 32 deep'],
  ] as const)
    slowTest(`of ${what} is refused`, () => expectRefused('a.yaml', text, refusal));
});

describe('a dump', () => {
  const FORMATS = 'Playable File (Object) Types and Object Properties Supported:\n';
  const HEX_DUMP =
    '0.123456 ptp_usb_getdata (3): 0000  0c 00 00 00 01 00 02 10-01 00 00 00 00 00 00 00  ................\n';
  const linesIn = (text: string) => text.split('\n').length;
  const longLines = (piece: string) => filled(16 * MIB, PLAYER, `${piece.repeat(100_000)}\n`);
  const tooManyEntries = 'more than 10000 entries in one list';
  const tooManyValues = 'more than 1000000 values';

  slowTest('of 16 MiB of blank lines is refused', () =>
    expectRefused('a.txt', filled(16 * MIB, '', '\n'), 'more than 500000 lines'),
  );

  testLimits('a.txt', [
    ['bytes of a debug log', 16 * MIB, (size) => filled(size, CAMERA, HEX_DUMP), TOO_LARGE],
    [
      'lines',
      500_000,
      (count) => PLAYER + `€${'ab '.repeat(9)}\n`.repeat(count - linesIn(PLAYER)),
      'more than 500000 lines',
    ],
    ['characters in a line', MIB, (count) => PLAYER + 'x'.repeat(count), 'characters in a line'],
    ['runs', 100, (count) => PLAYER.repeat(count), 'more than 100 devices or runs'],
    [
      'formats',
      10_000,
      (count) =>
        `Supported operations:\n 9801: x\n${FORMATS}${repeated(count, (index) => ` ${code(0x3000, index)}: x\n`)}`,
      tooManyEntries,
    ],
    [
      'ranges of arrays',
      9999,
      (count) =>
        `${FORMATS} 3000: x\n${repeated(count, (index) => ` ${code(0xd000, index)}: array of UINT64 data type range: 256 256 ${index % 256} GET/SET\n`)}`,
      tooManyEntries,
    ],
    [
      'enumerations of 1000 values',
      997,
      (count) =>
        `${FORMATS} 3000: x\n${repeated(count, (index) => ` ${code(0x1000, index)}: UINT64 data type enumeration: ${`${index}, `.repeat(1000)} GET/SET\n`)}`,
      tooManyValues,
    ],
  ]);

  for (const [what, piece] of [
    ['character references', 'x&lt;'],
    ['terminal escapes', 'x\x1b[m'],
    ['zero bytes', 'x\0'],
    ['no-break spaces', 'x\xa0'],
  ] as const)
    slowTest(`may end in 16 MiB of ${what}`, () => expectRead('a.txt', longLines(piece)));

  test('of four million empty strings is refused', () => {
    const property = (index: number) =>
      `X(0x${code(0x1000, index)}):(read only) (type=0xffff) Enumeration [${"'',".repeat(65)}] value: ''\n`;
    return expectRefused('a.txt', repeated(60_000, property), tooManyValues);
  });
});
