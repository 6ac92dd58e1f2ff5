import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EnvironmentError } from '../../src/index.ts';
import { HANDSHAKE_MILLISECONDS } from '../../src/transport/ptpip/handshake.ts';
import { MAX_INITIATORS } from '../../src/transport/ptpip/tcp-server.ts';
import { folder } from '../support/folders.ts';
import { dial, expectInStep, greet, HELLO, hex, listening, REJECTED, session, utf16 } from './wire.ts';

/** A port that is taken on one address, or undefined if the machine lacks that address. */
async function occupy(host: string) {
  const server = createServer().listen(0, host);
  onTestFinished(() => void server.close());
  return once(server, 'listening').then(
    () => (server.address() as AddressInfo).port,
    () => undefined,
  );
}

test('acknowledges with a connection number, a GUID, the friendly name and version 1.0', async () => {
  const commands = await dial((await listening({ friendlyName: 'Zoë' })).address);
  await commands.send(HELLO);
  expect(await commands.next()).toMatch(
    new RegExp(`^${hex('28000000 02000000 01000000 [0-9a-f]{32} 5a006f00eb000000 00000100')}$`),
  );
});

test('keeps its GUID from run to run, and changes it with the serial number', async () => {
  const guids = [];
  for (const serial of ['a', 'a', 'b']) {
    const commands = await dial((await listening({ serial })).address);
    await commands.send(HELLO);
    guids.push((await commands.next())!.slice(24, 56));
  }
  expect(guids[1]).toBe(guids[0]);
  expect(guids[2]).not.toBe(guids[0]);
});

test('listens on both loopback addresses, or on IPv4 alone where there is no IPv6', async () => {
  const { address, commands, warnings } = await session();
  expect(address.host).toBe('127.0.0.1');
  await expectInStep(commands);
  const overIpv6 = { ...address, host: '::1' };
  if (await occupy('::1')) await expectInStep((await greet(overIpv6)).commands);
  else await expect(dial(overIpv6)).rejects.toThrow();
  expect(warnings).toEqual([]);
});

test('takes an empty host for loopback, not for every interface', async () => {
  expect((await listening({ host: '' })).address.host).toBe('127.0.0.1');
});

test('says that a port is in use, whichever family holds it', async () => {
  for (const port of [await occupy('127.0.0.1'), await occupy('::1')].filter(Boolean)) {
    const error = await listening({ port }).catch((error) => error);
    expect(error).toBeInstanceOf(EnvironmentError);
    expect(error.message).toMatch(`:${port}: the port is in use; stop the other program, or give --port 0`);
  }
});

test('refuses an event connection whose number is unknown or already paired', async () => {
  const { address, commands, number } = await session();
  for (const claimed of ['77000000', number]) {
    const events = await dial(address);
    await events.send('0c000000 03000000', claimed);
    expect([await events.next(), await events.next()]).toEqual([REJECTED, undefined]);
  }
  await expectInStep(commands);
});

test.each([
  ['commands', 'events'],
  ['events', 'commands'],
] as const)('when the %s connection ends, closes the %s connection', async (first, second) => {
  const wires = await session();
  wires[first].socket.destroy();
  expect(await wires[second].next()).toBeUndefined();
});

test('answers Busy to one initiator too many', async () => {
  const { address } = await listening({ clock: { now: Date.now, sleep: () => new Promise(() => {}) } });
  const answers = [];
  for (let count = 0; count <= MAX_INITIATORS; count++) {
    const commands = await dial(address);
    await commands.send(HELLO);
    answers.push((await commands.next())!);
  }
  expect(answers.pop()).toBe(hex('0c000000 05000000 02000000'));
  expect(new Set(answers.map((answer) => answer.slice(8, 16)))).toEqual(new Set(['02000000']));
});

const associated = (lines: string) =>
  listening({ config: join(folder({ 'a.ini': `[NetworkAssociation]\n${lines}` }), 'a.ini') });
const KEY = '{00000000-0000-0000-FFFF-000D561F7364}';

test.each([`AuthenticateInitiator=1\n${KEY}=1`, `authenticateinitiator=1\n${KEY.toLowerCase()}=1`, `${KEY}=0`])(
  'admits the initiator given %j',
  async (lines) => expectInStep((await greet((await associated(lines)).address)).commands),
);

test.each(['', `${KEY}=0`, '{00000000-0000-0000-FFFF-000D561F7365}=1'])(
  'when authenticating against %j, refuses the initiator and names the key that would admit it',
  async (lines) => {
    const { address, warnings } = await associated(`AuthenticateInitiator=1\n${lines}`);
    const commands = await dial(address);
    await commands.send(HELLO);
    expect([await commands.next(), await commands.next()]).toEqual([REJECTED, undefined]);
    expect(warnings).toEqual([`refused the initiator "Test"; to admit it, add ${KEY}=1 to [NetworkAssociation]`]);
  },
);

test("escapes control characters in an initiator's name", async () => {
  const { address, warnings } = await associated('AuthenticateInitiator=1');
  const commands = await dial(address);
  await commands.send('26000000 01000000', '00'.repeat(16), utf16('\x1b[2J'), '00000100');
  expect(await commands.next()).toBe(REJECTED);
  expect(warnings[0]).toContain('"\\u001b[2J"');
});

test.each([
  ['sends nothing', ''],
  ['sends half a packet', HELLO.slice(0, 20)],
  ['never opens its event connection', HELLO],
])('drops a client that %s, and no other', async (_, sent) => {
  const timers: (() => void)[] = [];
  const sleep = (milliseconds: number, signal: AbortSignal) =>
    new Promise<void>((resolve, reject) => {
      if (milliseconds === HANDSHAKE_MILLISECONDS) timers.push(resolve);
      signal.addEventListener('abort', reject);
    });
  const { address, commands, warnings } = await session({ clock: { now: Date.now, sleep } });
  const stalled = await dial(address);
  await stalled.send(sent);
  if (sent === HELLO) await stalled.next();
  await expect.poll(() => timers.length, { timeout: 60_000 }).toBe(3);
  for (const fire of timers) fire();
  expect(await stalled.next()).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining('did not open both connections in 10 s')]);
  await expectInStep(commands);
});
