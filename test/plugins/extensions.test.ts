import { readFileSync } from 'node:fs';
import { imageSize } from 'image-size';
import { describe, expect, test } from 'vitest';
import { CommandError, type DeviceOptions, generatedBytes } from '../../src/index.ts';
import {
  BYTES,
  DataType,
  DeviceProperty,
  Event,
  type Extension,
  Format,
  MtpError,
  Operation,
  operation,
  type PluginDevice,
  param,
  plugin,
  Response,
} from '../../src/plugin.ts';
import { PROJECT } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

async function extended(make: (device: PluginDevice) => Extension, options: DeviceOptions = {}) {
  let undo = () => {};
  const own = plugin('own', (device) => {
    undo = device.addExtension(make(device));
  });
  const started = await start({ plugins: [own], ...options });
  return { ...started, undo: () => undo(), initiator: await started.device.connect() };
}

const hexOf = (bytes: Uint8Array | undefined) => Buffer.from(bytes ?? []).toString('hex');
const MODE = { code: 0xd101, type: DataType.UINT16, value: 1, writable: true };

describe('the example', () => {
  const EXAMPLE = `${PROJECT}examples/vendor-camera.js`;

  test('stands in the manual', () => {
    expect(readFileSync(`${PROJECT}docs/plugins.md`, 'utf8')).toContain(readFileSync(EXAMPLE, 'utf8'));
  });

  test('is a camera whose vendor codes have names everywhere', async () => {
    const { device } = await start({ plugins: [EXAMPLE] });
    const [initiator, other] = [await device.connect(), await device.connect()];
    const records: unknown[] = [];
    device.subscribe((record) => records.push(record));
    const info = await initiator.deviceInfo();
    expect([
      info.operationsSupported.slice(-2),
      info.eventsSupported.at(-1),
      info.devicePropertiesSupported.at(-1),
    ]).toEqual([[0x9203, 0x9207], 0xc10c, 0xd1a2]);
    expect((await initiator.transact(0x9203)).code).toBe(0xa00b);
    await device.wait('GetLiveViewFrame', { response: 'NotInLiveView' });

    await initiator.setDeviceProperty(0xd1a2, 1);
    expect([(await initiator.nextEvent(0xc10c)).params, await device.get('LiveView')]).toEqual([[1], 1]);
    const frame = async (from: typeof initiator) => hexOf((await from.request(0x9203)).data).slice(-2000);
    const [first, second, othersFirst] = [await frame(initiator), await frame(initiator), await frame(other)];
    expect([first === second, first === othersFirst]).toEqual([false, true]);
    expect(imageSize((await initiator.request(0x9203)).data!)).toMatchObject({ type: 'jpg', width: 160, height: 120 });

    await device.fault('GetLiveViewFrame event=LiveViewChanged');
    await device.fault('GetLiveViewFrame respond=NotInLiveView');
    expect((await initiator.transact(0x9203)).code).toBe(0xa00b);
    await device.event('LiveViewChanged', 0);
    await initiator.request(0x9207);
    expect((await device.ls('DCIM/100MTPSM')).map(({ path }) => path)).toEqual(['DCIM/100MTPSM/IMG_0001.JPG']);
    expect(records).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ event: 'LiveViewChanged' }),
        expect.objectContaining({ operation: 'SetDevicePropValue', arguments: { property: 'LiveView' } }),
      ]),
    );
  });
});

test('a declared device property is described byte for byte, checked, saved and reset', async () => {
  const form = { kind: 'enumeration', values: [1, 2, 3] } as const;
  const extension: Extension = {
    deviceProperties: { Mode: { ...MODE, form } },
    checkProperty(code, value) {
      if (code === MODE.code && value === 3) throw new MtpError(Response.DeviceBusy);
    },
  };
  const state = folder();
  const { initiator, device } = await extended(() => extension, { state });
  await initiator.setDeviceProperty(MODE.code, 2);
  await expect(initiator.setDeviceProperty(MODE.code, 3)).rejects.toHaveProperty('code', Response.DeviceBusy);
  await expect(initiator.setDeviceProperty(MODE.code, 4)).rejects.toHaveProperty(
    'code',
    Response.InvalidDevicePropValue,
  );
  // MTP 1.1 §5.1.2.1: code, type, writable, default, current, then an enumeration of three.
  expect(hexOf((await initiator.request(Operation.GetDevicePropDesc, [MODE.code])).data)).toBe(
    '01d1 0400 01 0100 0200 02 0300 0100 0200 0300'.replaceAll(' ', ''),
  );
  await device.stop();
  expect(await (await extended(() => extension, { state })).device.get('Mode')).toBe(2);

  const unsaved = await extended(() => extension);
  await unsaved.device.set('Mode', 2);
  await unsaved.device.reset();
  expect(await unsaved.device.get('Mode')).toBe(1);
});

test('a declared object property belongs to its formats', async () => {
  const Stars = { code: 0xd801, type: DataType.UINT8, value: 0, writable: true, formats: [Format.Text] };
  const { initiator, device } = await extended(() => ({ objectProperties: { Stars } }), {
    files: { 'a.txt': '', 'b.mp3': '' },
  });
  await initiator.setObjectProperty(await initiator.find('a.txt'), Stars.code, 5);
  expect(await device.get('a.txt', 'Stars')).toBe(5);
  const supported = async (format: number) =>
    hexOf((await initiator.request(Operation.GetObjectPropsSupported, [format])).data);
  expect([await supported(Format.Text), await supported(Format.MP3)].map((list) => list.endsWith('01d8'))).toEqual([
    true,
    false,
  ]);
});

test("an operation can send part of an object as a stream, and a full card's response through a command", async () => {
  const { initiator, device, warnings } = await extended(
    (device) => ({
      operations: {
        ReadTail: operation(0x9001, {
          params: { handle: param.handle, offset: param.number },
          sends: BYTES,
          run: ({ handle, offset }) => device.read(handle, { offset }),
        }),
        Shoot: operation(0x9002, { run: async () => void (await device.command('capture')) }),
      },
    }),
    { files: { big: { size: 2_000_000 } } },
  );
  const handle = await initiator.find('big');
  const { data } = await initiator.request(0x9001, [handle, 5]);
  expect(Buffer.compare(data!, generatedBytes('big', 5, 1_999_995))).toBe(0);
  expect((await initiator.transact(0x9001, [handle, 2_000_001])).code).toBe(Response.InvalidParameter);

  await device.store(0, { free: 0 });
  expect((await initiator.transact(0x9002)).code).toBe(Response.StoreFull);
  const error = await device.capture().catch((each) => each);
  expect([error instanceof CommandError, error.response, warnings]).toEqual([true, Response.StoreFull, []]);
});

test('the callbacks come in order, and a session ends its state however it ends', async () => {
  const heard: unknown[] = [];
  const STATE = { create: () => 'made', end: (value: string) => heard.push(`end ${value}`) };
  const { initiator, device } = await extended(() => ({
    operations: { Touch: operation(0x9001, { run: (_, { session }) => void session.state(STATE) }) },
    onPropertyChange: (code, value) => heard.push([code, value]),
    onStoreChange: ({ kind }) => heard.push(kind),
    onResponse: ({ code }, response) => code === 0x9001 && heard.push(response),
    onCloseSession: () => void heard.push('closing'),
    halt: () => heard.push('halt'),
    reset: () => heard.push('reset'),
  }));
  await initiator.request(0x9001);
  await device.add('a', '');
  await device.set('BatteryLevel', 7);
  await initiator.closeSession();
  await initiator.openSession();
  await initiator.request(0x9001);
  await device.fault('Touch respond=DeviceBusy');
  await initiator.transact(0x9001);
  await device.unplug();
  const { OK, DeviceBusy } = Response;
  expect(heard.splice(0)).toEqual([
    ...[OK, 'added', [DeviceProperty.BatteryLevel, 7], 'closing', 'end made'],
    ...[OK, DeviceBusy, 'end made', 'halt'],
  ]);
  await device.reset();
  expect([heard[0], heard.at(-1)]).toEqual(['halt', 'reset']);
});

test('taking an extension back takes all of it', async () => {
  const plain = await (await (await start()).device.connect()).deviceInfo();
  const { initiator, device, undo } = await extended(() => ({
    operations: { Own: operation(0x9001, { run() {} }) },
    events: { Own: 0xc001 },
    deviceProperties: { Mode: MODE },
  }));
  undo();
  await initiator.nextEvent(Event.DeviceInfoChanged);
  expect(await initiator.deviceInfo()).toEqual(plain);
  await expect(device.event('Own')).rejects.toThrow('unknown event');
});

test.each<[Extension, string]>([
  [{ events: { Big: 0x1_0000 } }, 'Big needs a 16-bit code'],
  [{ events: { One: 0xc001, Two: 0xc001 } }, 'Two has the same code as One'],
  [{ deviceProperties: { Mode: { ...MODE, value: 'text' } } }, 'the value of Mode does not have its type'],
  [{ deviceProperties: { Mode: { ...MODE, form: [1, 2] as never } } }, 'the form of Mode is not one for its type'],
  [
    { deviceProperties: { Mode: { ...MODE, form: { kind: 'enumeration', values: [0x1_0000] } } } },
    'the form of Mode is not one for its type',
  ],
  [{ objectProperties: { Mode: { ...MODE, formats: 0x3801 as never } } }, 'the formats of Mode must be an array'],
  [{ onPropertyChanged() {} } as never, 'an extension has no key "onPropertyChanged"; did you mean onPropertyChange?'],
])('a bad declaration stops the start, by name: %j', async (extension, cause) => {
  await expect(extended(() => extension)).rejects.toThrow(`plug-in own failed to start: ${cause}`);
});

test('a callback that fails costs its transaction or a warning, and names its plug-in', async () => {
  const fail = () => {
    throw new Error('oops');
  };
  const { initiator, device, warnings } = await extended(() => ({
    checkProperty: fail,
    onStoreChange: fail,
    halt: fail,
  }));
  await expect(initiator.setDeviceProperty(DeviceProperty.DeviceFriendlyName, 'x')).rejects.toHaveProperty(
    'code',
    Response.GeneralError,
  );
  await initiator.upload('a', 'a');
  await device.stop();
  const message = 'plug-in own failed: oops';
  expect(warnings).toEqual([`${message} (in SetDevicePropValue)`, message, message]);
});

test("a plug-in's change to the profile stays in its own device", async () => {
  const pushing = plugin('own', ({ profile }) => (profile.events as number[]).push(0xc001));
  const events = async (options: DeviceOptions) =>
    (await (await (await start(options)).device.connect()).deviceInfo()).eventsSupported;
  expect(await events({ plugins: [pushing] })).toContain(0xc001);
  expect(await events({})).not.toContain(0xc001);
});
