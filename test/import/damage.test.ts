import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/common/errors.ts';
import { parseProfile } from '../../src/profile/load-profile.ts';
import { settleStores } from '../../src/profile/store-settings.ts';
import { writeProfile } from '../../src/profile/xml/write-profile.ts';
import { encode } from '../../src/protocol/codec.ts';
import { DevicePropDesc, ObjectPropDesc } from '../../src/protocol/datasets.ts';
import { CAMERA, imported, PLAYER, profileOf } from './dumps.ts';

const eachLine = (prefix) => (text) => text.replace(/^/gm, prefix);
const html = (text) =>
  text.replaceAll('&', '&amp;').replaceAll('"', '&quot;').replaceAll("'", '&#39;').replaceAll('<', '&lt;');
const quotedPrintable = (text) =>
  `Content-Transfer-Encoding: quoted-printable\n\n${text
    .replaceAll('=', '=3D')
    .replaceAll('é', '=C3=A9')
    .replace(/[^=\n]{70}/g, '$&=\n')}=\n`;

const DAMAGE = {
  'Windows line ends': (text) => text.replaceAll('\n', '\r\n'),
  'old Mac line ends': (text) => text.replaceAll('\n', '\r'),
  'mixed line ends': (text) => text.replace(/([a-m])\n/g, '$1\r\r\n'),
  'double spacing': (text) => text.replaceAll('\n', '\n\n'),
  'no indents': (text) => text.replace(/^[ \t]+/gm, ''),
  'a deeper indent': eachLine('    '),
  'non-breaking spaces': (text) => text.replaceAll(' ', '\u00a0'),
  "a terminal's padding": (text) => text.replaceAll('\n', '      \n'),
  'a space after every line': (text) => text.replaceAll('\n', ' \n'),
  'colour codes': (text) => text.replace(/^.+$/gm, '\x1b[1m$&\x1b[0m'),
  'quote marks': eachLine('> > '),
  "a patch's plus signs": eachLine('+'),
  'HTML entities and <br />': (text) => `<pre>${html(text).replaceAll('\n', '<br />\n')}</pre>`,
  '<br> for line ends': (text) => html(text).replaceAll('\n', '<br>'),
  'quoted-printable mail': quotedPrintable,
  'a report around it': (text) => `It hangs.\n\`\`\`\n$ sudo the-tool\n${text}\`\`\`\nSince 2019: any ideas?\n`,
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  'stray bytes on one line': (text) => Buffer.concat([Buffer.from(text), Buffer.from([0xff, 0xfe, 0, 0x81, 10])]),
};

describe.each([
  ['mtp-detect', PLAYER],
  ['gphoto2', CAMERA],
])('%s output gives the same device', (_, dump) => {
  test.each(Object.entries(DAMAGE))('with %s', (_, damage) => {
    expect(profileOf(damage(dump))).toEqual(profileOf(dump));
  });
});

describe('mtp-detect output gives the same device', () => {
  const player = profileOf(PLAYER);

  test.each([40, 60, 72])('wrapped between words at %i columns', (width) => {
    expect(profileOf(PLAYER.replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, 'g'), '$1\n'))).toEqual(player);
  });

  test.each([50, 61, 80])('with its long lines broken at exactly %i columns', (width) => {
    expect(profileOf(PLAYER.replace(new RegExp(`^(?= {6}d|.*description).{${width}}`, 'gm'), '$&\n'))).toEqual(player);
  });

  test('with all its white space run together', () => {
    expect(profileOf(PLAYER.slice(PLAYER.indexOf('USB low')).replace(/\s+/g, ' '))).toEqual(player);
  });

  test('with an error message at any place', () => {
    const message = 'Error 2: PTP Layer error 02ff: get_handles_recursively(): could not get object handles.\n';
    fc.assert(
      fc.property(fc.integer({ min: PLAYER.indexOf('USB low'), max: PLAYER.length }), (at) => {
        expect(profileOf(PLAYER.slice(0, at) + message + PLAYER.slice(at))).toEqual(player);
      }),
    );
  });

  test('with a warning that runs into the next title', () => {
    expect(profileOf(PLAYER.replace('USB low', 'LIBMTP WARNING: Trying to continue anyway.$&'))).toEqual(player);
  });

  test('with a line that was cut short and then pasted again', () => {
    expect(profileOf(PLAYER.replace('      dc89:', '      dc89: Duration UI\n$&'))).toEqual(player);
  });
});

test.each([
  ['mtp-detect', PLAYER],
  ['gphoto2', CAMERA],
])('any edit of %s output gives a profile that can run, or a clear refusal', (_, dump) => {
  const scraps = [
    '\n',
    ' ',
    '-',
    '9'.repeat(30),
    'ffff',
    '0x',
    '[',
    ']',
    "'",
    '(',
    '\0',
    '\xff',
    '&#0;',
    'x'.repeat(300),
  ];
  const place = fc.nat(dump.length);
  const insertion = fc.oneof(
    fc.constantFrom('', ...scraps),
    fc.tuple(place, fc.nat(400)).map(([start, length]) => dump.slice(start, start + length)),
  );
  const edits = fc.array(fc.tuple(place, fc.constantFrom(0, 1, 5, 80, 2000), insertion), { maxLength: 12 });
  fc.assert(
    fc.property(edits, fc.boolean(), (changes, keepPersonal) => {
      const text = changes.reduce((each, [at, cut, added]) => each.slice(0, at) + added + each.slice(at + cut), dump);
      let result;
      try {
        result = imported(Buffer.from(text, 'latin1'), { keepPersonal });
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      const profile = parseProfile(writeProfile(result.profile, result.notes), 'it.xml', expect.fail);
      expect({ ...profile, name: '', propertySets: new Map() }).toEqual(result.profile);
      settleStores([], profile.storages, undefined);
      for (const property of profile.deviceProperties) encode(DevicePropDesc, property);
      for (const property of profile.formats.flatMap(({ properties }) => properties)) encode(ObjectPropDesc, property);
    }),
  );
});
