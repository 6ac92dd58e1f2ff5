// A user's program that uses every member of a device and of an initiator.
import assert from 'node:assert/strict';
import {
  type Address,
  type Check,
  CommandError,
  connect,
  type DecodedRecord,
  type Device,
  DeviceInfo,
  type DeviceOptions,
  DeviceProperty,
  Event,
  type EventRecord,
  type FaultEntry,
  type Finding,
  Format,
  generatedBytes,
  type Initiator,
  InputError,
  LinkError,
  MtpError,
  type ObjectEntry,
  ObjectProperty,
  Operation,
  type Outcome,
  type RequestRecord,
  Response,
  type Status,
  type StoreEntry,
  startDevice,
  type TransactionRecord,
} from 'mtpsim';

const options: DeviceOptions = {
  profile: 'windows7-phone',
  serial: 'released',
  friendlyName: 'Phone',
  stores: [{ files: { 'a.mp3': 'hello', 'big.bin': { size: '1MiB' } } }, { removable: true, description: 'Card' }],
  transport: ['ptpip', 'pipe', 'usbip'],
  announce: false,
  control: true,
  ui: true,
  strict: true,
  seed: 1,
  onWarning: assert.fail,
};
const paths = (entries: readonly ObjectEntry[]) => entries.map(({ path }) => path);

async function addresses(device: Device) {
  assert.equal(device.serial, 'released');
  const address: Address | undefined = device.ptpip;
  const [usb] = await device.webusb().getDevices();
  for (const source of [address, `pipe:${device.pipe}`, usb]) {
    const initiator = await connect(source, { name: 'released' });
    assert.equal((await initiator.deviceInfo()).serialNumber, 'released');
    await initiator.closeSession();
    await initiator.close();
    await initiator.closed;
  }
  assert.equal(device.usbip?.busid, '1-1');
  assert.equal(device.bluetooth, undefined);
  assert.match(device.ui ?? '', /^http:/);
  assert.ok(device.control);
  // `environment` compiles the libusb stand-in, which needs more than Node.
  const environment: () => Promise<Record<string, string>> = device.environment;
  assert.equal(typeof environment, 'function');
}

async function objects(device: Device) {
  const added: ObjectEntry = await device.add('Music/b.mp3', new Uint8Array([1, 2, 3]));
  assert.deepEqual([added.size, added.format, added.folder], [3, 'MP3', false]);
  await device.add('Music/b.mp3', 'other', { replace: true });
  assert.equal((await device.mv(added.handle, 'Music/c.mp3')).path, 'Music/c.mp3');
  assert.deepEqual(paths(await device.ls('Music', { recursive: true })), ['Music/c.mp3']);
  assert.ok((await device.cat('big.bin', { offset: 9, length: 20 })).equals(generatedBytes('big.bin', 9, 20)));
  await device.add('list.pla', '');
  assert.deepEqual(paths(await device.references('list.pla', ['a.mp3', added.handle])), ['a.mp3', 'Music/c.mp3']);
  await device.rm('Music');
  assert.deepEqual(paths(await device.references('list.pla')), ['a.mp3']);

  await device.set('a.mp3', 'Artist', 'Someone');
  assert.equal(await device.get('a.mp3', ObjectProperty.Artist), 'Someone');
  assert.equal((await device.properties('a.mp3')).find(({ property }) => property === 'Artist')?.source, 'set');
  await device.unset('a.mp3', 'Artist');
  assert.equal(await device.get('a.mp3', 'Artist'), '');
  await device.set('BatteryLevel', 50);
  assert.equal(await device.get(DeviceProperty.BatteryLevel), 50);
}

async function storesAndServices(device: Device) {
  const card: StoreEntry = await device.store(1, { capacity: '1GB', free: 1000, description: 'SD' });
  assert.deepEqual([card.capacity, card.free, card.description], [1e9, 1000, 'SD']);
  await device.eject(1);
  assert.equal((await device.store(1)).inserted, false);
  await device.insert();
  assert.equal((await device.store(card.storageId)).inserted, true);
  await device.lock();
  assert.equal((await device.status()).locked, true);
  await device.unlock();
  assert.equal((await device.status()).locked, false);

  assert.equal((await device.service('Status', 'MissedCalls', 3))[0]?.value, 3);
  await device.setServicePresent('Notes', false);
  assert.equal((await device.services()).find(({ name }) => name === 'Notes')?.present, false);
}

async function initiatorMembers(initiator: Initiator) {
  await initiator.openSession(5);
  assert.deepEqual(await initiator.read(DeviceInfo, Operation.GetDeviceInfo), await initiator.deviceInfo());
  const [storageId = 0] = await initiator.storageIds();
  assert.equal((await initiator.storageInfo(storageId)).accessCapability, 0);
  const parentObject = await initiator.createFolder('New', { storageId });
  const song = await initiator.upload('song.mp3', 'sound', { parentObject, objectFormat: Format.MP3 });
  const list = await initiator.sendObjectInfo({ filename: 'l.pla', parentObject, objectFormat: 0xba05 });
  await initiator.request(Operation.SendObject, [], { data: new Uint8Array() });
  assert.deepEqual(new Set(await initiator.handles({ storageId, parent: parentObject })), new Set([song, list]));
  assert.equal(await initiator.find('New/song.mp3', storageId), song);
  assert.equal((await initiator.objectInfo(song)).objectCompressedSize, 5);
  assert.equal(String(await initiator.download(song)), 'sound');
  await initiator.setReferences(list, [song]);
  assert.deepEqual(await initiator.references(list), [song]);

  assert.ok((await initiator.objectPropsSupported(Format.MP3)).includes(ObjectProperty.Name));
  assert.equal((await initiator.objectPropDesc(ObjectProperty.Name, Format.MP3)).type, 0xffff);
  await initiator.setObjectProperty(song, ObjectProperty.Name, 'Title');
  assert.equal(await initiator.objectProperty(song, ObjectProperty.Name), 'Title');
  assert.equal((await initiator.propertyList(song, { property: ObjectProperty.Name }))[0]?.value, 'Title');
  assert.equal((await initiator.devicePropDesc(DeviceProperty.DeviceFriendlyName)).type, 0xffff);
  assert.equal(await initiator.deviceProperty(DeviceProperty.DeviceFriendlyName), 'Phone');
  await initiator.setDeviceProperty(DeviceProperty.DeviceFriendlyName, 'Mine');
  assert.equal(await initiator.deviceProperty(DeviceProperty.DeviceFriendlyName), 'Mine');

  await initiator.delete(song);
  const outcome: Outcome = await initiator.transact(Operation.GetObject, [song]);
  assert.equal(outcome.code, Response.InvalidObjectHandle);
}

async function misbehaviourAndWatching(device: Device, initiator: Initiator) {
  const seen: (DecodedRecord | EventRecord)[] = [];
  const unsubscribe = device.subscribe((record) => seen.push(record));
  const handle = await initiator.find('a.mp3');
  const fault: FaultEntry = await device.fault('GetObject respond=DeviceBusy');
  await assert.rejects(initiator.download(handle), (error) => error instanceof MtpError && error.code === 0x2019);
  const request: RequestRecord = await device.waitForStart('GetObject', { path: 'a.mp3' });
  const record: TransactionRecord = await device.wait(Operation.GetObject, { response: 'DeviceBusy', timeout: '1min' });
  assert.equal(record.sequence, request.sequence);
  assert.equal(device.transactions.at(-1)?.response, 'DeviceBusy');
  assert.equal((await device.faults())[0]?.hits, 1);
  assert.equal((await device.clear(fault.id))[0]?.rule, fault.rule);

  assert.deepEqual(await device.event('DeviceReset', 7), { sessions: 1 });
  assert.deepEqual((await initiator.nextEvent(Event.DeviceReset)).params, [7]);
  assert.ok(initiator.events.every(({ code }) => code !== Event.DeviceReset));
  unsubscribe();
  assert.deepEqual(new Set(seen.map(({ type }) => type)), new Set(['transaction', 'event']));

  assert.equal((await device.quirk('capture-complete-missing')).on, true);
  assert.equal((await device.quirks()).filter(({ on }) => on).length, 1);
  assert.equal((await device.trace('data', true)).data, true);
  assert.equal(await device.command('get BatteryLevel'), 50);
  assert.equal(await device.command('get', { property: 'BatteryLevel' }), 50);
  await assert.rejects(device.command('no-such-command'), InputError);
  await assert.rejects(device.wait('FormatStore', { timeout: 1 }), CommandError);

  await initiator.transact(Operation.GetStorageIDs, [], { transactionId: 9999 });
  const findings: Finding[] = await device.findings();
  assert.ok(findings.some(({ rule }) => rule === 'transaction-id'));
  const checks: Check[] = await device.report();
  assert.ok(checks.some(({ group, status }) => group === 'strict' && status === 'failed'));
}

async function comingAndGoing(device: Device, initiator: Initiator) {
  await device.unplug();
  await assert.rejects(initiator.deviceInfo(), LinkError);
  assert.equal((await device.status()).plugged, false);
  await device.plug();
  await device.restart();
  await device.transport('pipe');
  await device.reset();
  const status: Status = await device.status();
  assert.deepEqual([status.plugged, status.transports], [true, ['pipe']]);
  assert.deepEqual(paths(await device.ls('/')), ['a.mp3', 'big.bin']);
}

const device = await startDevice(options);
await addresses(device);
await objects(device);
await storesAndServices(device);
const initiator = await device.connect({ openSession: false });
await initiatorMembers(initiator);
await misbehaviourAndWatching(device, initiator);
await comingAndGoing(device, initiator);
await device.stop();
await assert.rejects(device.ls(), InputError);

const camera = await startDevice({ profile: 'camera' });
assert.equal((await camera.capture(0)).format, 'ExifJpeg');
await camera.stop();
console.log('done');
