/** Services as the trace, fault rules, commands and strict mode see them. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { type DeviceOptions, Event, Operation } from '../../src/index.ts';
import { plugin } from '../../src/plugin.ts';
import { answer, refusal } from '../conformance/support.ts';
import { found } from '../strict/support.ts';
import { bytes, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { serviceOn } from './support.ts';

async function phone(options: DeviceOptions = {}) {
  const { device } = await start({ profile: 'windows7-phone', files: { ann: 'a file' }, ...options });
  const initiator = await device.connect();
  return { device, initiator, contacts: await serviceOn(initiator, 'Contacts') };
}

test('the trace decodes the ten operations and names the four events', async () => {
  const traceFile = join(folder(), 'trace.jsonl');
  const { device } = await start({ profile: fileURLToPath(new URL('small.xml', import.meta.url)), traceFile });
  const initiator = await device.connect();
  const box = await serviceOn(initiator, 'Box');
  const handle = await box.create('Item');
  await box.set('Level', 6);
  await box.get('Level');
  await box.update(handle, { Mood: 2 });
  await initiator.request(0x9308, [handle], { data: bytes('01000000 00000000 01d8') });
  await initiator.request(0x9309, [2], { data: bytes('01000000 02000000 0102 0000') });
  await initiator.request(0x930a, [0x3001]);
  await box.call('Go');
  for (const words of ['Label x', 'present=0', 'present=1']) await device.command(`service Box ${words}`);
  await initiator.nextEvent(Event.ServiceAdded);
  await device.stop();

  const records = readFileSync(traceFile, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const key = '00112233-4455-6677-8899-aabbccddeeff';
  const level = [{ service: '0x00000002', code: '0x0201', type: 'UINT16', value: 6 }];
  expect(Object.fromEntries(records.map(({ operation, dataset }) => [operation, dataset]))).toMatchObject({
    GetServiceIDs: ['0x10000001', '0x00000002'],
    GetServiceInfo: { name: 'Box', guid: '00112233-4455-6677-8899-aabbccddee02', events: [{ name: 'Ping' }] },
    GetServicePropDesc: [{ code: '0x0201', type: 'UINT16', writable: true, form: { max: 10 } }],
    GetServicePropList: level,
    SetServicePropList: level,
    UpdateObjectPropList: [{ code: '0xD801', type: 'UINT8', value: 2 }],
    DeleteObjectPropList: [{ owner: 0, code: '0xD801' }],
    DeleteServicePropList: [{ owner: 2, code: '0x0201' }],
    GetFormatCapabilities: [{ code: 'Association', properties: [] }],
  });
  expect(
    records.find(({ operation }) => operation === 'GetServiceCapabilities').dataset[1].properties[1],
  ).toMatchObject({ key: `${key} 9`, name: 'Out', usage: 2, position: 2 });
  expect(records.flatMap(({ event }) => event ?? [])).toEqual(
    expect.arrayContaining(['MethodComplete', 'ServicePropChanged', 'ServiceRemoved', 'ServiceAdded']),
  );
});

test("a path selector picks a service's objects by the service's name", async () => {
  const { device, initiator, contacts } = await phone();
  const { handle, path } = await device.add('Contacts:ann', 'x');
  const notes = await serviceOn(initiator, 'Notes');
  expect(path).toBe('Contacts:ann');
  await device.fault('GetObject respond=DeviceBusy path=Contacts:ann');
  expect([
    await refusal(initiator.download(handle)),
    await refusal(initiator.download(await initiator.find('ann'))),
  ]).toEqual(['DeviceBusy', 'OK']);

  await device.fault('* respond=StoreFull path=Contacts:*');
  for (const attempt of [() => contacts.create('AbstractContact'), () => contacts.handles('AbstractContact')])
    expect(await refusal(attempt())).toBe('StoreFull');
  expect(await refusal(notes.create('AbstractNote', {}, 'text'))).toBe('OK');

  await device.clear();
  await device.fault('SendObject respond=StoreFull path=Contacts:ann');
  expect(await refusal(contacts.update(handle, {}, 'new'))).toBe('StoreFull');
});

test.each([
  ['Contacts', 'a.vcf', 'VCard3Contact'],
  ['Calendar', 'a.ics', 'ICalendar'],
  ['Calendar', 'a.vcs', 'VCalendar1'],
  ['Contacts', 'a.txt', 'AbstractContact'],
])('a file added to %s as %s is an object of %s', async (name, file, format) => {
  const { device, initiator } = await phone();
  const { handle } = await device.add(`${name}:${file}`, 'x');
  expect(await (await serviceOn(initiator, name)).handles(format)).toEqual([handle]);
});

test('a service that is taken away comes back with no sync in progress', async () => {
  const { device, contacts } = await phone();
  await contacts.call('BeginSync');
  for (const present of [false, true]) await device.setServicePresent('Contacts', present);
  expect(await contacts.call('EndSync')).toEqual({ response: 'AccessDenied' });
});

test('a service is no card to eject', async () => {
  await expect((await phone()).device.command('eject Contacts')).rejects.toThrow('"Contacts" is a service; use');
});

test('a method cannot be implemented for an abstract service, where nothing would invoke it', async () => {
  const plugins = [plugin('mine', (device) => device.addMethod('AnchorSync', 'BeginSync', () => {}))];
  await expect(phone({ plugins })).rejects.toThrow('"AnchorSync" is abstract');
});

test('strict mode follows the content of UpdateObjectPropList', async () => {
  const { device, initiator, contacts } = await phone({ strict: true });
  const handle = await contacts.create('VCard3Contact', {}, 'old');
  const send = (text: string) => answer(initiator, Operation.SendObject, [], Buffer.from(text));
  const beginUpload = () =>
    initiator.request(Operation.UpdateObjectPropList, [handle], {
      data: contacts.list(contacts.formatCode('VCard3Contact'), { ObjectSize: 2n }),
    });
  await contacts.update(handle, { Name: 'no content follows' });
  await contacts.update(handle, { Name: 'the same size follows' });
  await send('new');
  await contacts.create('BeginSync');
  await send('');
  expect(await found(device)).toEqual([]);

  await beginUpload();
  await send('long');
  await beginUpload();
  await initiator.objectInfo(handle);
  expect(await found(device)).toEqual(['error size-mismatch SendObject', 'advice abandoned-upload GetObjectInfo']);
});
