import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anonymise } from '../../src/profile/import/anonymise.ts';
import { loadProfile, parseProfile, shippedProfileNames } from '../../src/profile/load-profile.ts';
import { writeProfile } from '../../src/profile/xml/write-profile.ts';
import { asInteger, DataType, elementType, integerBounds, isArrayType } from '../../src/protocol/data-types.ts';

const failOnWarning = (message) => expect.fail(message);
const read = (xml) => parseProfile(xml, 'it.xml', failOnWarning);
const device = ({ name, propertySets, ...rest }) => rest;

const awkward = ['<', '>', '&', '"', "'", '-', '--', '-->', ']]>', '<!ENTITY', '&amp;', ' ', '\n', '\r', '\t', '\x1b'];
const text = fc.string({
  unit: fc.constantFrom(
    ...awkward,
    'a',
    '7',
    'é',
    '你',
    '😀',
    '\ud800',
    '\ufeff',
    '\u00a0',
    '\u202e',
    '\uffff',
    '␛',
    '{0041}',
  ),
  maxLength: 8,
});
const record = (shape) => fc.record(shape, { noNullPrototype: true });
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const few = (arbitrary, maxLength = 4) => fc.array(arbitrary, { maxLength });
const [uint8, uint16, uint32] = [0xff, 0xffff, 0xffff_ffff].map((max) => fc.integer({ min: 0, max }));
const code = (min, max) => fc.oneof(fc.integer({ min, max }), uint16);

function valueOfType(type) {
  if (type === DataType.STR) return text;
  if (type === DataType.UNDEF) return fc.constant(null);
  if (type === DataType.AUINT8) return fc.uint8Array({ maxLength: 4 });
  if (isArrayType(type)) return few(valueOfType(elementType(type)));
  return fc.oneof(fc.constantFrom(0n, 1n), fc.bigInt(integerBounds(type))).map((value) => asInteger(type, value));
}

const form = (kind, shape = {}) => record({ kind: fc.constant(kind), ...shape });
const deviceForms = (value) => [
  form('none'),
  form('range', { min: value, max: value, step: value }),
  form('enumeration', { values: few(value) }),
];
const objectForms = [
  form('dateTime'),
  form('fixedLengthArray', { length: uint32 }),
  form('regularExpression', { pattern: fc.constantFrom('', ' [^<&"]{1,8}\\.\\w+ ') }),
  form('byteArray', { maxLength: uint32 }),
  form('longString', { maxLength: fc.constantFrom(5, 2 ** 20) }),
];
const property = (shape) =>
  fc.constantFrom(...Object.values(DataType)).chain((type) => {
    const value = valueOfType(type);
    return record({ type: fc.constant(type), writable: fc.boolean(), defaultValue: value, ...shape(value) });
  });
const objectProperty = property((value) => ({
  code: code(0xdc01, 0xdc0c),
  group: fc.constantFrom(0, 1, 0x1234, 0xffff_ffff),
  form: fc.oneof(...deviceForms(value), ...objectForms),
}));
const deviceProperty = property((value) => ({
  code: code(0x5000, 0x5005),
  currentValue: value,
  form: fc.oneof(...deviceForms(value)),
}));

/** Formats draw on one pool of properties, so that they share some. */
const formats = fc.array(objectProperty, { minLength: 1, maxLength: 8 }).chain((pool) => {
  const properties = fc.oneof(fc.subarray(pool), few(fc.constantFrom(...pool), 6));
  const interdependencies = few(properties, 2);
  return few(record({ code: code(0x3000, 0x3003), playback: fc.boolean(), properties, interdependencies }), 6);
});
const size = fc.oneof(fc.maxSafeNat(), fc.constant(2 ** 33));
const storageSize = optional(fc.oneof(size, fc.bigInt(2n ** 53n, 2n ** 64n - 1n)));

const profile = record({
  description: text.map((words) => words.replace(/\s+/g, ' ').trim()),
  ...{ manufacturer: text, model: text, deviceVersion: text, serialNumber: text },
  ...{ standardVersion: uint16, functionalMode: uint16 },
  vendorExtension: record({ id: uint32, version: uint16, description: text }),
  usb: record({
    ...{ vendorId: uint16, productId: uint16, release: uint16, speed: fc.constantFrom('full', 'high', 'super') },
    ...{ manufacturer: optional(text), product: optional(text), interfaceName: text, usbVersion: optional(uint16) },
    deviceClass: optional(fc.tuple(uint8, uint8, uint8)),
    packetSize: optional(fc.constantFrom(8, 32)),
  }),
  operations: fc.array(code(0x1001, 0x1004), { minLength: 1, maxLength: 40, size: 'max' }),
  unlistedOperations: optional(fc.array(uint16, { minLength: 1, maxLength: 2 })),
  events: few(code(0x4001, 0x4004)),
  captureFormats: few(code(0x3800, 0x3811)),
  formats,
  deviceProperties: few(deviceProperty),
  storages: few(
    record({
      content: optional(few(record({ path: fc.constantFrom('a', ' a & b/"c"\t'), size: optional(size) }))),
      absent: optional(fc.constant(true)),
      id: optional(fc.integer({ min: 1, max: 0xffff_fffe })),
      ...{ description: optional(text), volume: optional(text) },
      ...{ type: optional(code(0, 4)), filesystem: optional(code(0, 3)), access: optional(code(0, 2)) },
      ...{ capacity: storageSize, free: storageSize, freeObjects: optional(uint32), largestObject: optional(size) },
    }),
  ),
  quirks: fc.subarray(['root-listing-refused', 'restricted-names']),
  replies: optional(
    fc.array(
      record({
        ...{ operation: uint16, params: few(uint32), response: code(0x2001, 0x2002) },
        data: optional(fc.uint8Array({ maxLength: 4 })),
      }),
      { minLength: 1, maxLength: 2 },
    ),
  ),
});

describe('writeProfile', () => {
  test('any profile, with any notes, reads back the same', () => {
    fc.assert(
      fc.property(profile, few(text), (original, notes) => {
        const saved = Buffer.from(writeProfile(original, notes)).toString();
        expect(device(read(saved))).toEqual(original);
      }),
    );
  });

  test.each(shippedProfileNames())('the %s profile reads back the same', (name) => {
    const shipped = loadProfile({ name, folder: '.' }, failOnWarning);
    expect(device(read(writeProfile(shipped)))).toEqual(device(shipped));
  });

  test('uses names, says shared properties once and leaves out what is implied', () => {
    const properties = '<ObjectProperty code="dc01" type="UINT32" writable="0"/><ObjectProperty code="dc07"/>';
    const xml = writeProfile(
      read(`<DeviceProfile><Operations>1001 9999</Operations><Formats>
        <Format code="3000">${properties}</Format>
        <Format code="3009">${properties}<ObjectProperty code="dc46" writable="0"/></Format>
      </Formats></DeviceProfile>`),
      ['A note'],
    );
    expect(xml).toContain('<!--\n  * A note\n-->');
    expect(xml).toContain(`
  <Operations>GetDeviceInfo 0x9999</Operations>

  <PropertySet name="common">
    <ObjectProperty code="StorageID"/>
    <ObjectProperty code="ObjectFileName"/>
  </PropertySet>

  <Formats>
    <Format code="Undefined" properties="common"/>
    <Format code="MP3" properties="common"><ObjectProperty code="Artist" writable="0"/></Format>
  </Formats>
`);
  });
});

describe('anonymise', () => {
  const personal = read(`<DeviceProfile><Operations>GetDeviceInfo</Operations>
    <Model value="Cam ZX81726354"/><SerialNumber value="000000ZX81726354"/><Usb product="Cam ZX81726354"/>
    <DeviceProperty code="DeviceFriendlyName" value="Ottilie's camera" default="Ottilie"/>
    <DeviceProperty code="SynchronizationPartner" value="OTTILIE-PC"/>
    <DeviceProperty code="Artist" value="Ottilie"/>
    <DeviceProperty code="CopyrightInfo" value=""/>
    <DeviceProperty code="ImageSize" value="640x480"/>
    <DeviceProperty code="d033" type="AUINT8" value="79 116 116"/>
    <DeviceProperty code="d801" type="STR" value="Ottilie's network"/>
    <DeviceProperty code="d802" type="STR" writable="0" value="body ZX81726354"/>
    <DeviceProperty code="d803" type="STR" writable="0" value="18-55mm"/>
    <Storages><Storage description="Card" volume="OTTILIE"/><Storage volume=""/></Storages>
  </DeviceProfile>`);

  test('leaves no trace of the serial number or the owner', () => {
    expect(writeProfile(anonymise(personal))).not.toMatch(/ottilie|81726354|79 116/i);
  });

  test('keeps what describes the model, what was empty, and the length of the serial number', () => {
    const { serialNumber, deviceProperties, storages } = anonymise(personal);
    expect(serialNumber).toBe('4D545053494D4D54');
    expect(deviceProperties.map(({ currentValue }) => currentValue)).toEqual([
      ...['My device', 'My computer', 'The owner', '', '640x480', Uint8Array.of(0)],
      ...['Example', 'body 4D54505349', '18-55mm'],
    ]);
    expect(storages).toEqual([{ description: 'Card', volume: 'VOLUME1' }, { volume: '' }]);
  });

  test('changes nothing the second time', () => {
    expect(anonymise(anonymise(personal))).toEqual(anonymise(personal));
  });
});

test('what XML cannot hold is written as an escape, and a reference to it is still read', () => {
  const model = 'a\x1b\ud800\uffff␛{0041}␛\t';
  const xml = writeProfile({ ...loadProfile({ name: 'generic', folder: '.' }, failOnWarning), model });
  expect(xml).toContain('<Model value="a␛{001B}␛{D800}␛{FFFF}␛{241B}{0041}␛&#x9;"/>');
  expect(read(xml).model).toBe(model);
  expect(read(xml.replace('␛{001B}␛{D800}␛{FFFF}', '&#x1B;&#xD800;&#xFFFF;')).model).toBe(model);
});
