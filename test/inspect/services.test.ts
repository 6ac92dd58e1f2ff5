import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Operation, ServiceInfo } from '../../src/index.ts';
import { loadProfile } from '../../src/profile/load-profile.ts';
import { guidNumber } from '../../src/protocol/guid.ts';
import { u32 } from '../conformance/support.ts';
import { serviceOn } from '../services/support.ts';
import { start } from '../support/devices.ts';
import { inspected, saved } from './support.ts';

const SMALL = fileURLToPath(new URL('../services/small.xml', import.meta.url));
const GUID = '11111111-2222-3333-4444-555555555555';
const phoneWith = (xml: string) => saved(`<DeviceProfile extends="windows7-phone">${xml}</DeviceProfile>`);
const servicesOf = (name: string) => loadProfile({ name, folder: '.' }, expect.fail).services;

test('the twin declares the same services', async () => {
  const { file } = await inspected({ profile: SMALL }, { keepPersonal: true });
  expect(servicesOf(file)).toEqual(servicesOf(SMALL));
});

test('handles, anchors, sums and hints are left to the twin, which can sync', async () => {
  const { file, xml } = await inspected({ profile: 'windows7-phone', files: { 'Music/a.mp3': 'a' } });
  expect(xml).not.toMatch(/<Data|<Value property/);
  const original = phoneWith(
    '<Services mode="add"><Service name="Status"><Value property="NetworkName" value="Example"/></Service></Services>',
  );
  expect(servicesOf(file)).toEqual(servicesOf(original));

  const initiator = await (await start({ profile: file })).device.connect();
  const contacts = await serviceOn(initiator, 'Contacts');
  const anchor = await contacts.get('AnchorCurrentAnchor');
  const handle = await contacts.create('AbstractContact', { GivenName: 'Ann' });
  expect(await contacts.changesSince(anchor)).toMatchObject({ state: 0, items: [{ handle, state: 2 }] });
});

test("an inherited property keeps each service's own value", async () => {
  const vCard = 'bb820000-ae6c-4804-98ba-c57b46965fe7';
  const profile = phoneWith(`<Services mode="add"><Service name="Contacts">
    <Value property="SyncFormat" value="${vCard}"/><Value property="FilterType">1</Value></Service></Services>`);
  const initiator = await (await start({ profile: (await inspected({ profile })).file })).device.connect();
  const [contacts, calendar] = [await serviceOn(initiator, 'Contacts'), await serviceOn(initiator, 'Calendar')];
  expect([
    await contacts.get('SyncFormat'),
    await contacts.get('FilterType'),
    await calendar.get('FilterType'),
  ]).toEqual([guidNumber(vCard), 1, 0]);
});

test.each([
  ['FunctionalID', `<DeviceProperty code="FunctionalID" value="${GUID}"/>`],
  ...[
    ['a ReplicaID', `<Service name="Notes"><Value property="FullEnumReplicaID" value="${GUID}"/></Service>`],
    [
      'the last partner',
      `<Service name="Contacts"><Value property="AnchorLastSyncProxyID" value="${GUID}"/></Service>`,
    ],
    ['the network', '<Service name="Status"><Value property="NetworkName" value="Net 55555555"/></Service>'],
    ['a persistent ID', `<Service name="Hints" persistentId="${GUID}"/>`],
  ].map(([what, xml]) => [what!, `<Services mode="add">${xml}</Services>`]),
])('%s is replaced unless it is asked for', async (_, xml) => {
  const profile = phoneWith(xml!);
  expect((await inspected({ profile })).xml).not.toContain('55555555');
  expect((await inspected({ profile }, { keepPersonal: true })).xml).toContain('55555555');
});

test.each(['GetServiceIDs', 'GetServiceInfo', 'GetServiceCapabilities', 'GetServicePropDesc', 'GetServicePropList'])(
  'a device that always refuses %s gets a twin that does too',
  async (operation) => {
    const first = await inspected({ profile: SMALL, faults: [`${operation} respond=AccessDenied`] });
    expect(first.notes).toContainEqual(expect.stringMatching(`^${operation} was refused with AccessDenied`));
    expect((await inspected({ profile: first.file })).xml).toBe(first.xml);
  },
);

test('a device with no "all" forms is asked code by code', async () => {
  const faults = ['Capabilities', 'PropDesc', 'PropList'].map((each) => `GetService${each} respond=0x2006 param2=0`);
  const first = await inspected({ profile: SMALL, faults });
  expect(first.profile.services).toEqual((await inspected({ profile: SMALL })).profile.services);
  const second = await inspected({ profile: first.file });
  expect(second.xml).toBe(first.xml);
  expect(second.warnings).toContainEqual(expect.stringContaining('refuses the "all" form of GetServicePropDesc'));
});

test('a twin starts although services share a name, come before what they use, or lie on a store', async () => {
  const profile = saved(`<DeviceProfile extends="windows7-phone"><MetaDataInformation/><Services>
    <Service name="Twice" id="1" guid="${GUID}" uses="056d8b9e-ad7a-44fc-946f-1d63a25cda9a"><Value property="A" value="2"/></Service>
    <Service name="Twice" id="2" guid="${GUID}" storageId="0x70001"/>
    <Service name="AnchorSync" id="3" flags="abstract"><Property code="1" key="${GUID} 2" name="A" type="UINT8"/></Service>
    <Service name="Hints" id="4"><Data>0102</Data></Service>
  </Services><Replies><Reply operation="GetStorageIDs" data="${u32(1)}${u32(0x70001)}"/></Replies></DeviceProfile>`);
  const { file, notes } = await inspected({ profile });
  expect(notes).toContain('A service whose storage ID is not its alone gets another.');
  const { device } = await start({ profile: file });
  expect((await device.services()).map(({ name }) => name)).toEqual(['Twice', 'Twice', 'AnchorSync', 'Hints']);
  expect(await (await serviceOn(await device.connect(), 'Twice')).get('A')).toBe(2);
  expect([...(await (await device.connect()).read(ServiceInfo, Operation.GetServiceInfo, 4)).data]).toEqual([1, 2]);
});

test("another vendor's operation 0x9301 is left alone", async () => {
  const profile = saved('<DeviceProfile extends="camera"><Operations mode="add">0x9301</Operations></DeviceProfile>');
  const { device } = await inspected({ profile });
  expect(device.transactions.map(({ operation }) => operation)).not.toContain('GetServiceIDs');
});
