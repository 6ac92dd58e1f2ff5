/** Random operations, host changes, cancels and disconnects, after which the device, a plain model and the host folders must agree. */
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect, type Device, type Initiator, LinkError, Operation, Response } from '../../src/index.ts';
import { costly } from '../fuzz/support.ts';
import { pluggedIn, start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import {
  beginEdit,
  contents,
  FIRST,
  freeSpace,
  handlesByPath,
  idOf,
  move,
  onHost,
  PATIENTLY,
  rename,
  SECOND,
  session,
} from './support.ts';

const CAPACITY = 100_000;
const STORAGES = { 1: FIRST, 2: SECOND };

/** Text by path, or null for a folder. Paths start with the storage, as in `1/a/b`. */
type Model = Map<string, string | null>;

const parentOf = (path: string) => path.slice(0, path.lastIndexOf('/'));
const nameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);
const storageOf = (path: string) => (path.startsWith('1') ? FIRST : SECOND);
const isUnder = (top: string, path: string) => `${path}/`.startsWith(`${top}/`);
const copyOf = (model: Model, from: string, to: string) =>
  [...model]
    .filter(([path]) => isUnder(from, path))
    .map(([path, text]) => [to + path.slice(from.length), text] as const);

function take(model: Model, from: string, to = from) {
  const taken = copyOf(model, from, to);
  for (const path of model.keys()) if (isUnder(from, path)) model.delete(path);
  return taken;
}

const step = fc.record({
  kind: fc.constantFrom(
    'file',
    'file',
    'folder',
    'folder',
    'delete',
    'write',
    'rename',
    'move',
    'move',
    'copy',
    'swap',
  ),
  byHost: fc.boolean(),
  object: fc.nat(999),
  other: fc.nat(999),
  name: fc.constantFrom('a', 'b', 'c', 'd'),
});
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

/** A step that makes no sense in the present tree does nothing. */
async function perform(step: Step, text: string, model: Model, initiator: Initiator, root: string) {
  const { kind, byHost, name } = step;
  const { at, mv, swap } = onHost(root);
  const objects = [...model.keys()].sort();
  const folders = ['1', '2', ...objects.filter((path) => model.get(path) === null)];
  const [object, into] = [objects[step.object % objects.length], folders[step.other % folders.length]!];
  const find = (path: string) => initiator.find(path.slice(1), storageOf(path));
  const put = (entries: ReturnType<typeof take>) => {
    for (const entry of entries) model.set(...entry);
  };

  if (kind === 'file' || kind === 'folder') {
    const path = `${into}/${name}`;
    if (model.has(path)) return;
    model.set(path, kind === 'file' ? text : null);
    if (byHost) return kind === 'file' ? writeFileSync(at(path), text) : mkdirSync(at(path));
    const info = { storageId: storageOf(into), parentObject: await find(into) };
    return kind === 'file' ? initiator.upload(name, text, info) : initiator.createFolder(name, info);
  }
  if (!object) return;
  if (kind === 'delete') {
    take(model, object);
    return byHost ? rmSync(at(object), { recursive: true }) : initiator.delete(await find(object));
  }
  if (kind === 'write') {
    if (model.get(object) === null) return;
    model.set(object, text);
    if (byHost) return writeFileSync(at(object), text);
    await beginEdit(initiator, await find(object), text);
    return initiator.request(Operation.EndEditObject, [await find(object)]);
  }
  if (kind === 'swap') {
    const other = objects[step.other % objects.length]!;
    if (isUnder(object, other) || isUnder(other, object)) return;
    put([...take(model, object, other), ...take(model, other, object)]);
    return swap(object, other);
  }
  const to = kind === 'rename' ? `${parentOf(object)}/${name}` : `${into}/${nameOf(object)}`;
  if (model.has(to) || isUnder(object, to)) return;
  put((kind === 'copy' ? copyOf : take)(model, object, to));
  if (kind === 'copy')
    return initiator.request(Operation.CopyObject, [await find(object), storageOf(to), await find(into)]);
  if (byHost) return mv(object, to);
  return kind === 'rename'
    ? rename(initiator, await find(object), name)
    : move(initiator, await find(object), storageOf(to), await find(into));
}

async function expectAgreement(model: Model, initiator: Initiator, root: string) {
  for (const [top, storageId] of Object.entries(STORAGES)) {
    const entries = copyOf(model, top, '').map(([path, text]) => [path.slice(1), text] as const);
    const shown = entries.map(([path, text]) => (text === null ? [`${path}/`, ''] : [path, text]));
    expect(await contents(initiator, storageId)).toEqual(Object.fromEntries(shown));
    expect(readdirSync(join(root, top), { recursive: true }).sort()).toEqual(entries.map(([path]) => path).sort());
    expect(filesIn(join(root, top))).toEqual(Object.fromEntries(entries.filter(([, text]) => text !== null)));
    expect(await freeSpace(initiator, storageId)).toBe(
      entries.reduce((free, [, text]) => free - (text?.length ?? 0), CAPACITY),
    );
  }
}

async function persistentIds(initiator: Initiator) {
  const ids = new Map();
  for (const storageId of [FIRST, SECOND]) {
    for (const [path, handle] of Object.entries(await handlesByPath(initiator, storageId)))
      ids.set(`${storageId}/${path}`, await idOf(initiator, handle));
  }
  return ids;
}

test('the device, a model and the host agree after any operations and host changes, and after a restart', async () => {
  const bursts = fc.array(fc.array(step, { minLength: 1, maxLength: 8 }), { minLength: 10, maxLength: 15 });
  const property = fc.asyncProperty(bursts, async (bursts) => {
    const root = folder({ '1/': '', '2/': '' });
    const options = {
      stores: ['1', '2'].map((top) => ({ root: join(root, top), capacity: CAPACITY })),
      state: folder(),
    };
    const { device, initiator, warnings } = await session(options);
    const model: Model = new Map();
    // Each text is longer than the last, so that a change shows within one tick of the file system's clock.
    let text = '';
    for (const burst of bursts) {
      for (const each of burst) {
        text += each.name;
        await perform(each, text, model, initiator, root);
      }
      await expectAgreement(model, initiator, root);
    }
    const ids = await persistentIds(initiator);
    expect(new Set(ids.values()).size).toBe(model.size);
    expect(warnings).toEqual([]);
    await device.stop();

    const again = await session(options);
    expect(await persistentIds(again.initiator)).toEqual(ids);
    await again.device.stop();
  });
  await fc.assert(property, { ...costly(10), endOnFailure: true });
});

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

function modelOfHost(root: string): Model {
  const files = filesIn(root);
  const paths = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((path) => path.length > 1);
  return new Map(paths.map((path) => [path, files[path] ?? null]));
}

test.each(Object.entries(ROUTES))('over %s, an interrupted operation happens whole or not at all', async (_, reach) => {
  let undone = 0;
  const steps = fc.array(
    fc.tuple(
      step.filter(({ kind }) => kind !== 'swap'),
      fc.option(interruption, { freq: 3 }),
    ),
    { minLength: 30, maxLength: 40 },
  );
  const property = fc.asyncProperty(steps, async (steps) => {
    const root = folder({ '1/a/b': 'b', '1/a/c/d': 'd', '2/b': 'b' });
    const stores = ['1', '2'].map((top) => ({ root: join(root, top), capacity: CAPACITY }));
    const { device, warnings } = await start({ stores, state: folder(), transport: 'ptpip' });
    let [initiator, model, text] = [await reach(device), modelOfHost(root), ''];
    for (const [each, cut] of steps) {
      text += each.name;
      const before = new Map(model);
      const cutting = cut && interrupting(initiator, device, cut);
      const failure = await perform({ ...each, byHost: false }, text, model, initiator, root).then(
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
        // An edit and an announcement end with their session.
        await initiator.closeSession();
        await initiator.openSession();
      }
      const isSettled = () =>
        [model, ...(failure ? [before] : [])].some((each) => isDeepStrictEqual(each, modelOfHost(root)));
      if (failure) await expect.poll(isSettled, PATIENTLY).toBe(true);
      if (failure && !isDeepStrictEqual(model, modelOfHost(root))) [model, undone] = [before, undone + 1];
      if (cut) await expectAgreement(model, initiator, root);
    }
    await expectAgreement(model, initiator, root);
    expect(warnings.filter((text) => !text.startsWith('CloseSession dropped the open edit'))).toEqual([]);
    await device.stop();
  });
  await fc.assert(property, { ...costly(50), endOnFailure: true });
  expect(undone).toBeGreaterThan(0);
});
