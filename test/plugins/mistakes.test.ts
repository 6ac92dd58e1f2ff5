/** Whatever a plug-in gets wrong carries its name, and leaves the device working. */
import {
  BYTES,
  command,
  type Interceptor,
  MtpError,
  Operation,
  operation,
  type Plugin,
  type PluginDevice,
  plugin,
  Response,
} from 'mtpsim/plugin';
import { expect, test } from 'vitest';
import { CommandError, InputError } from '../../src/index.ts';
import { answer, everything, refusal } from '../conformance/support.ts';
import { open, start } from '../support/devices.ts';

const CODE = 0x9001;
const boom = (): never => {
  throw new Error('boom');
};
async function* failingAfter(...chunks: Uint8Array[]) {
  yield* chunks;
  boom();
}
const intercepting =
  (interceptor: Interceptor, code = CODE) =>
  (device: PluginDevice) =>
    device.intercept((transaction, next) => (transaction.code === code ? interceptor(transaction, next) : next()));
const replying = (reply: unknown) => intercepting(() => reply as never);
const meddling = (meddle: (transaction: Parameters<Interceptor>[0]) => unknown, code = CODE) =>
  intercepting((transaction, next) => {
    meddle(transaction);
    return next();
  }, code);

/** Between two that are blameless. */
function openWith(setup: Plugin['setup']) {
  const bystander = (name: string) => plugin(name, (device) => device.intercept((_, next) => next()));
  return open({ plugins: [bystander('outer'), plugin('culprit', setup), bystander('inner')] });
}

test.each<[string, Plugin['setup'], string]>([
  ['throws', intercepting(boom), 'boom'],
  ['rejects with no Error', intercepting(() => Promise.reject('\u001b[2J')), '\\u001b[2J'],
  ['throws after the operation', intercepting((_, next) => next().then(boom)), 'boom'],
  ['returns nothing', replying(undefined), 'it returned no reply'],
  ['returns a code that is too large', replying({ code: 0x1_0000 }), 'not a 16-bit number'],
  ['returns six parameters', replying({ code: Response.OK, params: [1, 2, 3, 4, 5, 6] }), 'up to 5'],
  ['returns text as data', replying({ code: Response.OK, data: 'text' }), 'data must be bytes'],
  ['has a stream that throws', replying({ code: Response.OK, data: { size: 2, chunks: failingAfter() } }), 'boom'],
  [
    'has a stream that throws half-way',
    replying({ code: Response.OK, data: { size: 2, chunks: failingAfter(Uint8Array.of(1)) } }),
    'boom',
  ],
  [
    'has a stream that is longer than it says',
    replying({ code: Response.OK, data: { size: 0, chunks: failingAfter(Uint8Array.of(1)) } }),
    'longer than its size',
  ],
  ['spoils the parameters', meddling((transaction) => Object.assign(transaction, { params: 5 })), 'up to 5'],
  ['sends a bad event', meddling(({ connection }) => connection.sendEvent(0x4002, [-1])), 'up to 3'],
  ['has a wire filter that throws', meddling((transaction) => transaction.alterWire(boom)), 'boom'],
  [
    'adds such a filter while it watches',
    (device) => device.on('request', ({ code }, transaction) => code === CODE && transaction.alterWire(boom)),
    'boom',
  ],
  ['has an operation that throws', (device) => device.addOperation('Bad', operation(CODE, { run: boom })), 'boom'],
  [
    'has an operation that sends nothing where it should',
    (device) => device.addOperation('Bad', operation(CODE, { sends: BYTES, run: () => 5 as never })),
    'data must be bytes',
  ],
])('a plug-in that %s costs that transaction a GeneralError', async (_, setup, cause) => {
  const { initiator, warnings } = await openWith(setup);
  expect(await answer(initiator, CODE)).toBe('GeneralError');
  expect(warnings).toEqual([expect.stringMatching(/^plug-in culprit failed: .* \(in (0x9001|Bad)\)$/)]);
  expect(warnings[0]).toContain(cause);
  expect(await answer(initiator, Operation.GetStorageIDs)).toBe('OK');
});

test('a stream that throws in an upload leaves no object', async () => {
  const data = { size: 2, chunks: failingAfter(Uint8Array.of(1)) };
  const { initiator, warnings } = await openWith(meddling((each) => Object.assign(each, { data }), 0x100d));
  expect(await refusal(initiator.upload('a', 'xy'))).toBe('GeneralError');
  expect(warnings).toEqual(['plug-in culprit failed: boom (in SendObject)']);
  expect(await everything(initiator)).toEqual([]);
});

test("an MtpError is an answer and no mistake, even from the plug-in's own copy of the package", async () => {
  const foreign = Object.assign(new Error(), { name: 'MtpError', code: Response.StoreFull, params: [3] });
  for (const error of [new MtpError(Response.StoreFull, [3]), foreign]) {
    const { initiator, warnings } = await openWith(intercepting(() => Promise.reject(error)));
    expect(await initiator.transact(CODE)).toMatchObject({ code: Response.StoreFull, params: [3] });
    expect(warnings).toEqual([]);
  }
});

test.each<[string, Plugin['setup']]>([
  ['a listener that throws', (device) => device.on('attach', boom)],
  ['a listener that rejects', (device) => device.on('request', async ({ code }) => code === CODE && boom())],
  ['a later action that throws', meddling((transaction) => transaction.afterwards(boom))],
  ['a later action that rejects', meddling((transaction) => transaction.afterwards(async () => boom()))],
  ['a stop action that throws', (device) => device.onStop(boom)],
])('%s costs a warning alone', async (_, setup) => {
  const { device, initiator, warnings } = await openWith(setup);
  expect(await answer(initiator, CODE)).toBe('OperationNotSupported');
  expect(await answer(initiator, Operation.GetStorageIDs)).toBe('OK');
  await device.stop();
  expect(warnings).toEqual(['plug-in culprit failed: boom']);
});

test('an event passes a filter that throws', async () => {
  const { device, initiator, warnings } = await openWith((device) => device.filterEvents(boom));
  const handle = await (await device.connect()).createFolder('a');
  expect((await initiator.nextEvent()).params).toEqual([handle]);
  expect(warnings[0]).toBe('plug-in culprit failed: boom');
});

test('a command that throws fails with the name of its plug-in', async () => {
  const { device } = await openWith((device) => device.addCommand(command({ name: 'bad', summary: '', run: boom })));
  await expect(device.command('bad')).rejects.toStrictEqual(new CommandError('plug-in culprit failed: boom'));
});

const never = () => new Promise<never>(() => {});

test.each<[string, Plugin['setup']]>([
  ['an interceptor', intercepting(never)],
  ['an operation', (device) => device.addOperation('Stuck', operation(CODE, { run: never }))],
])('%s that never answers does not keep the device from stopping', async (_, setup) => {
  const { device, initiator, warnings } = await openWith(setup);
  const outcome = refusal(initiator.transact(CODE));
  await device.waitForStart(CODE);
  await device.stop();
  expect([await outcome, warnings]).toEqual(['the connection was closed', []]);
});

test.each<[Plugin['setup'], string]>([
  [boom, 'boom'],
  [async () => boom(), 'boom'],
  [(device) => device.addCommand(command({ name: 'status', summary: '', run() {} })), 'already a command status'],
  [(device) => device.addOperation('Big', operation(0x1_0000, { run() {} })), 'needs a 16-bit code'],
  [(device) => device.addOperation('Plain', boom as never), 'make an operation with'],
  [
    (device) => device.addOperation('Typo', operation(CODE, { params: { a: undefined as never }, run() {} })),
    'the parameter a needs a kind',
  ],
])('a set-up that fails stops the start (%#)', async (setup, cause) => {
  const starting = start({ plugins: [plugin('culprit', setup)] });
  await expect(starting).rejects.toThrow(InputError);
  await expect(starting).rejects.toThrow(new RegExp(`^plug-in culprit failed to start: .*${cause}`));
});
