import jpeg from 'jpeg-js';
import { expect, test } from 'vitest';
import { DeviceProperty, Event, Format, type Initiator, ObjectProperty, Operation } from '../../src/index.ts';
import { open } from '../support/devices.ts';
import {
  answer,
  dataOf,
  everything,
  expectAnswers,
  FIRST,
  fakeClock,
  heard,
  MISSING,
  namesOf,
  SECOND,
} from './support.ts';

const files = { 'DCIM/100MTPSM/': '' };
const [BURST, TIMELAPSE] = [2, 3];

async function openCamera(mode = 1, store = {}) {
  const clock = fakeClock();
  const opened = await open({ profile: 'camera', clock, stores: [{ files, ...store }] });
  await opened.initiator.setDeviceProperty(DeviceProperty.ImageSize, '320x240');
  await opened.initiator.setDeviceProperty(DeviceProperty.StillCaptureMode, mode);
  return { ...opened, clock };
}

/** The next event must be a new object of this transaction. Returns its handle. */
async function added(initiator: Initiator, transactionId: number) {
  const event = await initiator.nextEvent();
  expect(event).toMatchObject({ code: Event.ObjectAdded, transactionId });
  return event.params[0]!;
}

/** Shows that no other event is on its way. */
async function expectSilence(initiator: Initiator, other: Initiator) {
  await other.setDeviceProperty(DeviceProperty.DeviceFriendlyName, 'marker');
  expect(await initiator.nextEvent()).toMatchObject({ code: Event.DevicePropChanged });
}

test('a capture adds a real JPEG with a thumbnail, as the device properties say, then completes', async () => {
  const { initiator } = await openCamera();
  await initiator.setDeviceProperty(DeviceProperty.Artist, 'Ann');
  const { transactionId } = await initiator.request(Operation.InitiateCapture, [0, 0]);
  const handle = await added(initiator, transactionId);
  expect(await initiator.nextEvent()).toEqual({ code: Event.CaptureComplete, transactionId, params: [transactionId] });

  const [picture, thumbnail] = [await initiator.download(handle), await dataOf(initiator, Operation.GetThumb, handle)];
  expect(jpeg.decode(picture)).toMatchObject({ width: 320, height: 240 });
  expect(jpeg.decode(thumbnail)).toMatchObject({ width: 160, height: 120 });
  expect(await initiator.objectInfo(handle)).toMatchObject({
    filename: 'IMG_0001.JPG',
    objectFormat: Format.ExifJpeg,
    objectCompressedSize: picture.length,
    imagePixWidth: 320,
    imagePixHeight: 240,
    thumbFormat: Format.ExifJpeg,
    thumbCompressedSize: thumbnail.length,
    thumbPixWidth: 160,
    dateModified: '20300615T102030',
  });
  expect(await initiator.objectProperty(handle, ObjectProperty.Artist)).toBe('Ann');
});

test('a capture goes to the storage asked for, and others hear of its objects but not of its end', async () => {
  const { initiator, device } = await open({ stores: [{}, {}] });
  const maker = await device.connect();
  await maker.request(Operation.InitiateCapture, [SECOND, Format.ExifJpeg]);
  await maker.nextEvent(Event.CaptureComplete);
  const handles = await initiator.handles({ storageId: SECOND, parent: 0 });
  expect(await namesOf(initiator, handles)).toEqual(['DCIM', '100MTPSM', 'IMG_0001.JPG']);
  expect(await heard(initiator, maker)).toEqual(handles.map((handle) => ['ObjectAdded', handle]));
});

test('a burst waits for its delay and intervals, and keeps the camera busy meanwhile', async () => {
  const { initiator, clock } = await openCamera(BURST);
  await initiator.setDeviceProperty(DeviceProperty.CaptureDelay, 2000);
  const { transactionId } = await initiator.request(Operation.InitiateCapture);
  for (const code of [Operation.InitiateCapture, Operation.InitiateOpenCapture])
    expect(await answer(initiator, code)).toBe('DeviceBusy');
  const handles = [];
  for (const wait of [2000, 100, 100]) {
    expect(await clock.advance()).toBe(wait);
    handles.push(await added(initiator, transactionId));
  }
  expect((await initiator.nextEvent()).code).toBe(Event.CaptureComplete);
  expect(await namesOf(initiator, handles)).toEqual(['IMG_0001.JPG', 'IMG_0002.JPG', 'IMG_0003.JPG']);
});

test('an open capture goes on until it is terminated, and never sends CaptureComplete', async () => {
  const { initiator, device, clock } = await openCamera();
  const other = await device.connect();
  const { transactionId } = await initiator.request(Operation.InitiateOpenCapture);
  await added(initiator, transactionId);
  expect(await clock.advance()).toBe(1000);
  await added(initiator, transactionId);
  expect(await answer(other, Operation.TerminateOpenCapture, [transactionId])).toBe('InvalidTransactionID');
  await expectAnswers(initiator, Operation.TerminateOpenCapture, [
    [[transactionId - 1], 'InvalidTransactionID'],
    [[transactionId], 'OK'],
    [[transactionId], 'CaptureAlreadyTerminated'],
  ]);
  await expectSilence(initiator, other);
  expect(await initiator.handles({ format: Format.ExifJpeg, parent: 0 })).toHaveLength(2);
});

test.each(['InitiateCapture', 'InitiateOpenCapture'] as const)(
  '%s ends with StoreFull if the picture does not fit',
  async (name) => {
    const { initiator, device } = await openCamera(1, { capacity: 100 });
    const { transactionId } = await initiator.request(Operation[name]);
    expect(await initiator.nextEvent()).toEqual({ code: Event.StoreFull, transactionId, params: [FIRST] });
    await expectSilence(initiator, await device.connect());
    expect(await everything(initiator)).toEqual(['100MTPSM', 'DCIM']);
    expect(await answer(initiator, Operation.TerminateOpenCapture, [transactionId])).toBe(
      name === 'InitiateCapture' ? 'InvalidTransactionID' : 'CaptureAlreadyTerminated',
    );
  },
);

test('a capture that cannot start says why', async () => {
  const { initiator } = await open({ stores: [{}, { capacity: 1, files: { a: 'a' } }] });
  for (const code of [Operation.InitiateCapture, Operation.InitiateOpenCapture]) {
    await expectAnswers(initiator, code, [
      [[MISSING], 'InvalidStorageID'],
      [[SECOND], 'StoreFull'],
      [[0, Format.MP3], 'InvalidObjectFormatCode'],
      [[0, 0x1001], 'InvalidCodeFormat'],
    ]);
  }
});

test('ResetDevice ends a time-lapse, so the camera is free again', async () => {
  const { initiator } = await openCamera(TIMELAPSE);
  await added(initiator, (await initiator.request(Operation.InitiateCapture)).transactionId);
  await initiator.request(Operation.ResetDevice);
  await initiator.openSession();
  expect(await answer(initiator, Operation.InitiateCapture)).toBe('OK');
});

test('a time-lapse outlasts its session, and a later session is not given its transaction ID', async () => {
  const { initiator, device, clock } = await openCamera(TIMELAPSE);
  await initiator.setDeviceProperty(DeviceProperty.TimelapseNumber, 2);
  await added(initiator, (await initiator.request(Operation.InitiateCapture)).transactionId);
  await initiator.closeSession();
  await initiator.openSession();
  await clock.advance();
  await added(initiator, 0xffff_ffff);
  await expectSilence(initiator, await device.connect());
});
