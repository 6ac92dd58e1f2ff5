import { expect, test } from 'vitest';
import { connect, DeviceProperty, Event, generatedBytes, InputError, ObjectProperty } from '../../src/index.ts';
import { FIRST, SECOND } from '../conformance/support.ts';
import { start } from '../support/devices.ts';
import { TWO_STORES, watched } from './support.ts';

const paths = (entries: { path: string }[]) => entries.map(({ path }) => path);

test('ls lists the top of every store, a folder, or a whole tree with each folder before its content', async () => {
  const { device } = await start({ stores: [{ files: { 'a/b/c': '', 'a/d': '', e: '' } }, { files: { f: '' } }] });
  expect(paths(await device.ls())).toEqual(['a', 'e', '1:f']);
  expect(paths(await device.ls('a'))).toEqual(['a/b', 'a/d']);
  expect(paths(await device.ls(undefined, { recursive: true }))).toEqual(['a', 'a/b', 'a/b/c', 'a/d', 'e', '1:f']);
  expect(await device.command('ls offset=1 limit=1')).toEqual([
    {
      handle: 2,
      storageId: FIRST,
      format: 'Undefined',
      size: 0,
      modified: '20240101T120000',
      folder: false,
      path: 'e',
    },
  ]);
});

test.each(['size=1', '@1', '1:a', 'two words', '"'])(
  'a file may be named %s, and ls gives a path to it',
  async (name) => {
    const { device } = await start(TWO_STORES);
    const { path, handle } = await device.add(`/${name}`, name);
    expect(String(await device.cat(path))).toBe(name);
    expect(await device.get(handle, 'ObjectFileName')).toBe(name);
  },
);

test('add takes text, bytes or a size, and cat gives any part', async () => {
  const { device } = await start();
  await device.add('text', 'grüße');
  await device.add('bytes', Uint8Array.of(0, 255));
  await device.add('huge', { size: '5GiB' });
  expect(String(await device.cat('text'))).toBe('grüße');
  expect(await device.cat('bytes')).toEqual(Buffer.of(0, 255));
  expect(await device.cat('bytes', { offset: 9 })).toEqual(Buffer.of());
  expect(await device.cat('huge', { offset: 2 ** 32, length: 9 })).toEqual(
    Buffer.from(generatedBytes('huge', 2 ** 32, 9)),
  );
  await expect(device.cat('huge')).rejects.toThrow('add offset and length');
  await expect(device.add('other', new ArrayBuffer(1) as never)).rejects.toThrow('needs text, bytes or { size }');
});

test('a number is a handle, a code or a store', async () => {
  const { device, initiator } = await watched();
  await device.set(DeviceProperty.Volume, 7);
  await device.set(1, ObjectProperty.Name, 'Title');
  expect([await device.get(DeviceProperty.Volume), await device.get(1, ObjectProperty.Name)]).toEqual([7, 'Title']);
  expect(paths(await device.references(1, [3, '1:c.txt']))).toEqual(['dir/b.txt', '1:c.txt']);
  expect(await device.references(1, [])).toEqual([]);
  expect(await device.mv(1, 2)).toMatchObject({ handle: 1, path: 'dir/a.txt' });
  await device.rm(2);
  expect(paths(await device.ls())).toEqual(['1:c.txt']);
  expect([await device.store(1), await device.capture(SECOND)]).toMatchObject([
    { storageId: SECOND },
    { storageId: SECOND },
  ]);
  await device.event(Event.RequestObjectTransfer, 4);
  expect((await initiator.nextEvent(Event.RequestObjectTransfer)).params).toEqual([4]);
});

test("properties lists the device's, or an object's whatever its name", async () => {
  const { device } = await start({ files: { Volume: 'abc' } });
  expect(await device.properties()).toContainEqual({
    property: 'Volume',
    type: 'UINT32',
    writable: true,
    value: 50,
    form: { kind: 'range', min: 0, max: 100, step: 1 },
  });
  expect(await device.properties('Volume')).toContainEqual(
    expect.objectContaining({ property: 'ObjectSize', value: 3 }),
  );
});

test('status shows the stores and who is connected', async () => {
  const { device } = await watched();
  await device.connect({ openSession: false });
  await device.eject();
  expect(await device.status()).toMatchObject({
    profile: 'generic',
    plugged: true,
    testInterface: false,
    stores: [{ storageId: FIRST, inserted: true, capacity: 100_000 }, { inserted: false }],
    connections: [{ session: 1 }, { session: 1 }, { session: null }],
  });
});

test('transport leaves the old transports, unless the new one cannot start', async () => {
  const taken = (await start({ transport: 'usbip', announce: false })).device;
  const { device } = await start({ transport: 'ptpip', usbipPort: taken.usbip!.port, announce: false });
  const initiator = await connect(device.ptpip);
  await device.transport('ptpip');
  await expect(device.transport('usbip')).rejects.toThrow('the port is in use');
  expect(await initiator.storageIds()).toEqual([FIRST]);
  await taken.stop();
  await device.transport(['usbip']);
  await initiator.closed;
  expect([device.ptpip, device.usbip?.busid]).toEqual([undefined, '1-1']);
});

test('a device that has stopped still tells what happened, and refuses changes', async () => {
  const { device, initiator } = await watched();
  await device.fault('GetStorageIDs respond=DeviceBusy');
  await initiator.storageIds().catch(() => {});
  await device.stop();
  expect(await device.faults()).toMatchObject([{ hits: 1 }]);
  expect(await device.wait('GetStorageIDs')).toMatchObject({ response: 'DeviceBusy' });
  for (const attempt of [() => device.add('new', 'n'), () => device.command('control on')])
    await expect(attempt()).rejects.toEqual(new InputError('this device has been stopped; start another'));
});
