import { describe, expect, test } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import type { Initiator } from '../../src/initiator/initiator.ts';
import { DeviceProperty, Event, Format, ObjectProperty, Operation } from '../../src/protocol/codes.ts';
import { bytes } from '../support/devices.ts';
import { found, strictly } from './support.ts';

const refused = (attempt: Promise<unknown>) => expect(attempt).rejects.toMatchObject({ name: 'MtpError' });
const beginUpload = (client: Initiator, size: number) =>
  client.sendObjectInfo({ filename: 'new', objectCompressedSize: size });
const send = (client: Initiator, text: string) =>
  client.transact(Operation.SendObject, [], { data: Buffer.from(text) });
const infoNamed = (name: string) => bytes(`00000000 0030 ${'00'.repeat(46)} ${name} 00 00 00`);

type Case = [name: string, finding: string, (client: Initiator) => Promise<unknown>, DeviceOptions?];

const IN_A_SESSION: Case[] = [
  ['a skipped ID', 'error transaction-id GetStorageIDs', (c) => c.transact(0x1004, [], { transactionId: 5 })],
  ['the ID 0', 'error transaction-id GetDeviceInfo', (c) => c.transact(0x1001, [], { transactionId: 0 })],
  [
    'the ID 0xFFFFFFFF',
    'error transaction-id GetStorageIDs',
    (c) => c.transact(0x1004, [], { transactionId: 2 ** 32 - 1 }),
  ],
  [
    'a repeated ID',
    'error transaction-id GetStorageIDs',
    (c) => c.deviceInfo().then(() => c.transact(0x1004, [], { transactionId: 1 })),
  ],
  [
    'a request after CloseSession',
    'error no-session GetStorageIDs',
    (c) => c.closeSession().then(() => refused(c.storageIds())),
  ],
  ['a second OpenSession', 'advice session-left-open OpenSession', (c) => refused(c.openSession(2))],
  ["a vendor's operation", 'error unadvertised-operation 0x9101', (c) => c.transact(0x9101)],
  [
    'a capture on a player',
    'error unadvertised-operation InitiateCapture',
    (c) => c.transact(0x100e),
    { profile: 'media-player' },
  ],
  ['a parameter too many', 'error unexpected-parameter GetStorageIDs', (c) => c.transact(0x1004, [0, 7])],
  ['data that is not due', 'error data-phase GetStorageIDs', (c) => c.transact(0x1004, [], { data: bytes('00') })],
  ['no data where it is due', 'error data-phase SendObjectInfo', (c) => c.transact(Operation.SendObjectInfo)],
  ['a short dataset', 'error malformed-dataset SendObjectInfo', (c) => c.transact(0x100c, [], { data: bytes('0100') })],
  [
    'a string with no terminator',
    'error malformed-dataset SendObjectInfo',
    (c) => c.transact(0x100c, [], { data: infoNamed('01 6100') }),
  ],
  [
    'a date with dashes',
    'error malformed-dataset SendObjectInfo',
    (c) => refused(c.sendObjectInfo({ filename: 'x', dateModified: '2020-01-01' })),
  ],
  [
    'a value of the wrong type',
    'error malformed-dataset SetDevicePropValue',
    (c) => c.transact(Operation.SetDevicePropValue, [DeviceProperty.DeviceFriendlyName], { data: bytes('0500') }),
  ],
  ['SendObject alone', 'error no-object-info SendObject', (c) => send(c, 'abc')],
  ['SendObject twice', 'error no-object-info SendObject', (c) => c.upload('new', 'abc').then(() => send(c, 'abc'))],
  ['fewer bytes than declared', 'error size-mismatch SendObject', (c) => beginUpload(c, 4).then(() => send(c, 'abc'))],
  ['more bytes than declared', 'error size-mismatch SendObject', (c) => beginUpload(c, 2).then(() => send(c, 'abc'))],
  [
    'a partial write of another length',
    'error size-mismatch SendPartialObject',
    async (c) => {
      const handle = await c.find('b.txt');
      await c.request(Operation.BeginEditObject, [handle]);
      await c.transact(Operation.SendPartialObject, [handle, 0, 0, 9], { data: bytes('00') });
    },
  ],
  [
    'an upload that is never sent',
    'advice abandoned-upload GetStorageIDs',
    (c) => beginUpload(c, 3).then(() => c.storageIds()),
  ],
  [
    'a folder without its storage',
    'error parent-without-storage SendObjectInfo',
    async (c) => c.transact(Operation.SendObjectInfo, [0, await c.find('Folder')], { data: infoNamed('02 6100 0000') }),
  ],
  [
    'a deleted object',
    'error stale-handle GetObjectInfo',
    async (c) => {
      const handle = await c.find('b.txt');
      await c.delete(handle);
      await refused(c.objectInfo(handle));
    },
  ],
  [
    'a handle of the last session, although it works',
    'error unknown-handle GetObject',
    async (c) => {
      const handle = await c.find('b.txt');
      await c.closeSession();
      await c.openSession();
      expect(String(await c.download(handle))).toBe('bye');
    },
  ],
  ['a made-up handle', 'error unknown-handle GetObject', (c) => refused(c.download(4242))],
  [
    'a format that is not listed',
    'advice unadvertised-format SendObjectInfo',
    (c) => c.upload('x', '', { objectFormat: Format.MP3 }),
    { profile: 'camera' },
  ],
  [
    'a device property that is not listed',
    'advice unadvertised-property GetDevicePropDesc',
    (c) => refused(c.devicePropDesc(0xd123)),
  ],
  [
    'an object property that is not listed',
    'advice unadvertised-property GetObjectPropDesc',
    (c) => refused(c.objectPropDesc(ObjectProperty.SampleRate, Format.Association)),
  ],
  [
    'a value outside its form',
    'advice invalid-value SetDevicePropValue',
    (c) => refused(c.setDeviceProperty(DeviceProperty.DateTime, 'noon')),
  ],
];

const OUTSIDE_A_SESSION: Case[] = [
  ['a request that needs one', 'error no-session GetStorageIDs', (c) => refused(c.storageIds())],
  ['an ID other than 0', 'error transaction-id OpenSession', (c) => c.transact(0x1002, [1], { transactionId: 1 })],
  ['the session ID 0', 'error session-id-zero OpenSession', (c) => refused(c.openSession(0))],
];

describe.each([
  ['in a session', IN_A_SESSION, true],
  ['outside a session', OUTSIDE_A_SESSION, false],
])('%s', (_, cases, isOpen) => {
  for (const [name, finding, mistake, options] of cases) {
    test(`${name} is reported as ${finding}, and as nothing else`, async () => {
      const { device, client } = await strictly(options, isOpen);
      await mistake(client);
      expect(await found(device)).toEqual([finding]);
    });
  }
});

describe('there is no finding', () => {
  test('for ordinary work', async () => {
    const { device, client } = await strictly();
    const folder = await client.createFolder('New');
    await client.upload('empty', '', { parentObject: folder });
    const handle = await client.upload('x.txt', 'text', {
      parentObject: folder,
      dateModified: '20200101T000000.5+0100',
    });
    const { params } = await client.request(Operation.CopyObject, [handle, 0x1_0001, 0]);
    await client.download(params[0]!);
    await client.delete(folder);
    await client.download((await client.propertyList(0xffff_ffff, { depth: 0xffff_ffff })).at(-1)!.handle);
    await client.closeSession();
    await client.deviceInfo();
    expect(await device.report()).toEqual([{ group: 'strict', name: 'the initiator made no error', status: 'passed' }]);
  });

  test('for a handle that an event gave, or whose object the device removed', async () => {
    const { device, client } = await strictly();
    await client.handles();
    await device.command('add new.txt size=1');
    const [handle] = (await client.nextEvent(Event.ObjectAdded)).params;
    await client.download(handle!);
    await device.command('rm new.txt');
    await refused(client.download(handle!));
    expect(await found(device)).toEqual([]);
  });

  test.each([
    'SessionNotOpen',
    'OperationNotSupported',
    'NoValidObjectInfo',
    'IncompleteTransfer',
    'InvalidObjectPropFormat',
  ])('for an injected %s and the retry after it', async (response) => {
    const { device, client } = await strictly({ faults: [`SendObject respond=${response} times=1`] });
    await beginUpload(client, 3);
    await send(client, 'abc');
    expect((await send(client, 'abc')).code).toBe(0x2001);
    expect(await found(device)).toEqual([]);
  });

  test('for a session that another initiator ended', async () => {
    const { device, client } = await strictly();
    await (await device.connect()).request(Operation.ResetDevice);
    await refused(client.storageIds());
    await client.transact(Operation.OpenSession, [1], { transactionId: 0 });
    await client.request(Operation.GetStorageIDs, [], { transactionId: 1 });
    expect(await found(device)).toEqual([]);
  });
});
