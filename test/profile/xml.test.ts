import { expect, test } from 'vitest';
import { extending, readXml, SAVED_FORMS } from './read.ts';

const read = (body: string, parent?: string) => {
  const { profile, warnings } = readXml(extending(body, parent));
  expect(warnings).toEqual([]);
  return profile;
};
const codes = (entries: readonly { code: number }[]) => entries.map(({ code }) => code);

test.each(SAVED_FORMS)('reads a profile saved as %s, and counts its lines', (_, save) => {
  const { profile, warnings } = readXml(
    save(`<?xml version="1.0"?>\n${extending('<Model value="Zoë 相机"/>\n<Odd/>')}`),
  );
  expect(profile.model).toBe('Zoë 相机');
  expect(warnings).toEqual([expect.stringMatching(/^a\.xml:4: unknown element <Odd>/)]);
});

test.each([
  ['windows-1252', 'Zo\xeb \x80', 'Zoë €'],
  ['windows-1251', '\xc4\xe0', 'Да'],
])('follows a declaration of %s', (encoding, written, model) => {
  const text = `<?xml version="1.0" encoding="${encoding}"?>${extending(`<Model>${written}</Model>`)}`;
  expect(readXml(Buffer.from(text, 'latin1'))).toMatchObject({ profile: { model }, warnings: [] });
});

test.each([
  ["<MODEL Value = '0012'/>", '0012'],
  ['<model>\n 1e5\n</model>', '1e5'],
  ['<Model value=" a "/>', ' a '],
  ['<Model value=""/>', ''],
  ['<Model value="a\nb&#10;c"/>', 'a b\nc'],
  ['<Model value="R&amp;D &#xE9;&#233; &amp;lt;"/>', 'R&D éé &lt;'],
  ['<Model value="R&D <1> &#x1;"/>', 'R&D <1> \x01'],
  ['<Model>a<!-- b --><![CDATA[<&amp;>]]></Model>', 'a<&amp;>'],
])('reads %j as the text %j', (element, model) => expect(read(element).model).toBe(model));

test('reads a profile that has a DOCTYPE and processing instructions', () => {
  const head =
    '<?xml version="1.0"?><!DOCTYPE DeviceProfile [\n<!ELEMENT Model ANY>\n<!ATTLIST Model value CDATA #IMPLIED>\n]>';
  const text = head + extending('<?editor fold?><Model>x</Model>');
  expect(readXml(text)).toMatchObject({ profile: { model: 'x' }, warnings: [] });
});

test('reads the identity, and inherits what it leaves out', () => {
  const profile = read(
    `<SerialNumber value="0012"/><StandardVersion value="110"/><VendorExtension id="0xFFFFFFFF"/>
     <Usb vendorId="0x04E8" productId="6860" speed="Super" interface="PTP"/>`,
    'camera',
  );
  expect(profile).toMatchObject({
    manufacturer: 'MtpSim',
    model: 'Camera',
    serialNumber: '0012',
    standardVersion: 110,
    vendorExtension: { id: 0xffffffff, version: 100 },
    usb: { vendorId: 0x04e8, productId: 0x6860, speed: 'super', interfaceName: 'PTP' },
  });
});

test('applies replace, add and remove in the order written, and keeps unknown codes', () => {
  const { operations, events } = read(`
    <Operations>getdeviceinfo, Open_Session 1003</Operations>
    <Operations mode="add">0x9FFF OpenSession</Operations>
    <Operations mode="remove">GetDeviceInfo</Operations>
    <Events/>`);
  expect(operations).toEqual([0x1002, 0x1003, 0x9fff]);
  expect(events).toEqual([]);
});

test.each(['MP3', '<Format code="MP3"/>'])('removes a format that is given as %s', (entry) => {
  const expected = codes(read('').formats).filter((code) => code !== 0x3009);
  expect(codes(read(`<Formats mode="remove">${entry}</Formats>`).formats)).toEqual(expected);
});

test("adds a property to an inherited format, and leaves the parent's alone", () => {
  const text = (profile) => profile.formats.find(({ code }) => code === 0x3004).properties;
  const before = [...text(read(''))];
  const after = read(`<Formats mode="add"><Format code="Text">
    <ObjectProperty code="D801" type="UINT8" writable="0" default="2" group="7"><Range min="0" max="8" step="2"/></ObjectProperty>
    </Format></Formats>`);
  const form = { kind: 'range', min: 0, max: 8, step: 2 };
  expect(text(after)).toEqual([...before, { code: 0xd801, type: 2, writable: false, defaultValue: 2, group: 7, form }]);
  expect(text(read(''))).toEqual(before);
});

test('changes only the stated parts of an inherited device property', () => {
  expect(read('<DeviceProperty code="BatteryLevel" value="5"/>').deviceProperties[0]).toMatchObject({
    code: 0x5001,
    writable: false,
    currentValue: 5,
    form: { kind: 'range', min: 0, max: 100 },
  });
});

test('reads an enumeration of strings that hold spaces', () => {
  const { deviceProperties } = read(`<DeviceProperties><DeviceProperty code="D001" type="string">
    <Enumeration><Value>a b</Value><Value value=""/></Enumeration></DeviceProperty></DeviceProperties>`);
  expect(deviceProperties).toMatchObject([{ currentValue: 'a b', form: { values: ['a b', ''] } }]);
});

test('gives a storage that no store fills an empty, ephemeral one', () => {
  const { stores } = readXml(
    extending(`<Storages><Storage/>
    <Storage description="SD" type="removable ram" filesystem="3" capacity="8GB" free="1GB"/></Storages>`),
  );
  expect(stores[1]).toMatchObject({
    id: 0x20001,
    mode: 'ephemeral',
    type: 4,
    filesystem: 3,
    capacity: 8e9,
    reserved: 7e9,
  });
});

test('follows extends from the folder of each file', () => {
  const { profile } = readXml(extending('', 'sub\\b.xml'), {
    'sub/b.xml': extending('<Model value="b"/>', 'c'),
    'sub/c.xml': extending('<Model value="c"/><Manufacturer value="c"/>'),
  });
  expect(profile).toMatchObject({ name: 'a', model: 'b', manufacturer: 'c' });
});

test('names the parent file when the fault is there', () => {
  expect(() => readXml(extending('', 'b'), { 'b.xml': extending('', 'a') })).toThrow(
    /^b.xml:1: .*extends itself; remove/,
  );
});

test.each([
  [
    extending('<Modle value="x"/>'),
    'a.xml:2: unknown element <Modle> in <DeviceProfile> is ignored; did you mean Model?',
  ],
  [extending('<Usb vendor="1"/>'), 'a.xml:2: unknown attribute "vendor" in <Usb> is ignored; did you mean vendorId?'],
  [extending('<Formats mode="add">MP3</Formats>'), 'a.xml:2: the text "MP3" in <Formats> is ignored'],
  ['<DeviceProfile/>', 'a.xml:1: this device offers no operation; add extends="generic", or list <Operations>'],
])('warns about %j', (text, warning) => expect(readXml(text).warnings).toEqual([warning]));

test.each([
  ['', /^a.xml: this file is empty/],
  ['<Device/>', /^a.xml:1: .*the root element must be <DeviceProfile/],
  ['<DeviceProfile version="2"/>', /^a.xml:1: .*; upgrade MtpSim/],
  ['<!DOCTYPE a [\n<!ENTITY b "c">]><a/>', /^a.xml:2: entity declarations are not read; write/],
  [extending('', 'generik'), /^a.xml:1: .*; did you mean generic\?/],
  [extending('<Model value="x">'), /^a.xml:3: this is not well-formed XML: .*Model.*line 2/],
  [extending('<Model value=x/>'), /^a.xml:2: .*the attribute value needs a value in straight quotes/],
  [extending('<Model value=“x”/>'), /^a.xml:2: .*the attribute value needs a value in straight quotes/],
  [extending('<Model value/>'), /^a.xml:2: .*the attribute value needs a value/],
  [extending('<Model value="x"\n<Usb/>'), /^a.xml:3: .*"<Usb" is not a name; the tag before it lacks its >/],
  [extending('<Model>x</Model\n<Usb/>'), /^a.xml:2: .*<\/Model lacks its >/],
  [extending('<Model>\nR&D</Model>'), /^a.xml:3: .*write & as &amp;/],
  [extending('<Model>a < b</Model>'), /^a.xml:2: .*write < as &lt;/],
  [extending('<!Model value="x"/>'), /^a.xml:2: .*is no comment; write it like <!--/],
  [extending('<?Model value="x"/>'), /^a.xml:2: .*must end in \?>/],
  [extending('<!-- <Model/>'), /<DeviceProfile> on line 1 is never closed/],
  ['<DeviceProfile extends="gen', /^a.xml:1: .*<DeviceProfile> on line 1 is never closed/],
  ['<DeviceProfile/>\n</Usb>', /^a.xml:2: .*<\/Usb> closes nothing/],
  ['```xml\n<DeviceProfile/>', /^a.xml:1: .*"```xml" stands outside the root element/],
  ['<DeviceProfile/>\n<Usb/>', /^a.xml:2: <Usb> stands outside <DeviceProfile>; move it inside/],
  [extending('<Model value="&nbsp;"/>'), /^a.xml:2: .*not an XML reference; type the character/],
  [extending('<Model/>\n<Model/>'), /^a.xml:3: .*line 2; keep one/],
  [extending('<Model value="a" Value="b"/>'), /^a.xml:2: <Model> has value twice; keep one/],
  [extending(`<Model value="${'x'.repeat(255)}"/>`), /^a.xml:2: .*does not fit an MTP string; use up to 254/],
  [extending('<Operations>\nGetObject\n<!--\n-->\nGetObjec\n</Operations>'), /^a.xml:6: .*; did you mean GetObject\?/],
  [extending('<Events mode="ad"/>'), /^a.xml:2: .*; did you mean add\?/],
  [extending('<Usb vendorId="12345"/>'), /^a.xml:2: .*too large; the most is 0xFFFF/],
  [extending('<DeviceProperty/>'), /^a.xml:2: .*lacks its code; add code=/],
  [extending('<DeviceProperty code="D001"/>'), /^a.xml:2: .*needs a type; add type=/],
  [extending('<DeviceProperty code="5001" value="256"/>'), /^a.xml:2: .*out of range; use 0 to 255/],
  [extending('<PropertySet name="a" properties="objct"/>'), /^a.xml:2: .*; did you mean object\?/],
])('refuses %j with its place, cause and remedy', (text, message) => expect(() => readXml(text)).toThrow(message));
