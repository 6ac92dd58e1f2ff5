/** Operations that are cancelled or cut off at random moments, after which the device, the model and the host must agree. */
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect, type Device, type Initiator, LinkError, Operation, Response } from '../../../src/index.ts';
import { costly } from '../../fuzz/support.ts';
import { pluggedIn, start } from '../../support/devices.ts';
import { folder } from '../../support/folders.ts';
import { PATIENTLY } from '../support.ts';
import { expectAgreement } from './agreement.ts';
import { CAPACITY, type Model, modelOfHost, textsOf } from './model.ts';
import { PLAIN_MOVES } from './plain-moves.ts';
import { resolve, stepOf } from './steps.ts';

const step = stepOf(['file', 'file', 'folder', 'folder', 'delete', 'write', 'rename', 'move', 'move', 'copy']);

const ROUTES = {
  ptpip: (device: Device) => connect(device.ptpip),
  usb: async (device: Device) => connect(await pluggedIn(device.webusb())),
};

const interruption = fc.record({
  how: fc.constantFrom('cancel', 'cancel', 'hang up', 'unplug'),
  /** How many changing transactions go through first, and then how many turns of the event loop. */
  skip: fc.constantFrom(0, 0, 1, 1, 2),
  turns: fc.oneof(fc.nat(4), fc.nat(40)),
});
type Interruption = typeof interruption extends fc.Arbitrary<infer Value> ? Value : never;

const CHANGING = /^(Send|Set|Delete|Move|Copy|Begin|End)/;
const isChanging = (code: number) =>
  Object.entries(Operation).some(([name, each]) => each === code && CHANGING.test(name));

async function* slowly(data: Uint8Array) {
  for (let at = 0; at < data.length; at += 4) yield await nextTurn(data.subarray(at, at + 4));
}

/** The same initiator, of whose transactions one is interrupted. `over` settles once that has been done. */
function interrupting(initiator: Initiator, device: Device, { how, skip, turns }: Interruption) {
  const state = { over: Promise.resolve(), isLinkLost: false };
  const transact = Object.getPrototypeOf(initiator).transact.bind(initiator);
  initiator.transact = (code, params, { data } = {}) => {
    if (!isChanging(code) || skip-- !== 0) return transact(code, params, { data });
    const cancelling = new AbortController();
    state.isLinkLost = how !== 'cancel';
    state.over = (async () => {
      for (let turn = 0; turn <= turns; turn++) await nextTurn();
      if (how === 'cancel') cancelling.abort();
      else await (how === 'unplug' ? device.restart() : initiator.close());
    })();
    const slow = data instanceof Uint8Array ? { size: data.length, chunks: slowly(data) } : data;
    return transact(code, params, { data: slow, signal: cancelling.signal });
  };
  return Object.assign(state, { end: () => Reflect.deleteProperty(initiator, 'transact') });
}

test.each(Object.entries(ROUTES))('over %s, an interrupted operation happens whole or not at all', async (_, reach) => {
  let undone = 0;
  const steps = fc.array(fc.tuple(step, fc.option(interruption, { freq: 3 })), { minLength: 30, maxLength: 40 });
  const property = fc.asyncProperty(steps, async (steps) => {
    const root = folder({ '1/a/b': 'b', '1/a/c/d': 'd', '2/b': 'b' });
    const stores = ['1', '2'].map((top) => ({ root: join(root, top), capacity: CAPACITY }));
    const { device, warnings } = await start({ stores, state: folder(), transport: 'ptpip' });
    let [initiator, model, text] = [await reach(device), modelOfHost(root), ''];
    const isOnHost = (each: Model) => isDeepStrictEqual(textsOf(each), textsOf(modelOfHost(root)));
    for (const [each, cut] of steps) {
      const before = structuredClone(model);
      const scene = resolve({ ...each, byHost: false }, { model, root, initiator, text });
      text = scene.text;
      const cutting = cut && interrupting(initiator, device, cut);
      const failure = await PLAIN_MOVES[each.kind](scene).then(
        () => undefined,
        (error) => error,
      );
      await cutting?.over;
      cutting?.end();
      if (failure && !(cut && (failure instanceof LinkError || failure.code === Response.TransactionCancelled)))
        throw failure;
      if (cutting?.isLinkLost) {
        await initiator.close();
        // A USB device cannot tell that a program has gone, until the next one comes.
        if (reach === ROUTES.ptpip)
          await expect.poll(async () => (await device.status()).connections, PATIENTLY).toEqual([]);
        initiator = await reach(device);
      } else if (failure) {
        // An edit and a pending upload end with their session.
        await initiator.closeSession();
        await initiator.openSession();
      }
      if (failure) await expect.poll(() => [model, before].some(isOnHost), PATIENTLY).toBe(true);
      if (failure && !isOnHost(model)) [model, undone] = [before, undone + 1];
      if (cut) await expectAgreement(model, initiator, root);
    }
    await expectAgreement(model, initiator, root);
    expect(warnings.filter((text) => !text.startsWith('CloseSession dropped the open edit'))).toEqual([]);
    await device.stop();
  });
  await fc.assert(property, { ...costly(50), endOnFailure: true });
  expect(undone).toBeGreaterThan(0);
});
