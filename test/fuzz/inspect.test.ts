/** The other way round: a device whose datasets are damaged, as `mtpsim inspect` meets it. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LinkError, Operation, startDevice } from '../../src/index.ts';
import { inspect } from '../../src/initiator/inspect/inspect.ts';
import { plugin } from '../../src/plugin.ts';
import { parseProfile } from '../../src/profile/load-profile.ts';
import { writeProfile } from '../../src/profile/xml/write-profile.ts';
import { byteDamage, costly, damageBytes } from './support.ts';

const DESCRIBING = [
  Operation.GetDeviceInfo,
  Operation.GetStorageIDs,
  Operation.GetStorageInfo,
  Operation.GetDevicePropDesc,
  Operation.GetObjectPropsSupported,
  Operation.GetObjectPropDesc,
  Operation.GetObjectHandles,
  Operation.GetObjectInfo,
];
const DESCRIBING_SERVICES = [
  Operation.GetServiceIDs,
  Operation.GetServiceInfo,
  Operation.GetServiceCapabilities,
  Operation.GetServicePropDesc,
  Operation.GetServicePropList,
];

test('whatever a device says of itself, inspect gives a profile that can be read, or says why not', async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...DESCRIBING, ...DESCRIBING_SERVICES),
    byteDamage,
    async (code, harm) => {
      const liar = plugin('liar', (device) => {
        device.intercept(async (transaction, next) => {
          const reply = await next();
          const isTarget = transaction.code === code && reply.data instanceof Uint8Array;
          return isTarget ? { ...reply, data: damageBytes(reply.data, harm) } : reply;
        });
      });
      const profile = DESCRIBING.includes(code) ? 'camera' : 'windows7-phone';
      const device = await startDevice({ profile, files: { 'DCIM/a.jpg': 'a' }, plugins: [liar] });
      try {
        const reach = async () => ({ client: await device.connect({ openSession: false }) });
        const result = await inspect(reach, { tree: true }).catch((error) => {
          expect(error).toBeInstanceOf(LinkError);
        });
        const warn = (text: string) => expect(text).toContain('Windows would complain');
        if (result) parseProfile(writeProfile(result.profile, result.notes), 'it.xml', warn);
      } finally {
        await device.stop();
      }
    },
  );
  await fc.assert(property, { ...costly(10), endOnFailure: true });
});
