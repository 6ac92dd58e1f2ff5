import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DeviceProperty, Event, Format, MtpError, Operation, Response, ServiceIds } from '../../src/index.ts';
import { plugin } from '../../src/plugin.ts';
import { answer, everything, FIRST, heard, refusal, textOf, u32 } from '../conformance/support.ts';
import { PROJECT } from '../support/command.ts';
import { bytes, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { serviceOn } from './support.ts';

async function phone<Name extends string>(name: Name, options = {}) {
  const { device, warnings } = await start({ profile: 'windows7-phone', ...options });
  const initiator = await device.connect();
  return { device, warnings, initiator, service: await serviceOn(initiator, name) };
}

const profileWith = (xml: string, others = {}) =>
  join(
    folder({ 'p.xml': `<DeviceProfile version="1" extends="windows7-phone">${xml}</DeviceProfile>`, ...others }),
    'p.xml',
  );

describe('service objects', () => {
  it.each([
    ['Contacts', 'AbstractContact', 'MobilePhone', 'OtherEmail'],
    ['Calendar', 'AbstractActivity', 'Location', 'Body'],
    ['Tasks', 'AbstractTask', 'Subject', 'Body'],
    ['Notes', 'AbstractNote', 'Subject', 'Body'],
  ])('of %s are created, read, updated and deleted', async (name, format, short, long) => {
    const { service, initiator } = await phone(name);
    const handle = await service.create(format, { [short]: 'one', [long]: 'x'.repeat(1000) });
    expect([await service.handles(format), await service.read(handle, long)]).toEqual([[handle], 'x'.repeat(1000)]);
    await service.update(handle, { [short]: 'two' });
    expect([await service.read(handle, short), await service.read(handle, long)]).toEqual(['two', 'x'.repeat(1000)]);
    const { code } = service.describe(service.formatCode(format), long);
    await initiator.request(Operation.DeleteObjectPropList, [handle], {
      data: bytes(u32(1) + u32(0) + u32(code).slice(0, 4)),
    });
    expect(await service.read(handle, long)).toBe('');
    await initiator.delete(handle);
    expect(await service.handles(format)).toEqual([]);
  });

  it('stay out of the lists of all storages, and out of "delete everything"', async () => {
    const { service, initiator } = await phone('Notes', { files: { 'a.txt': '' } });
    const note = await service.create('AbstractNote');
    expect([await initiator.storageIds(), await everything(initiator)]).toEqual([[FIRST], ['a.txt']]);
    await initiator.delete(0xffff_ffff);
    expect(await service.handles('AbstractNote')).toEqual([note]);
    expect((await initiator.storageInfo(service.info.storageId)).storageDescription).toBe('Notes');
  });

  it("must have one of their service's formats, however they arrive", async () => {
    const { service, initiator } = await phone('Notes', { files: { 'a.txt': 'a' } });
    const { storageId } = service.info;
    const text = await initiator.find('a.txt');
    const refusals = [
      await refusal(initiator.upload('b.txt', 'b', { storageId, objectFormat: Format.Text })),
      await refusal(initiator.createFolder('f', { storageId })),
      await answer(initiator, Operation.CopyObject, [text, storageId, 0]),
      await answer(initiator, Operation.MoveObject, [text, storageId, 0]),
    ];
    expect(new Set(refusals)).toEqual(new Set(['InvalidObjectFormatCode']));
    expect(await textOf(initiator, text)).toBe('a');
  });

  it('go to their service when no storage is named', async () => {
    const { service, initiator } = await phone('Tasks');
    const format = service.formatCode('AbstractTask');
    const { params } = await initiator.request(Operation.SendObjectPropList, [0, 0, format], {
      data: service.list(format, {}),
    });
    expect(params[0]).toBe(service.info.storageId);
  });

  it('outlast a restart with their properties, their links, the default ringtone and the anchor', async () => {
    const options = { state: folder() };
    const first = await phone('Contacts', options);
    const tones = await serviceOn(first.initiator, 'Ringtones');
    const tone = await tones.create('MP3File', { ObjectFileName: 'ring.mp3' }, 'ring');
    await tones.set('DefaultRingtone', tone);
    await first.service.set('AnchorLastSyncProxyID', 77n);
    const anchor = await first.service.get('AnchorCurrentAnchor');
    const id = await first.service.idOf(
      await first.service.create('AbstractContact', { Spouse: 'Sam', Ringtone: tone }),
    );
    await first.service.create('BeginSync');
    await first.device.stop();

    const { service, initiator } = await phone('Contacts', options);
    const { state, items } = await service.changesSince(anchor);
    expect([state, items]).toMatchObject([0, [{ persistentId: id, state: 2 }]]);
    expect([await service.read(items[0]!.handle, 'Spouse'), await service.get('AnchorLastSyncProxyID')]).toEqual([
      'Sam',
      77n,
    ]);
    const ringtone = Number(await service.read(items[0]!.handle, 'Ringtone'));
    expect([
      await textOf(initiator, ringtone),
      await (await serviceOn(initiator, 'Ringtones')).get('DefaultRingtone'),
    ]).toEqual(['ring', ringtone]);
    expect(await initiator.handles({ storageId: service.info.storageId })).toHaveLength(2);
  });

  it('leave the state folder alone under --ephemeral, and go at a reset', async () => {
    const state = folder();
    const { service, device, initiator } = await phone('Contacts', { state, ephemeral: true });
    await service.create('AbstractContact');
    await service.set('FilterType', 1);
    const anchor = await service.get('AnchorCurrentAnchor');
    await device.reset();
    expect([await service.handles('AbstractContact'), await service.get('FilterType')]).toEqual([[], 0]);
    expect(await textOf(initiator, Number(await service.get('AnchorKnowledgeObjectID')))).toBe('');
    await service.create('AbstractContact');
    expect([(await service.changesSince(anchor)).state, readdirSync(state)]).toEqual([1, []]);
  });
});

describe('UpdateObjectPropList', () => {
  async function card() {
    const started = await phone('Contacts');
    const handle = await started.service.create('VCard3Contact', { Name: 'old' }, 'first');
    const update = (values: Parameters<typeof started.service.list>[1]) =>
      started.initiator.transact(Operation.UpdateObjectPropList, [handle], {
        data: started.service.list(started.service.formatCode('VCard3Contact'), values),
      });
    const send = (text: string) => answer(started.initiator, Operation.SendObject, [], Buffer.from(text));
    const now = async () => [await started.service.read(handle, 'Name'), await textOf(started.initiator, handle)];
    return { ...started, update, send, now };
  }

  it('changes nothing if one entry is refused, and names it', async () => {
    const { update, now } = await card();
    expect(await update({ Name: 'new', Hidden: 7 })).toMatchObject({
      code: Response.InvalidObjectPropValue,
      params: [1],
    });
    expect(await now()).toEqual(['old', 'first']);
  });

  it('waits for the content of a stated size, through a failed try', async () => {
    const { update, send, now } = await card();
    await update({ Name: 'new', ObjectSize: 3n });
    expect([await send('ab'), await send('abcd'), await send('abc')]).toEqual([
      'IncompleteTransfer',
      'StoreFull',
      'OK',
    ]);
    expect(await now()).toEqual(['new', 'abc']);
  });

  it('is dropped if that content is not the next thing', async () => {
    const { update, send, now } = await card();
    await update({ Name: 'new', ObjectSize: 3n });
    expect([await now(), await send('abc')]).toEqual([['old', 'first'], 'NoValidObjectInfo']);
  });

  it('applies at once with no size, and takes content of the present size', async () => {
    const { update, send, now } = await card();
    await update({ Name: 'new' });
    expect(await now()).toEqual(['new', 'first']);
    await update({});
    expect([await send('fifth'), await now()]).toEqual(['OK', ['new', 'fifth']]);
  });

  it('applies at once at size 0', async () => {
    const { update, now } = await card();
    await update({ ObjectSize: 0n, Name: 'new' });
    expect(await now()).toEqual(['new', '']);
  });
});

describe('a sync', () => {
  it('keeps other sessions from changing that service, until it or its session ends', async () => {
    const { service, device, initiator } = await phone('Contacts');
    const handle = await service.create('AbstractContact');
    const second = await device.connect();
    const [other, notes] = [await serviceOn(second, 'Contacts'), await serviceOn(second, 'Notes')];
    const tries = async () => [
      await refusal(other.update(handle, { Name: 'x' })),
      await refusal(other.set('FilterType', 1)),
      await refusal(other.create('AbstractContact')),
    ];
    await service.call('BeginSync');
    expect([...(await tries()), await refusal(other.call('BeginSync')), await refusal(second.delete(handle))]).toEqual(
      Array(5).fill('DeviceBusy'),
    );
    expect([await refusal(other.read(handle, 'Name')), await refusal(notes.create('AbstractNote'))]).toEqual([
      'OK',
      'OK',
    ]);
    await service.call('EndSync');
    expect(await tries()).toEqual(['OK', 'OK', 'OK']);
    expect(await service.call('EndSync')).toEqual({ response: 'AccessDenied' });
    await service.create('BeginSync');
    await initiator.closeSession();
    expect([await tries(), await other.handles('BeginSync')]).toEqual([['OK', 'OK', 'OK'], []]);
  });

  it('reports the net change of each item, and nothing for one that came and went', async () => {
    const { service, initiator, device } = await phone('Contacts');
    const [kept, moved, gone] = [
      await service.create('AbstractContact'),
      await service.create('VCard3Contact', {}, 'x'),
      await service.create('AbstractContact'),
    ];
    const ids = [await service.idOf(kept), await service.idOf(moved), await service.idOf(gone)];
    const anchor = await service.get('AnchorCurrentAnchor');
    await device.set(`@${kept}`, 'GivenName', 'a');
    await initiator.request(Operation.MoveObject, [moved, FIRST, 0]);
    await service.update(gone, { GivenName: 'b' });
    await initiator.delete(gone);
    await initiator.delete(await service.create('AbstractContact'));
    const fresh = await service.create('AbstractContact');
    await service.update(fresh, { GivenName: 'c' });
    expect((await service.changesSince(anchor)).items).toEqual([
      { persistentId: ids[0], state: 3, handle: kept },
      { persistentId: ids[1], state: 1, handle: 0 },
      { persistentId: ids[2], state: 1, handle: 0 },
      { persistentId: await service.idOf(fresh), state: 2, handle: fresh },
    ]);
  });

  it("calls another service's anchor invalid, and then lists everything", async () => {
    const { service, initiator } = await phone('Contacts');
    const handle = await service.create('AbstractContact');
    for (const anchor of [await (await serviceOn(initiator, 'Calendar')).get('AnchorCurrentAnchor'), Uint8Array.of(1)])
      expect(await service.changesSince(anchor)).toMatchObject({ state: 1, items: [{ state: 2, handle }] });
  });

  it("keeps a stated date and author, and forgets the author at the device's own change", async () => {
    const { service, device } = await phone('Notes');
    const handle = await service.create('AbstractNote');
    await service.update(handle, { DateModified: '20200102T030405', Subject: 'a', LastAuthorProxyID: 9n });
    expect([await service.read(handle, 'DateModified'), await service.read(handle, 'LastAuthorProxyID')]).toEqual([
      '20200102T030405',
      9n,
    ]);
    await device.set(`@${handle}`, 'Subject', 'b');
    expect(await service.read(handle, 'LastAuthorProxyID')).toBe(0n);
    expect(String(await service.read(handle, 'DateModified')) > '2021').toBe(true);
  });

  it('gets empty knowledge back after deleting it', async () => {
    const { service, initiator } = await phone('Notes');
    const first = Number(await service.get('FullEnumKnowledgeObjectID'));
    await service.update(first, {}, 'known');
    await initiator.delete(first);
    expect(await textOf(initiator, Number(await service.get('FullEnumKnowledgeObjectID')))).toBe('');
  });
});

describe('Status', () => {
  it('follows the battery, in percent, and sets it', async () => {
    const profile = profileWith(
      '<DeviceProperty code="BatteryLevel" value="3"><Range min="0" max="4"/></DeviceProperty>',
    );
    const { service, device, initiator } = await phone('Status', { profile });
    expect(await service.get('BatteryLife')).toBe(75);
    await device.set('BatteryLevel', 1);
    expect([await service.get('BatteryLife'), (await initiator.nextEvent(Event.ServicePropChanged)).params]).toEqual([
      25,
      [7, 0x70a],
    ]);
    await device.service('Status', 'BatteryLife', 50);
    expect(await initiator.deviceProperty(DeviceProperty.BatteryLevel)).toBe(2);
  });

  it('adds up the storages that are there', async () => {
    const stores = [{ capacity: 1000 }, { capacity: 500, removable: true }];
    const { service, device, initiator } = await phone('Status', { stores });
    const sums = async () => [await service.get('StorageCapacity'), await service.get('StorageFreeSpace')];
    await initiator.upload('a', 'four');
    expect(await sums()).toEqual([1500n, 1496n]);
    await device.eject();
    expect(await sums()).toEqual([1000n, 996n]);
    const changed = (await heard(initiator, await device.connect())).filter(([name]) => name === 'ServicePropChanged');
    expect(changed.map(([, , code]) => code)).toEqual([0x70d, 0x70c, 0x70d]);
  });

  it('is read-only to an initiator, and explains a bad command', async () => {
    const { service, device } = await phone('Status');
    expect(await refusal(service.set('MissedCalls', 1))).toBe('AccessDenied');
    await expect(device.service('Status', 'SignalStrength', 5)).rejects.toThrow('use 0 to 4');
    await expect(device.service('Status', 'MisedCalls')).rejects.toThrow('did you mean MissedCalls');
    await expect(device.service('Staus')).rejects.toThrow('did you mean Status');
  });
});

it('Hints points at the folders that there are now', async () => {
  const { initiator, device } = await phone('Hints', { files: { 'Music/': '', Pictures: 'a file' } });
  const block = async () => Buffer.from((await serviceOn(initiator, 'Hints')).info.data).toString('hex');
  expect(await block()).toBe(`5ec8d24a2d5ee54588644f229e3c6cf0${u32(await initiator.find('Music'))}`);
  await device.rm('Music');
  expect(await block()).toBe('1ed3d8289c244e45aabc34883168e634ffffffff');
});

it('Device Metadata serves the files that the profile names, and keeps them', async () => {
  const xml = `<MetaDataInformation>
    <CabFileInfo Name="a.devicemetadata-ms" Locale="en-us" Default="1" Guid="{00000002-0000-0000-0000-000000000000}"/>
    <CabFileInfo Name="cabs\\b.devicemetadata-ms" Locale="de-de" Guid="{00000003-0000-0000-0000-000000000000}"/>
  </MetaDataInformation>`;
  const { service, initiator } = await phone('Metadata', {
    profile: profileWith(xml, { 'a.devicemetadata-ms': 'A', 'cabs/b.devicemetadata-ms': 'B' }),
  });
  const seen = [];
  for (const handle of await service.handles('DeviceMetadataCAB')) {
    const values = [];
    for (const name of ['ContentID', 'DefaultCAB', 'LanguageLocale']) values.push(await service.read(handle, name));
    seen.push([await textOf(initiator, handle), ...values, await refusal(initiator.delete(handle))]);
  }
  expect(seen).toEqual([
    ['A', 2n, 1, 'en-us', 'StoreReadOnly'],
    ['B', 3n, 0, 'de-de', 'StoreReadOnly'],
  ]);
});

it('Ringtones takes only a ringtone for its default, and drops one that is deleted', async () => {
  const { service, initiator, device } = await phone('Ringtones', { files: { 'a.mp3': '' } });
  const { handle } = await device.add(
    'Ringtones:tone.mp3',
    readFileSync(join(PROJECT, 'stores/sample/Music/01 Concert A.mp3')),
  );
  expect(await service.read(handle, 'Duration')).toBeGreaterThan(0);
  for (const other of [await initiator.find('a.mp3'), 9999])
    expect(await refusal(service.set('DefaultRingtone', other))).toBe('InvalidObjectPropValue');
  await service.set('DefaultRingtone', handle);
  expect(await service.get('DefaultRingtone')).toBe(handle);
  await device.rm(`@${handle}`);
  expect([(await initiator.nextEvent(Event.ServicePropChanged)).params, await service.get('DefaultRingtone')]).toEqual([
    [5, 0x503],
    0,
  ]);
});

it('a service goes and comes back, with its events', async () => {
  const { service, device, initiator } = await phone('Notes');
  await device.setServicePresent('Notes', false);
  expect(await initiator.read(ServiceIds, Operation.GetServiceIDs)).not.toContain(4);
  expect([
    await answer(initiator, Operation.GetServiceInfo, [4]),
    await refusal(service.handles('AbstractNote')),
  ]).toEqual(['InvalidServiceID', 'StoreNotAvailable']);
  await device.setServicePresent('Notes', true);
  expect(await heard(initiator, await device.connect())).toEqual([
    ['ServiceRemoved', 4],
    ['ServiceAdded', 4],
  ]);
});

describe("a user's own service", () => {
  const XML = `<Services mode="add">
    <Service name="Echo" id="20" guid="11111111-2222-3333-4444-555555555555">
      <Method code="0xB7F0" name="Repeat" guid="11111111-2222-3333-4444-555555555556" namespace="11111111-2222-3333-4444-555555555557">
        <Parameter code="0xD901" key="2" name="Text" type="STR" usage="inout"/>
        <Parameter code="0xD902" key="3" name="Times" type="UINT8"/>
      </Method>
    </Service>
  </Services>`;
  const echo = (handler?: Parameters<Parameters<Parameters<typeof plugin>[1]>[0]['addMethod']>[2]) =>
    phone('Echo', {
      profile: profileWith(XML),
      plugins: handler ? [plugin('echo', (device) => device.addMethod('Echo', 'Repeat', handler))] : [],
    });

  it('has its method implemented by a plug-in', async () => {
    const { service, warnings } = await echo(({ inputs }) => ({
      Text: String(inputs.Text).repeat(Number(inputs.Times)),
    }));
    expect([await service.call('Repeat', { Text: 'ab', Times: 2 }, ['Text']), warnings]).toEqual([
      { response: 'OK', Text: 'abab' },
      [],
    ]);
  });

  it.each([
    [undefined, 'OperationNotSupported', []],
    [() => Promise.reject(new MtpError(Response.AccessDenied)), 'AccessDenied', []],
    [() => Promise.reject(new Error('oops')), 'GeneralError', ['the method Repeat failed: plug-in echo failed: oops']],
    [() => ({ Times: 1 }), 'GeneralError', ['the method Repeat failed: it has no output Times']],
  ])('reports how it failed (%#)', async (handler, response, expected) => {
    const { service, warnings } = await echo(handler);
    expect([await service.call('Repeat'), warnings]).toEqual([{ response }, expected]);
  });

  it('takes an empty SendObject, and is cancelled by DeleteObject', async () => {
    const signals: AbortSignal[] = [];
    const { service, initiator, device } = await echo(
      ({ signal }) => new Promise((end) => signals.push(signal) && signal.addEventListener('abort', () => end())),
    );
    const handle = await service.create('Repeat');
    expect([await answer(initiator, Operation.SendObject, [], new Uint8Array()), signals[0]!.aborted]).toEqual([
      'OK',
      false,
    ]);
    await initiator.delete(handle);
    expect([signals[0]!.aborted, await heard(initiator, await device.connect())]).toEqual([true, []]);
  });
});
