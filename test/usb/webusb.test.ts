import { expect, test } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import { bytes, pluggedIn, start } from '../support/devices.ts';
import { command, dataHeader, hex, ok, pattern, profileWith, response, SESSION_NOT_OPEN } from './host.ts';

const STATUS = { requestType: 'class', recipient: 'interface', request: 0x67, value: 0, index: 0 } as const;
const standard = (request: number, value: number) =>
  ({ requestType: 'standard', recipient: 'device', request, value, index: 0 }) as const;

/** The name of the error, or `ok`. */
const outcome = (attempt: Promise<unknown>) =>
  attempt.then(
    () => 'ok',
    (error) => error.name,
  );
/** From the whole buffer, as some initiators read it. */
const told = ({ status, data }: USBInTransferResult) => [status, hex(new Uint8Array(data!.buffer))];
const write = (port: USBDevice, container: string) => port.transferOut(1, new Uint8Array(bytes(container)));

async function ask(port: USBDevice, container: string) {
  await write(port, container);
  return told(await port.transferIn(1, 512))[1];
}

async function openSession(port: USBDevice) {
  await port.open();
  await port.claimInterface(0);
  expect(await ask(port, command(0x1002, 0, 1))).toBe(ok(0));
}

async function found(options: DeviceOptions = {}) {
  const { device } = await start(options);
  return { device, usb: device.webusb(), port: await pluggedIn(device.webusb()) };
}

async function inSession(options: DeviceOptions = {}) {
  const all = await found(options);
  await openSession(all.port);
  return { ...all, handle: (await all.device.ls('/'))[0]?.handle ?? 0 };
}

const next = (usb: USB, type: 'connect' | 'disconnect') =>
  new Promise<USBDevice>((resolve) => usb.addEventListener(type, ({ device }) => resolve(device), { once: true }));

test('the attributes are those of the descriptors', async () => {
  const profile = profileWith('<Usb release="1234" speed="full" usbVersion="0110" packetSize="32"/>');
  const { port } = await found({ profile, serial: 'S1' });
  const alternate = {
    alternateSetting: 0,
    interfaceClass: 6,
    interfaceSubclass: 1,
    interfaceProtocol: 1,
    interfaceName: 'MTP',
    endpoints: [
      { endpointNumber: 1, direction: 'in', type: 'bulk', packetSize: 32 },
      { endpointNumber: 1, direction: 'out', type: 'bulk', packetSize: 32 },
      { endpointNumber: 2, direction: 'in', type: 'interrupt', packetSize: 28 },
    ],
  };
  expect([port.usbVersionMajor, port.usbVersionMinor, port.usbVersionSubminor]).toEqual([1, 1, 0]);
  expect([port.deviceVersionMajor, port.deviceVersionMinor, port.deviceVersionSubminor]).toEqual([0x12, 3, 4]);
  expect([port.vendorId, port.productId, port.deviceClass, port.opened]).toEqual([0x1d6b, 0x0100, 0, false]);
  expect([port.manufacturerName, port.productName, port.serialNumber]).toEqual(['MtpSim', 'Generic MTP Device', 'S1']);
  expect(port.configuration).toBe(port.configurations[0]);
  expect(port.configuration).toEqual({
    configurationValue: 1,
    configurationName: null,
    interfaces: [{ interfaceNumber: 0, claimed: false, alternate, alternates: [alternate] }],
  });
});

test.each<[USBDeviceRequestOptions | undefined, string]>([
  [{ filters: [] }, 'ok'],
  [{ filters: [{ vendorId: 1 }, { vendorId: 0x1d6b, productId: 0x0100, serialNumber: 'S1' }] }, 'ok'],
  [{ filters: [{ classCode: 6, subclassCode: 1, protocolCode: 1 }] }, 'ok'],
  [{ filters: [{ classCode: 0 }] }, 'ok'],
  [{ filters: [{ classCode: 6, subclassCode: 0 }] }, 'NotFoundError'],
  [{ filters: [{ vendorId: 0x1d6b, productId: 1 }] }, 'NotFoundError'],
  [{ filters: [{ serialNumber: 'S2' }] }, 'NotFoundError'],
  [{ filters: [], exclusionFilters: [{ vendorId: 0x1d6b }] }, 'NotFoundError'],
  [{ filters: [{ productId: 0x0100 }] }, 'TypeError'],
  [{ filters: [{ subclassCode: 1 }] }, 'TypeError'],
  [{ filters: [], exclusionFilters: [{ classCode: 6, protocolCode: 1 }] }, 'TypeError'],
  [undefined, 'TypeError'],
])('requestDevice(%j) gives %s', async (options, expected) => {
  const { usb } = await found({ serial: 'S1' });
  expect(await outcome(usb.requestDevice(options))).toBe(expected);
});

test('each method fails as the state of the device demands', async () => {
  const { port, device } = await found();
  const attempts = async () => [
    await outcome(port.selectConfiguration(1)),
    await outcome(port.controlTransferIn(standard(0, 0), 2)),
    await outcome(port.controlTransferIn(STATUS, 4)),
    await outcome(port.selectAlternateInterface(0, 0)),
    await outcome(port.clearHalt('in', 1)),
    await outcome(port.transferOut(1, new Uint8Array())),
    await outcome(port.reset()),
  ];
  expect([...(await attempts()), await outcome(port.claimInterface(0))]).toEqual(Array(8).fill('InvalidStateError'));
  await port.open();
  expect(await attempts()).toEqual([
    ...['ok', 'ok', 'InvalidStateError', 'InvalidStateError'],
    ...['NotFoundError', 'NotFoundError', 'ok'],
  ]);
  await port.claimInterface(0);
  expect([port.opened, port.configuration?.interfaces[0]?.claimed]).toEqual([true, true]);
  expect(await attempts()).toEqual(Array(7).fill('ok'));
  await device.unplug();
  expect([...(await attempts()), await outcome(port.open()), await outcome(port.close())]).toEqual(
    Array(9).fill('NotFoundError'),
  );
});

test.each<[string, string, (port: USBDevice) => Promise<unknown>]>([
  ['a missing configuration', 'NotFoundError', (port) => port.selectConfiguration(2)],
  ['a missing interface', 'NotFoundError', (port) => port.claimInterface(1)],
  ['a missing setting', 'NotFoundError', (port) => port.selectAlternateInterface(0, 1)],
  ['a missing endpoint', 'NotFoundError', (port) => port.transferOut(2, new Uint8Array(1))],
  ['an address for an endpoint number', 'IndexSizeError', (port) => port.transferIn(0x81, 512)],
  ['an isochronous transfer', 'InvalidAccessError', (port) => port.isochronousTransferIn(1, [8])],
  ['a transfer above 32 MiB', 'DataError', (port) => port.transferIn(1, 2 ** 25 + 1)],
  ['text for data', 'TypeError', (port) => port.transferOut(1, 'text' as never)],
  ['an unknown direction', 'TypeError', (port) => port.clearHalt('up' as never, 1)],
  [
    'an unknown request type',
    'TypeError',
    (port) => port.controlTransferIn({ ...STATUS, requestType: 'x' as never }, 4),
  ],
])('%s is a %s', async (_, name, attempt) => {
  expect(await outcome(attempt((await inSession()).port))).toBe(name);
});

test('an unconfigured device has no interface until a configuration is selected', async () => {
  const { port } = await found();
  await port.open();
  await port.controlTransferOut(standard(9, 0));
  expect([port.configuration, await outcome(port.claimInterface(0))]).toEqual([null, 'InvalidStateError']);
  await port.selectConfiguration(1);
  await openSession(port);
});

test('stall and babble are statuses, not errors', async () => {
  const { port, handle } = await inSession({ files: { a: pattern(600) }, faults: ['GetObjectInfo stall'] });
  expect(told(await port.controlTransferIn(standard(6, 0x0a00), 4))).toEqual(['stall', '']);
  expect(await port.controlTransferOut(standard(9, 2))).toEqual({ status: 'stall', bytesWritten: 0 });
  expect(await write(port, command(0x1008, 1, handle))).toEqual({ status: 'ok', bytesWritten: 16 });
  expect(told(await port.transferIn(1, 512))).toEqual(['stall', '']);
  expect(told(await port.controlTransferIn(STATUS, 36))).toEqual(['ok', '08001f2081000000']);
  await port.clearHalt('in', 1);
  await write(port, command(0x1009, 2, handle));
  expect(told(await port.transferIn(1, 12))).toEqual(['babble', dataHeader(0x1009, 2, 612)]);
});

test('data is taken from a view as it is at the call', async () => {
  const { port } = await inSession();
  const buffer = new Uint8Array(bytes(`ffff ${command(0x1003, 1)} ffff`));
  const sent = port.transferOut(1, new DataView(buffer.buffer, 2, 12));
  buffer.fill(0);
  expect((await sent).bytesWritten).toBe(12);
  expect(told(await port.transferIn(1, 512))).toEqual(['ok', ok(1)]);
});

test.each<[string, (port: USBDevice) => Promise<void>, number]>([
  ['close', (port) => port.close(), SESSION_NOT_OPEN],
  ['reset', (port) => port.reset(), SESSION_NOT_OPEN],
  ['releaseInterface', (port) => port.releaseInterface(0), 0x2001],
  ['selectAlternateInterface', (port) => port.selectAlternateInterface(0, 0), 0x2001],
])('%s aborts the transfers that wait', async (_, act, closing) => {
  const { port } = await inSession();
  const waiting = [port.transferIn(1, 512), port.transferIn(2, 28)].map(outcome);
  await act(port);
  expect(await Promise.all(waiting)).toEqual(['AbortError', 'AbortError']);
  await port.open();
  await port.claimInterface(0);
  expect(await ask(port, command(0x1003, 1))).toBe(response(closing, 1));
});

test('unplug and plug fire their events, and the device comes back as a new object (pitfall 20)', async () => {
  const { device, usb, port, handle } = await inSession({ files: { a: { size: '64MiB' } } });
  const heard: string[] = [];
  usb.onconnect = usb.ondisconnect = ({ type }) => heard.push(type);
  await ask(port, command(0x1009, 1, handle));
  const [waiting, gone, back] = [outcome(port.transferIn(2, 28)), next(usb, 'disconnect'), next(usb, 'connect')];
  await device.unplug();
  expect(await gone).toBe(port);
  expect([await waiting, port.opened, await usb.getDevices()]).toEqual(['NotFoundError', false, []]);
  expect(await outcome(usb.requestDevice({ filters: [] }))).toBe('NotFoundError');
  await device.plug();
  expect(await back).toBe((await usb.getDevices())[0]);
  expect([await outcome(port.open()), heard]).toEqual(['NotFoundError', ['disconnect', 'connect']]);
  await openSession(await back);
});

test('the disconnect fault takes the device off the bus, and it comes back by itself', async () => {
  const { usb, port } = await inSession({ faults: ['GetStorageIDs disconnect'] });
  const back = next(usb, 'connect');
  expect(await outcome(ask(port, command(0x1004, 1)))).toBe('NotFoundError');
  await openSession(await back);
});

test('a forgotten device is neither listed nor heard of until it is requested again', async () => {
  const { device, usb, port } = await inSession();
  const heard: string[] = [];
  usb.onconnect = usb.ondisconnect = ({ type }) => heard.push(type);
  await port.forget();
  await device.unplug();
  await device.plug();
  expect([port.opened, await usb.getDevices(), heard]).toEqual([false, [], []]);
  const again = await usb.requestDevice({ filters: [] });
  expect((await usb.getDevices())[0]).toBe(again);
});

test('stopping the device disconnects it', async () => {
  const { device, usb, port } = await inSession();
  const [waiting, gone] = [outcome(port.transferIn(1, 512)), next(usb, 'disconnect')];
  await device.stop();
  expect(await gone).toBe(port);
  expect(await waiting).toBe('NotFoundError');
});
