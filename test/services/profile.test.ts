import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { loadProfile, shippedProfileNames } from '../../src/profile/load-profile.ts';
import { extending, readXml } from '../profile/read.ts';
import { mtpsim, PROJECT } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { serviceOn } from './support.ts';

const [A, B] = ['11111111-2222-3333-4444-555555555555', '11111111-2222-3333-4444-666666666666'];
const phone = (body: string) => extending(body, 'windows7-phone');
/** What is inside it starts on line 3. */
const mine = (inside: string, attributes = '') =>
  `<Services mode="add"><Service name="Mine" id="20" guid="${A}" namespace="${A}" ${attributes}>\n${inside}</Service></Services>`;
const property = (code: number, key: number | string) =>
  `<Property code="${code}" key="${key}" name="P" type="UINT8"/>`;
const named = (element: string, code: string, guid = A, rest = '/>') =>
  `<${element} code="${code}" name="N" guid="${guid}"${rest}`;
const format = (code: string, guid: string, ...properties: [code: string, key: number][]) =>
  named('Format', code, guid, '>') +
  `${properties.map(([each, key]) => `<ObjectProperty code="${each}" key="${key}" type="UINT8"/>`).join('')}</Format>`;
const reply = (attributes: string) => `<Replies><Reply ${attributes}/></Replies>`;
/** A ServiceInfo with every field empty. */
const EMPTY_INFO = '00'.repeat(77);

test.each([
  [mine(property(1, 2) + property(2, 2)), `"Mine" has the property key ${A} 2 twice`],
  [mine(property(1, 2) + property(1, 3)), '"Mine" has the property code 0x0001 twice'],
  [mine(named('Format', 'B001') + named('Format', 'B002')), `"Mine" has the format ${A} twice`],
  [mine(named('Method', 'B701') + named('Method', 'B702')), `"Mine" has the method ${A} twice`],
  [mine(named('Format', 'B001') + named('Method', 'B001')), '"Mine" has the format or method code 0xB001 twice'],
  [mine(named('Event', 'C401') + named('Event', 'C402')), `"Mine" has the event ${A} twice`],
  [mine(format('B001', A, ['D901', 2]) + format('B002', B, ['D902', 2])), `the key ${A} 2 to both 0xD901 and 0xD902`],
  [mine(format('B001', A, ['D901', 2], ['D902', 2])), `"Mine" has the key ${A} 2 twice in "N"`],
  [
    mine(property(1, '703d392c-532c-4607-9158-9cea742f3a16 2'), 'uses="AnchorSync"'),
    'redefines the property key 703d392c-532c-4607-9158-9cea742f3a16 2, which it inherits from "AnchorSync"',
  ],
  [
    mine(named('Method', 'B7F0', '63803e07-c713-45d3-8119-3479b31d3592'), 'uses="FullEnumSync"'),
    'redefines the method 63803e07-c713-45d3-8119-3479b31d3592, which it inherits from "FullEnumSync"',
  ],
  [mine('', 'uses="Status"'), '"Mine" uses "Status", which is not abstract'],
  [mine('', `uses="${B}"`), `"Mine" uses ${B}, which is no service of this device`],
  [mine('', 'flags="2"'), '"Mine" has the flags 2, where only 0 and 1 are known'],
  [mine(named('Method', 'B701', A, ' format="B0FF"/>')), 'ties its method "N" to the unknown format 0xB0FF'],
  [reply(`operation="GetServiceInfo" params="6" data="${EMPTY_INFO}00"`), 'a <Reply> holds a bad ServiceInfo'],
  [reply('operation="GetServiceCapabilities" params="1 0" response="2006"'), '"all" form of GetServiceCapabilities'],
  [reply('operation="GetServicePropDesc" response="2006"'), '"all" form of GetServicePropDesc'],
  [reply('operation="GetFormatCapabilities" params="0" response="2006"'), '"all" form of GetFormatCapabilities'],
  ['<Operations mode="remove">DeleteServicePropList</Operations>', 'must list DeleteServicePropList in <Operations>'],
  ['<VendorExtension description="microsoft.com: 1.0;"/>', 'must name "microsoft.com/DeviceServices: 1.0;"'],
  [
    '<Services mode="add"><Service name="Notes" uses=""/></Services>',
    '"Notes" uses neither FullEnumSync nor AnchorSync',
  ],
])('warns of what Windows would log (%#)', (body, fault) => {
  const { warnings } = readXml(phone(body));
  expect(warnings).toContainEqual(expect.stringContaining(fault));
  for (const warning of warnings) expect(warning).toMatch(/^a\.xml: Windows would complain: /);
});

test('has nothing against a sound ServiceInfo, one refused format, or any shipped profile', () => {
  const replies = `<Replies><Reply operation="GetServiceInfo" params="6" data="${EMPTY_INFO}"/>
    <Reply operation="GetFormatCapabilities" params="0x3009" response="2006"/></Replies>`;
  expect(readXml(phone(replies)).warnings).toEqual([]);
  for (const name of shippedProfileNames()) loadProfile({ name, folder: '.' }, expect.fail);
});

test('mtpsim check prints those warnings, and the services', async () => {
  const cwd = folder({ 'a.xml': phone(mine('', 'flags="2"')) });
  const { status, stdout, stderr } = await mtpsim(['check', 'a.xml'], { cwd });
  expect(stderr).toMatch(/^mtpsim: warning: a\.xml: Windows would complain: the service "Mine" has the flags 2.*\n$/);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Services +FullEnumSync .*Mine$/ms)]);
});

const cab = (attributes: string) => `<MetaDataInformation>\n<CabFileInfo ${attributes}/></MetaDataInformation>`;

test.each([
  ['<Services><Service name="Mine" id="1"/></Services>', 'a.xml:2: <Service> lacks its guid'],
  ['<Services><Service name="Status"/></Services>', 'a.xml:2: <Service> lacks its id'],
  [
    `<Services mode="add">\n<Service name="Mine" id="7" guid="${A}"/></Services>`,
    'a.xml:3: <Service> has the same id as "Status"',
  ],
  [
    '<Services><Service name="Hints" id="1"/>\n<Service name="Hints" id="1"/></Services>',
    'a.xml:3: <Service> has the same id',
  ],
  [mine('', 'storageId="0x10010001"'), 'a.xml:2: <Service> has the same storageId as "Contacts"'],
  [mine('', 'persistentId="12"'), 'a.xml:2: <Service> persistentId "12" is not a GUID'],
  [
    mine('', 'uses="AnchorSink"'),
    'a.xml:2: <Service> uses "AnchorSink" names no earlier <Service>; did you mean AnchorSync?',
  ],
  [
    '<Services mode="remove">\nNots</Services>',
    'a.xml:3: <Services> "Nots" names no earlier <Service>; did you mean Notes?',
  ],
  [mine(property(0, 2)), 'a.xml:3: <Property> code "0"'],
  [mine(property(1, 'a b c')), 'a.xml:3: <Property> key "a b c" is not a key'],
  [mine(`${property(1, 2)}<Value property="P" value="256"/>`), 'a.xml:3: <Value> value "256"'],
  [
    mine('<Value property="FilterTyp" value="1"/>', 'uses="AnchorSync"'),
    /a\.xml:3: .*"FilterTyp"; did you mean FilterType/,
  ],
  [
    mine(named('Method', 'B701', A, '><Parameter code="D901" key="2" type="STR" usage="both"/></Method>')),
    'a.xml:3: <Parameter> usage "both"',
  ],
  [mine('<Data>ABC</Data>'), 'a.xml:3: <Data> "ABC" is not a row of bytes'],
  [cab(`Name="gone.cab" Guid="${A}"`), 'a.xml:3: <CabFileInfo> Name "gone.cab" is not a file'],
  [cab(`Name="a.xml/inside" Guid="${A}"`), 'a.xml:3: <CabFileInfo> Name "a.xml/inside" is not a file'],
])('names the file, the line and the cause (%#)', (body, message) => {
  expect(() => readXml(phone(body))).toThrow(message);
});

test('a service that gains a method gains a storage to invoke it on', async () => {
  const xml = phone(`<Services mode="add"><Service name="Status">${named('Method', 'B7F0')}</Service></Services>`);
  const { device } = await start({ profile: join(folder({ 'a.xml': xml }), 'a.xml') });
  expect(await (await serviceOn(await device.connect(), 'Status')).call('N')).toEqual({
    response: 'OperationNotSupported',
  });
});

test("the manual's service and its plug-in work together", async () => {
  const manual = readFileSync(`${PROJECT}docs/services.md`, 'utf8');
  const block = (language: string) => new RegExp(`\`\`\`${language}\r?\n(.+?)\`\`\``, 's').exec(manual)![1]!;
  const api = pathToFileURL(`${PROJECT}dist/plugin.js`);
  const root = folder({ 'a.xml': block('xml'), 'echo.mjs': block('js').replace('mtpsim/plugin', api.href) });
  const { device, warnings } = await start({ profile: join(root, 'a.xml'), plugins: [join(root, 'echo.mjs')] });
  const echo = await serviceOn(await device.connect(), 'Echo');
  expect([await echo.call('Repeat', { Text: 'ab', Times: 2 }, ['Text']), warnings]).toEqual([
    { response: 'OK', Text: 'abab' },
    [],
  ]);
});
