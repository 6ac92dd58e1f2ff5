import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from '../../src/common/text-file.ts';
import { parseConfig } from '../../src/config/config.ts';
import { InputError } from '../../src/index.ts';
import { parseProfile } from '../../src/profile/load-profile.ts';
import { damagedText, splinter } from '../fuzz/support.ts';
import { PROJECT } from '../support/command.ts';

const INI = `[Device]\nProfile=camera\nSerialNumber="0012"\n[Store0]\nRoot Path=.\nCapacity=8GB ; big\nStorageID=0x10001
Generate=a/{01..20}.jpg 2MB\n[ExtensionFormatcodeMapping]\nPLS=BA05\n[NetworkAssociation]\n{${'0'.repeat(32)}}=1\n`;
const XML = readFileSync(`${PROJECT}profiles/camera.xml`, 'utf8');
const PHONE = readFileSync(`${PROJECT}profiles/windows7-phone.xml`, 'utf8');
/** Without the metadata, whose file is not at hand. */
const SERVICES = PHONE.replace(/<MetaDataInformation>.*<\/MetaDataInformation>/s, '');

const READERS = { ini: parseConfig, xml: parseProfile };

/** The file is read, or refused with a place; and no message can drive a terminal. */
function expectReadOrRefused(kind: keyof typeof READERS, content: string | Uint8Array) {
  const messages: string[] = [];
  const warn = (message: string) => messages.push(message);
  try {
    READERS[kind](decodeText(Buffer.from(content), 'file', warn), 'file', warn);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    messages.push(error.message);
  }
  expect(messages.filter((message) => !/^file(:\d+)?: \P{Cc}+$/u.test(message))).toEqual([]);
}

test.each([
  ['ini', INI],
  ['xml', XML],
  ['xml', SERVICES],
] as const)('a damaged %s file is read or refused, and nothing else (%#)', (kind, sample) => {
  const noise = fc.array(splinter).map((parts) => parts.join(''));
  READERS[kind](sample, 'file', () => {});
  fc.assert(fc.property(damagedText(sample), (text) => expectReadOrRefused(kind, text)));
  fc.assert(fc.property(fc.oneof(noise, fc.uint8Array()), (content) => expectReadOrRefused(kind, content)));
});

/** At this size, work that grows with the square of the input outlasts the test's time-out. */
const SIZE = 1_000_000;

test.each([
  ['ini', '', '\r', 'x'],
  ['ini', '[Device]\nSerialNumber=a', ' ', 'x'],
  ['ini', '[Device]\nSerialNumber=', '" ', 'x'],
  ['ini', '[Store0]\nCapacity=1', ',000', 'x'],
  ['ini', '[Store0]\nGenerate=', '{1..1}', ' 1'],
  ['ini', '[Store0]\nGenerate=a', ' 1', '!'],
  ['ini', '[Store0]\nGenerate=a', ' ', '!'],
  ['ini', '[Store0]\nRoot Path=', 'a/', ''],
  ['xml', '', ' ', 'x'],
  ['xml', '', '<a>', ''],
  ['xml', '', '<!--', ''],
  ['xml', '<DeviceProfile', ' ', '/>'],
  ['xml', '<DeviceProfile a="b"', ' ', 'c/>'],
  ['xml', '<DeviceProfile ', 'a', '/>'],
  ['xml', '<DeviceProfile a="', '&a', '"/>'],
  ['xml', '<DeviceProfile a="', ' ', '"/>'],
  ['xml', '<DeviceProfile><Events>', '4002 ', '</Events></DeviceProfile>'],
  ['xml', '<DeviceProfile>', '<Events mode="add">4002</Events>\n', '</DeviceProfile>'],
] as const)('gets through the %s text %j followed by a megabyte of %j', (kind, before, unit, after) => {
  expectReadOrRefused(kind, before + unit.repeat(SIZE / unit.length) + after);
});
