/** Device services with damaged datasets, and with objects and method calls whose properties have odd values. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ALL, encode, type Initiator, ObjectProperty, ObjectPropList, Operation } from '../../src/index.ts';
import { CapabilityList, ServiceIds, ServiceInfo } from '../../src/protocol/service-datasets.ts';
import { u32 } from '../conformance/support.ts';
import { bytes, start } from '../support/devices.ts';
import { byteDamage, damageBytes, edge, expectNoBugs } from './support.ts';

type Request = [code: number, params: number[], data: Uint8Array];

/** What an initiator would send to each service, worked out from what that says of itself. */
async function requestsFor(initiator: Initiator) {
  const requests: Request[] = [];
  for (const id of await initiator.read(ServiceIds, Operation.GetServiceIDs)) {
    const { storageId, properties } = await initiator.read(ServiceInfo, Operation.GetServiceInfo, id);
    const values = await initiator.transact(Operation.GetServicePropList, [id, 0]);
    requests.push([Operation.SetServicePropList, [id], values.data]);
    for (const { code } of properties.slice(0, 1))
      requests.push([Operation.DeleteServicePropList, [id], bytes(u32(1) + u32(id) + u32(code).slice(0, 4))]);
    if (storageId === 0) continue;
    for (const { code: format, properties } of await initiator.read(
      CapabilityList,
      Operation.GetServiceCapabilities,
      id,
      0,
    )) {
      const elements = properties
        .filter(({ code, writable }) => writable && code !== ObjectProperty.ObjectFileName)
        .map(({ code, type, defaultValue }) => ({ handle: 0, code, type, value: defaultValue }));
      for (const some of [[], elements.slice(0, 4), elements.slice(-4)])
        requests.push([Operation.SendObjectPropList, [storageId, 0, format, 0, 0], encode(ObjectPropList, some)]);
    }
  }
  return requests;
}

test('services answer any requests, and can describe all that they hold afterwards', async () => {
  const { device, warnings } = await start({ profile: 'windows7-phone', strict: true });
  device.subscribe(() => {});
  const initiator = await device.connect();
  const requests = await requestsFor(initiator);
  let made = 0;
  const oddParam = fc.option(fc.tuple(fc.nat(4), edge), { freq: 2 });
  const change = fc.constantFrom(Operation.UpdateObjectPropList, Operation.DeleteObjectPropList);
  const cases = [
    fc.noBias(fc.constantFrom(...requests)),
    fc.option(byteDamage, { freq: 2 }),
    oddParam,
    change,
    byteDamage,
  ] as const;
  const property = fc.asyncProperty(...cases, async ([code, params, whole], harm, odd, next, nextHarm) => {
    const given = odd && odd[0] < params.length ? params.with(...odd) : params;
    const outcome = await initiator.transact(code, given, { data: damageBytes(whole, harm ?? []) });
    const handle = code === Operation.SendObjectPropList && outcome.params[2];
    if (handle) {
      made++;
      await initiator.transact(Operation.SendObject, [], { data: Buffer.alloc(0) });
      const { data } = await initiator.transact(Operation.GetObjectPropList, [handle, 0, ALL, 0, 0]);
      for (const each of [data, whole]) await initiator.transact(next, [handle], { data: damageBytes(each, nextHarm) });
      for (const last of [Operation.GetObject, Operation.GetObjectInfo, Operation.DeleteObject])
        await initiator.transact(last, [handle]);
    }
    await initiator.transact(Operation.GetServicePropList, [params[0]!, 0]);
    expectNoBugs(warnings.splice(0));
  });
  await fc.assert(property);
  expect(made).toBeGreaterThan(0);
});
