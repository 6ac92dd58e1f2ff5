import { describe, expect, test } from 'vitest';
import { DataType } from '../../src/protocol/data-types.ts';
import { codes, imported, PLAYER, profileOf, upTo, without } from './dumps.ts';

const player = profileOf(PLAYER);

/** The player, with these lines as the properties of its last format. */
const withLines = (lines: string) => imported(PLAYER.replace('Unknown(b7e2)\n', `Unknown(b7e2)\n      ${lines}`));

describe('a whole dump', () => {
  test('gives the identity, and reads bcdUSB as decimal', () => {
    expect(player).toMatchObject({
      ...{ manufacturer: 'Lark & Wren', model: 'Songbox "Mini"', deviceVersion: '2.07', serialNumber: 'LW55120987' },
      vendorExtension: { id: 6, description: 'microsoft.com: 1.0; microsoft.com/WMDRMPD: 10.1; lark.example: 3.0;' },
      usb: { vendorId: 0x1209, productId: 0xa7c3, usbVersion: 0x0210, deviceClass: [0xef, 2, 1], speed: 'high' },
    });
  });

  test('gives each list in its order, with unknown and repeated codes', () => {
    expect(player.operations.slice(-5)).toEqual([0x9804, 0x9805, 0x9808, 0x9a77, 0x1004]);
    expect(player.operations).toHaveLength(21);
    expect(player.events).toEqual([0x4002, 0xc7a1]);
    expect(codes(player.deviceProperties)).toEqual([0x5001, 0xd402, 0xd401, 0xd101, 0xd7f0]);
    expect(player.formats.map(({ code, properties }) => [code, properties.length])).toEqual([
      [0x3000, 5],
      [0x3009, 9],
      [0xb7e2, 0],
    ]);
  });

  test('gives each object property its type, access, group and form', () => {
    expect(player.formats[1].properties.slice(1)).toMatchObject([
      { code: 0xdc04, type: DataType.UINT64, writable: false, group: 1, form: { kind: 'none' } },
      { code: 0xdc07, type: DataType.STR, writable: true, form: { kind: 'regularExpression', pattern: '[^/]{1,64}' } },
      { code: 0xdc09, writable: false, form: { kind: 'dateTime' } },
      { code: 0xdc89, group: 2, form: { kind: 'range', min: 0, max: 0xffff_ffff, step: 10 } },
      { code: 0xde93, form: { values: [8000, 11025, 16000, 22050, 32000, 44100, 48000, 96000] } },
      { code: 0xdc48, type: DataType.AUINT16, group: 0xffff_ffff, form: { kind: 'longString' } },
      { code: 0xdc86, type: DataType.AUINT8, form: { kind: 'byteArray' } },
      { code: 0xd9f1, type: DataType.INT8, form: { min: -12, max: 12, step: 3 } },
    ]);
  });

  test('gives the storages, with sizes of 64 bits', () => {
    expect(player.storages).toEqual([
      {
        ...{ id: 0x2_0001, type: 4, filesystem: 2, access: 0, description: 'Carte mémoire', volume: 'OTTILIE' },
        ...{ capacity: 7948206080, free: 5123456789, freeObjects: 0xffff_ffff },
      },
      {
        ...{ id: 7, type: 1, filesystem: 0x8001, access: 1, description: '', volume: '' },
        ...{ capacity: 2n ** 64n - 1n, free: 2n ** 64n - 1n, freeObjects: 0 },
      },
    ]);
  });

  test('gives the three values that are printed, and says that it guessed the others', () => {
    expect(player.deviceProperties).toMatchObject([
      { currentValue: 3, form: { min: 0, max: 4 } },
      { currentValue: "Ottilie's Songbox" },
      { currentValue: '' },
      { type: DataType.AUINT16, currentValue: [0] },
      { type: DataType.UINT32, writable: false },
    ]);
    expect(imported(PLAYER).notes).toContainEqual(expect.stringContaining('given for 2 device properties'));
  });

  test.each([
    [64, { speed: 'full' }],
    [32, { speed: 'full', packetSize: 32 }],
    [1024, { speed: 'super' }],
  ])('packets of %i bytes give the speed', (size, usb) => {
    const { speed, packetSize } = profileOf(PLAYER.replaceAll('512 bytes', `${size} bytes`)).usb;
    expect({ speed, packetSize }).toEqual(usb);
  });

  test('takes the strings and the release from the matching part of lsusb', () => {
    const descriptor = (product, name) =>
      `Device Descriptor:\n  idVendor  0x1209 Generic\n  idProduct  0x${product}\n  bcdDevice  4.1a\n  iProduct  2 ${name}\n`;
    const { usb } = profileOf(descriptor('0001', 'Hub') + descriptor('a7c3', 'Songbox') + PLAYER);
    expect(usb).toMatchObject({ product: 'Songbox', release: 0x041a });
  });
});

describe('older versions', () => {
  test.each([
    ['bare events', (text) => text.replace(/(0x[4c]\w{3}): .*/g, '$1')],
    ['events with no name', (text) => text.replace(/(0x[4c]\w{3}): .*/g, '$1 ((null))')],
    ['operations with no name', (text) => text.replace(/^ {3}([19]\w{3}): .*/gm, '   $1: Unknown($1)')],
    [
      'other labels',
      (text) => text.replaceAll('Storage ID', 'StorageID').replace('Unknown property INT8', 'unknown(d9f1) INT8'),
    ],
    ['signed numbers', (text) => text.replaceAll('4294967295', '-1').replaceAll('18446744073709551615', '-1')],
    ['storage codes with no words', (text) => text.replace(/((?:Type|Capability): 0x\w{4}) .*/g, '$1')],
    ['missing strings as nothing', (text) => text.replace(/: \(null\)/gi, ':')],
    ['no list of extensions', (text) => without(text, '   Detected object', 'Supported operations')],
  ])('%s give the same device', (_, change) => {
    expect(change(PLAYER)).not.toBe(PLAYER);
    expect(profileOf(change(PLAYER))).toEqual(player);
  });

  test('"None." is no events', () => {
    expect(profileOf(PLAYER.replace(/0x4002.*\n.*/, 'None.')).events).toEqual([]);
  });

  test('properties that are only listed get the standard description, and are not taken for refusals', () => {
    const { formats, replies } = profileOf(PLAYER.replace(/ (array of )?\w+ data type.*/g, ''));
    expect(codes(formats[1].properties)).toEqual(codes(player.formats[1].properties));
    expect(formats[1].properties[1]).toMatchObject({ type: DataType.UINT64, writable: false });
    expect(replies).toBeUndefined();
  });
});

describe('odd devices', () => {
  test.each([
    ['STRING data type LONG STRING FORM', DataType.STR, { kind: 'longString' }],
    ['STRING data type REGULAR EXPRESSION FORM ((null))', DataType.STR, { pattern: '' }],
    ['STRING data type REGULAR EXPRESSION FORM ([a-)', DataType.STR, { pattern: '' }],
    ['UINT8 data type byte array: ', DataType.UINT8, { kind: 'byteArray' }],
    ['UINT16 data type enumeration: ', DataType.UINT16, { values: [] }],
    ['array of UINT16 data type enumeration: 2, 0, ', DataType.AUINT16, { values: [[0, 0], []] }],
    ['UNDEFINED data type', DataType.UNDEF, { kind: 'none' }],
  ])('%s is kept', (words, type, form) => {
    expect(withLines(`d9f2: Odd ${words} GET/SET\n`).profile.formats[2].properties).toMatchObject([{ type, form }]);
  });

  test('an unknown data type is sent as one', () => {
    expect(withLines('d9f2: Odd UNKNOWN data type GET/SET\n').profile.replies).toEqual([
      {
        operation: 0x9802,
        params: [0xd9f2, 0xb7e2],
        response: 0x2001,
        data: Uint8Array.of(0xf2, 0xd9, 0xff, 0, 1, 0, 0, 0, 0, 0),
      },
    ]);
  });

  test('a description that failed, and left its line open, is refused again', () => {
    const { formats, replies, storages } = withLines('dc44: Name   3004: Text\n      dc01: Storage ID').profile;
    expect(codes(formats)).toEqual([0x3000, 0x3009, 0xb7e2, 0x3004]);
    expect(codes(formats[2].properties).slice(0, 2)).toEqual([0xdc44, 0xdc01]);
    expect(replies).toEqual([
      { operation: 0x9802, params: [0xdc44, 0xb7e2], response: 0x2002 },
      { operation: 0x9802, params: [0xdc01, 0x3004], response: 0x2002 },
    ]);
    expect(storages).toEqual(player.storages);
  });

  test('without a section of formats, they come from the file types', () => {
    expect(codes(profileOf(without(PLAYER, 'Playable File', 'Storage Devices')).formats)).toEqual([0x3009]);
  });

  test('operations that the dump shows at work, but does not list, are performed and stay unlisted', () => {
    const { operations, unlistedOperations } = profileOf(PLAYER.replace(/ {3}(1002|9802):.*\n/g, ''));
    expect(unlistedOperations).toEqual([0x1002, 0x9802]);
    expect(operations).toHaveLength(player.operations.length - 2);
  });

  test('a locked device has no storage', () => {
    expect(profileOf(without(PLAYER, 'Storage Devices', 'Special dir')).storages).toEqual([{ absent: true }]);
  });

  test('a storage ID that is a wildcard is replaced, with a note', () => {
    const { profile, notes } = imported(PLAYER.replace('0x00000007', '0x00000000'));
    expect(profile.storages.map(({ id }) => id)).toEqual([0x2_0001, undefined]);
    expect(notes).toContainEqual(expect.stringContaining('0x00000000 is a wildcard'));
  });
});

describe('part of a dump, or more than one', () => {
  test('one that is cut off keeps what it has, says so, and gets a storage', () => {
    const { profile, notes } = imported(upTo(PLAYER, '025, 16000'));
    expect(profile.formats[1].properties.slice(0, 5)).toEqual(player.formats[1].properties.slice(0, 5));
    expect(profile.formats[1].properties.slice(5)).toMatchObject([{ code: 0xde93, form: { kind: 'none' } }]);
    expect([profile.storages, profile.replies]).toEqual([[], undefined]);
    expect(notes[0]).toContain('cut off');
  });

  test('a size that is cut off is not taken for a smaller one', () => {
    expect(profileOf(upTo(PLAYER, '206080')).storages).toMatchObject([{ id: 0x2_0001, capacity: undefined }]);
  });

  test('of several runs, the first whole one is taken unless another is asked for', () => {
    const named = (model) => PLAYER.replace('Songbox "Mini"', model);
    const dump = `${upTo(named('Cut'), '   100b')}${named('First')}${named('Second')}`;
    expect([1, 2, 3].map((device) => imported(dump, { device }).profile.model)).toEqual(['First', 'Second', 'Cut']);
    expect(imported(dump).profile.operations).toEqual(player.operations);
    expect(() => imported(dump, { device: 4 })).toThrow('no device 4 in this dump; 1 is "First", 2 is "Second"');
  });

  test.each([
    [
      `${upTo(PLAYER, 'USB low-level')}LIBMTP PANIC: Unable to initialize device\nOK.\n`,
      'found 1209:a7c3 but could not',
    ],
    ['libmtp version: 1.1.9\n\nListing raw device(s)\n   No raw devices found.\n', 'the tool reached none'],
    ['\n', 'it is empty'],
    ['Model: Corolla\nColour: red\n', 'should hold the output of'],
  ])('a text with no device says why (%#)', (text, reason) => {
    expect(() => imported(text)).toThrow(new RegExp(`^dump.txt: there is no device in this dump: .*${reason}`));
  });
});
