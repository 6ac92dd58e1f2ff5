import { expect, test } from 'vitest';
import { connect, Format, Operation } from '../../../src/index.ts';
import { answer, FIRST } from '../../conformance/support.ts';
import { extending } from '../../profile/read.ts';
import { data, greet, OK, request, response, startData, u32 } from '../../ptpip/wire.ts';
import { bytes } from '../../support/devices.ts';
import { cappedDevice, MIB, slowTest } from './support.ts';

const [BYTES, NUMBERS, RANGED] = [0xd001, 0xd002, 0xd003];
const SERVICE = 0x7001;

const PROFILE = extending(
  `<Operations mode="add">SetObjectReferences GetObjectReferences SetObjectPropList</Operations>
  <DeviceProperty code="D001" type="AUINT8"/>
  <DeviceProperty code="D002" type="AUINT128"/>
  <DeviceProperty code="D003" type="AUINT8"><Range min="1" max="2" step="1"/></DeviceProperty>
  <Formats mode="add"><Format code="Text"><ObjectProperty code="Name"/><ObjectProperty code="D900" type="AUINT8"/></Format></Formats>
  <Services mode="add"><Service name="Mine" id="0x7001" guid="00000001-0000-0000-0000-000000000000">
    <Property code="0xD901" key="00000001-0000-0000-0000-000000000000 2" name="Bytes" type="AUINT8" writable="1"/>
  </Service></Services>`,
  'windows7-phone',
);

/** A count, and that many copies of the element. */
function array(count: number, element: string | Buffer) {
  const unit = typeof element === 'string' ? bytes(element) : element;
  return Buffer.concat([bytes(u32(count)), Buffer.alloc(count * unit.length, unit)]);
}

/** As many copies of the element as 32 MiB hold. */
const largest = (element: string) => array(Math.floor((32 * MIB - 4) / bytes(element).length), element);

/** A property list that gives this AUINT8 property a value of 1 MiB, again and again. */
const megabytes = (count: number, owner: number, code: string) =>
  array(count, Buffer.concat([bytes(`${u32(owner)} ${code} 0240`), array(MIB, 'ff')]));

async function session(cwd?: string) {
  const device = await cappedDevice(
    ['--profile', 'a.xml', '--store', 'store'],
    { 'a.xml': PROFILE, 'store/a.txt': 'a' },
    cwd,
  );
  const initiator = await connect(device.ready.ptpip);
  const send = (code: number, params: number[], dataset: Uint8Array) => answer(initiator, code, params, dataset);
  const stop = () => initiator.close().then(device.stop);
  return { ...device, initiator, send, stop, handle: await initiator.find('a.txt') };
}

test('32 MiB of the smallest elements are refused by every operation, with a warning', async () => {
  const { send, stop, output, handle } = await session();
  const properties = largest(`${u32(handle)} 44dc 0000`);
  for (const [code, params, dataset, refusal = 'InvalidDataset'] of [
    [Operation.SetObjectReferences, [handle], largest(u32(handle))],
    [Operation.SetObjectPropList, [], properties],
    [Operation.SendObjectPropList, [FIRST, 0, Format.Text, 0, 0], properties],
    [Operation.UpdateObjectPropList, [handle], properties],
    [Operation.DeleteObjectPropList, [handle], properties],
    [Operation.SetServicePropList, [SERVICE], properties],
    [Operation.DeleteServicePropList, [SERVICE], largest(`${u32(SERVICE)} 01d9`)],
    [Operation.SetDevicePropValue, [NUMBERS], largest('ff'.repeat(16)), 'InvalidDevicePropFormat'],
  ] as const)
    expect(await send(code, [...params], dataset), code.toString(16)).toBe(refusal);
  await stop();
  expect(output.stderr.match(/is refused: a dataset holds up to 1250000 values/g)).toHaveLength(8);
});

test('32 MiB of bytes are refused as a value, and are not saved', async () => {
  const { send, stop, output, handle } = await session();
  const value = largest('ff');
  expect(await send(Operation.SetDevicePropValue, [BYTES], value)).toBe('InvalidDevicePropValue');
  expect(await send(Operation.SetDevicePropValue, [RANGED], value)).toBe('InvalidDevicePropValue');
  expect(await send(Operation.SetObjectPropValue, [handle, 0xd900], value)).toBe('InvalidObjectPropValue');
  expect(await send(Operation.SetDevicePropValue, [BYTES], array(32 * MIB - 3, 'ff'))).toBe('InvalidDevicePropFormat');
  await stop();
  expect(output.stderr).toContain('SetObjectPropValue is refused: one transaction may set up to 8MiB of arrays');
});

slowTest('a property list may have 250,000 entries that fill 32 MiB, and no more', async () => {
  const { send, stop, handle } = await session();
  const name = `${u32(handle)} 44dc ffff 3e ${'ac20'.repeat(61)} 0000`;
  expect(await send(Operation.SetObjectPropList, [], array(250_000, name))).toBe('OK');
  expect(await send(Operation.SetObjectPropList, [], array(250_001, name))).toBe('InvalidDataset');
  const empty = `${u32(handle)} 00d9 0240 00000000`;
  expect(await send(Operation.UpdateObjectPropList, [handle], array(250_000, empty))).toBe('OK');
  await stop();
});

slowTest('every list may set 8 MiB of arrays, and no more', async () => {
  const { send, stop, handle } = await session();
  for (const [code, params, owner, property] of [
    [Operation.SetObjectPropList, [], handle, '00d9'],
    [Operation.UpdateObjectPropList, [handle], handle, '00d9'],
    [Operation.SetServicePropList, [SERVICE], SERVICE, '01d9'],
  ] as const) {
    expect(await send(code, [...params], megabytes(8, owner, property))).toBe('OK');
    expect(await send(code, [...params], megabytes(9, owner, property))).toBe('InvalidObjectPropValue');
  }
  const place = [FIRST, 0, Format.Text, 0, 0];
  expect(await send(Operation.SendObjectPropList, place, megabytes(31, 0, '00d9'))).toBe('InvalidObjectPropValue');
  await stop();
});

for (const [what, limit, set, get, target, element, refusal] of [
  [
    'references',
    250_000,
    Operation.SetObjectReferences,
    Operation.GetObjectReferences,
    undefined,
    undefined,
    'StoreFull',
  ],
  ['bytes', 8 * MIB, Operation.SetDevicePropValue, Operation.GetDevicePropValue, BYTES, 'ff', 'InvalidDevicePropValue'],
  [
    '128-bit numbers',
    MIB / 2,
    Operation.SetDevicePropValue,
    Operation.GetDevicePropValue,
    NUMBERS,
    'ff'.repeat(16),
    'InvalidDevicePropValue',
  ],
] as const) {
  slowTest(`${limit} ${what} are saved and restored, and no more`, async () => {
    const first = await session();
    const value = (count: number) => array(count, element ?? u32(first.handle));
    const params = [target ?? first.handle];
    expect(await first.send(set, params, value(limit))).toBe('OK');
    expect(await first.send(set, params, value(limit + 1))).toBe(refusal);
    await first.stop();
    const second = await session(first.cwd);
    expect(value(limit).equals((await second.initiator.transact(get, params)).data!)).toBe(true);
    await second.stop();
  });
}

slowTest('a dataset may come in three million packets of one byte', async () => {
  const device = await cappedDevice(['--profile', 'a.xml'], { 'a.xml': PROFILE });
  const { commands } = await greet(device.ready.ptpip);
  const count = 3_000_000;
  await commands.send(request(2, '1610', 1, BYTES), startData(1, 4 + count), '10000000 0a000000 01000000', u32(count));
  commands.socket.write(array(count, data(1, 'a')).subarray(4));
  await commands.send('0c000000 0c000000 01000000');
  expect(await commands.next()).toBe(response(OK, 1));
  await device.stop();
});
