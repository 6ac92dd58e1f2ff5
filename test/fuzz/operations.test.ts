/** Every operation with odd parameters and damaged datasets, while the trace and strict mode decode them too. */
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  ALL,
  DataType,
  DeviceProperty,
  encode,
  Format,
  ObjectHandles,
  ObjectProperty,
  Operation,
} from '../../src/index.ts';
import { FIRST, propList, SECOND, str } from '../conformance/support.ts';
import { bytes, start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import { objectInfo } from '../usb/host.ts';
import { byteDamage, costly, damageBytes, edge, expectNoBugs } from './support.ts';

const { ObjectFileName, Name, DateModified, ProtectionStatus, RepresentativeSampleData } = ObjectProperty;
const FILE = 2;

/** Requests that succeed as they stand. Handle 1 is a folder. */
const SAMPLES: [code: number, params: number[], data?: Uint8Array][] = [
  [Operation.SendObjectInfo, [FIRST, 1], bytes(objectInfo('new.txt', 3))],
  [Operation.SendObjectPropList, [SECOND, 0, Format.Text, 0, 3], propList([0, ObjectFileName, 'b'], [0, Name, 'B'])],
  [Operation.SetObjectPropList, [], propList([FILE, Name, 'N'], [FILE, DateModified, '20240131T120000'])],
  [Operation.SetObjectPropValue, [FILE, Name], bytes(str('Title'))],
  [Operation.SetObjectPropValue, [FILE, ObjectFileName], bytes(str('a.mp3'))],
  [Operation.SetDevicePropValue, [DeviceProperty.DeviceFriendlyName], bytes(str('Mine'))],
  [Operation.SetObjectReferences, [FILE], encode(ObjectHandles, [1, FILE])],
  [Operation.GetObjectPropList, [FILE, 0, ALL, 0, 0]],
  [Operation.GetPartialObject, [FILE, 1, 2]],
  [Operation.CopyObject, [FILE, SECOND, 0]],
  [Operation.MoveObject, [FILE, FIRST, 1]],
  [Operation.BeginEditObject, [FILE]],
  [Operation.SendPartialObject, [FILE, 0, 0, 3], bytes('616263')],
  [Operation.TruncateObject, [FILE, 2, 0]],
  [Operation.EndEditObject, [FILE]],
];

const param = fc.oneof(
  fc.nat(4),
  edge,
  fc.constantFrom(FIRST, SECOND, Format.Association, Format.MP3, ProtectionStatus, RepresentativeSampleData),
  fc.constantFrom(...Object.values(ObjectProperty), ...Object.values(DeviceProperty)),
);
const sample = fc.constantFrom(...SAMPLES);
const oddElement = fc.tuple(
  fc.constantFrom(0, FILE),
  fc.constantFrom(...Object.values(ObjectProperty)),
  fc.constantFrom([0, DataType.UINT16], [1, DataType.UINT32], [2n, DataType.UINT64], ['x', DataType.STR]),
);

const request = fc.oneof(
  sample,
  fc.tuple(sample, byteDamage).map(([[code, params, data], harm]) => [code, params, data && damageBytes(data, harm)]),
  fc
    .tuple(sample, fc.nat(4), param)
    .map(([[code, params, data], at, value]) => [
      code,
      [0, 1, 2, 3, 4].map((each) => (each === at ? value : (params[each] ?? 0))),
      data,
    ]),
  fc.tuple(fc.constantFrom(SAMPLES[1]!, SAMPLES[2]!), oddElement).map(([[code, params], [handle, property, typed]]) => {
    const first = handle === 0 ? ([0, ObjectFileName, 'c'] as const) : ([FILE, Name, 'c'] as const);
    return [code, params, propList([...first], [handle, property, ...typed])];
  }),
  fc.constant([Operation.SendObject, [], bytes('616263')]),
  fc.tuple(
    fc.constantFrom(...Object.values(Operation)),
    fc.array(param, { maxLength: 3 }),
    fc.option(fc.uint8Array(), { nil: undefined, freq: 2 }),
  ),
) as fc.Arbitrary<(typeof SAMPLES)[number]>;

async function begin(profile: string) {
  const root = folder({ '0/': '', 'a.mp3': 'hello' });
  const started = await start({
    profile,
    stores: [
      { root, id: FIRST, capacity: '1MB' },
      { id: SECOND, capacity: '1MB' },
    ],
    state: folder(),
    strict: true,
    traceFile: join(folder(), 'trace.jsonl'),
  });
  started.device.subscribe(() => {});
  const initiator = await started.device.connect();
  await initiator.handles();
  return { ...started, root, initiator };
}

test('the requests that are damaged below succeed when they are whole', async () => {
  const { initiator } = await begin('generic');
  for (const [code, params, data] of SAMPLES) await initiator.request(code, params, { data });
});

test.each(['generic', 'android-phone', 'camera', 'media-player'])(
  '%s answers any requests, and can describe all that it holds afterwards',
  async (profile) => {
    const property = fc.asyncProperty(fc.array(request, { minLength: 20, maxLength: 40 }), async (requests) => {
      const { device, warnings, initiator, root } = await begin(profile);
      let current = initiator;
      for (const [code, params, data] of requests) {
        if (code === Operation.PowerDown) continue;
        await current.transact(code, params, { data });
        if (code === Operation.CloseSession || code === Operation.ResetDevice) current = await device.connect();
      }
      const reader = await device.connect();
      for (const handle of await reader.handles({ parent: 0 })) {
        await reader.objectInfo(handle);
        await reader.transact(Operation.GetObjectPropList, [handle, 0, ALL, 0, 0]);
      }
      await device.stop();
      expectNoBugs(warnings);
      expect(Object.keys(filesIn(root)).filter((path) => path.endsWith('.part'))).toEqual([]);
    });
    await fc.assert(property, costly(20));
  },
);
