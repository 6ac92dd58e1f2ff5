import { expect, test } from 'vitest';
import { ALL, DeviceProperty, Format, Operation } from '../../src/index.ts';
import { bytes, open } from '../support/devices.ts';
import { answer, dataOf, expectAnswers, fakeClock, heard, MISSING, str, u32 } from './support.ts';

const { Volume, BatteryLevel, DateTime, DeviceFriendlyName } = DeviceProperty;
const { PlaybackObject, PlaybackContainerIndex, PlaybackPosition } = DeviceProperty;
const BACK = 0xffff_ffff;
const files = { '1.mp3': '1', '2.txt': '2', '3.mp3': '3', '4.mp3': '4' };

test('descriptions and values have the bytes of §5.1.2.1', async () => {
  const { initiator } = await open();
  await initiator.request(Operation.SetDevicePropValue, [Volume], { data: bytes('07000000') });
  expect(await dataOf(initiator, Operation.GetDevicePropValue, Volume)).toEqual(bytes('07000000'));
  for (const hex of [
    '0150 0200 00 64 64 01 00 64 01',
    '03d4 0600 01 32000000 07000000 01 00000000 64000000 01000000',
    '10d4 0500 01 00000000 00000000 02 0200 00000000 e8030000',
    `02d4 ffff 01 ${str('MtpSim')} ${str('MtpSim')} 00`,
  ]) {
    expect(await dataOf(initiator, Operation.GetDevicePropDesc, bytes(hex).readUInt16LE())).toEqual(bytes(hex));
  }
});

test('a value that is refused gets the response of §D.2.22', async () => {
  const { initiator } = await open();
  for (const [code, hex, response] of [
    [BatteryLevel, '01', 'AccessDenied'],
    [DeviceProperty.FNumber, '0100', 'DevicePropNotSupported'],
    [Volume, '01', 'InvalidDevicePropFormat'],
    [DeviceFriendlyName, '05 4100', 'InvalidDevicePropFormat'],
    [Volume, '65000000', 'InvalidDevicePropValue'],
    [DeviceProperty.ImageSize, str('1x1'), 'InvalidDevicePropValue'],
    [DateTime, str('today'), 'InvalidDevicePropValue'],
    [PlaybackObject, u32(MISSING), 'InvalidDevicePropValue'],
    [PlaybackContainerIndex, '01000000', 'InvalidDevicePropValue'],
  ] as const) {
    expect(await answer(initiator, Operation.SetDevicePropValue, [code], bytes(hex)), hex).toBe(response);
  }
  for (const code of [Operation.GetDevicePropDesc, Operation.GetDevicePropValue, Operation.ResetDevicePropValue])
    expect(await answer(initiator, code, [DeviceProperty.FNumber])).toBe('DevicePropNotSupported');
  expect(await initiator.deviceProperty(Volume)).toBe(50);
});

test('a reset restores one default, or all but the clock', async () => {
  const { initiator } = await open({ clock: fakeClock() });
  const values = () =>
    Promise.all([Volume, DeviceFriendlyName, DateTime].map((code) => initiator.deviceProperty(code)));
  await initiator.setDeviceProperty(Volume, 7);
  await initiator.setDeviceProperty(DeviceFriendlyName, 'Mine');
  await initiator.setDeviceProperty(DateTime, '20010203T040506');
  await expectAnswers(initiator, Operation.ResetDevicePropValue, [
    [[BatteryLevel], 'AccessDenied'],
    [[Volume], 'OK'],
  ]);
  expect(await values()).toEqual([50, 'Mine', '20010203T040506']);
  await initiator.request(Operation.ResetDevicePropValue, [ALL]);
  expect(await values()).toEqual([50, 'MtpSim', '20010203T040506']);
  await initiator.request(Operation.ResetDevicePropValue, [DateTime]);
  expect(await initiator.deviceProperty(DateTime)).toBe('20300615T102030');
});

test('the clock runs on from the time that it was set to', async () => {
  let now = 0;
  const { initiator } = await open({ clock: { ...fakeClock(), now: () => now } });
  await initiator.setDeviceProperty(DateTime, '20010203T040506');
  now += 61_000;
  expect(await initiator.deviceProperty(DateTime)).toBe('20010203T040607');
});

test('a change of functional mode shows in DeviceInfo, and everyone is told', async () => {
  const { initiator, device } = await open();
  await initiator.setDeviceProperty(DeviceProperty.FunctionalMode, 1);
  expect((await initiator.deviceInfo()).functionalMode).toBe(1);
  expect(await heard(initiator, await device.connect())).toEqual([['DeviceInfoChanged']]);
});

test('Skip goes round all that can be played, either way and by any distance', async () => {
  const { initiator } = await open({ files });
  const played = [];
  for (const steps of [1, 1, BACK, BACK, 2]) {
    await initiator.request(Operation.Skip, [steps]);
    played.push((await initiator.objectInfo(Number(await initiator.deviceProperty(PlaybackObject)))).filename);
  }
  expect(played).toEqual(['1.mp3', '3.mp3', '1.mp3', '4.mp3', '3.mp3']);
});

test('Skip within a playlist moves the index and rewinds, and tells even the initiator that asked', async () => {
  const { initiator, device } = await open({ files });
  const list = await initiator.sendObjectInfo({ filename: 'list', objectFormat: Format.AbstractAudioVideoPlaylist });
  await initiator.setReferences(list, [await initiator.find('4.mp3'), await initiator.find('1.mp3')]);
  await initiator.setDeviceProperty(PlaybackObject, list);
  await initiator.setDeviceProperty(PlaybackPosition, 5000);
  await initiator.request(Operation.Skip, [1]);
  const state = () =>
    Promise.all(
      [PlaybackObject, PlaybackContainerIndex, PlaybackPosition].map((code) => initiator.deviceProperty(code)),
    );
  expect(await state()).toEqual([list, 1, 0]);
  expect(await heard(initiator, await device.connect())).toEqual([
    ['DevicePropChanged', PlaybackContainerIndex],
    ['DevicePropChanged', PlaybackPosition],
  ]);
  await initiator.delete(list);
  expect(await state()).toEqual([0, 0, 0]);
});

test('Skip needs a distance, and something to play', async () => {
  const { initiator } = await open();
  await expectAnswers(initiator, Operation.Skip, [
    [[0], 'InvalidParameter'],
    [[1], 'AccessDenied'],
  ]);
});
