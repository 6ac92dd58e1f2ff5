/** What needs no second user. test/interop/other-users.test.ts has the rest. */
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { RUN_DEFAULTS } from '../../src/cli/run.ts';
import type { DeviceOptions } from '../../src/config/device-options.ts';
import { LIBRARY_DEFAULTS, resolveSettings } from '../../src/device/settings.ts';
import { ownerOnly } from '../../src/transport/owner-only.ts';
import { ownerInTable, socketOwner } from '../../src/transport/socket-owner.ts';
import { PROJECT } from '../support/command.ts';
import { folder } from '../support/folders.ts';
import { dial, expectInStep, greet, listening } from './wire.ts';

const row = (from: string, to: string, uid: number, inode: number) =>
  `  15: ${from} ${to} 01 00000000:00000000 00:00000000 00000000 ${uid}        0 ${inode} 1 00000000ac4b2418 20 0\n`;
const [PEER, DEVICE] = ['0100007F:DCA6', '0100007F:0CA8'];
const MAPPED = '0000000000000000FFFF0000';

test.each([
  ["the peer's end, not the device's", row(DEVICE, PEER, 0, 7) + row(PEER, DEVICE, 1000, 8), 1000],
  ['an IPv6 socket with a mapped address', row(MAPPED + PEER, MAPPED + DEVICE, 1000, 8), 1000],
  ['a closed socket, which shows UID 0', row(PEER, DEVICE, 0, 0), 'closed'],
  ['an open socket after a closed one', row(PEER, DEVICE, 0, 0) + row(PEER, DEVICE, 1000, 8), 1000],
  ['the same port at another address', row('0200007F:DCA6', DEVICE, 0, 8), 'unlisted'],
  ['a connection to another address', row(PEER, '0200007F:0CA8', 0, 8), 'unlisted'],
  ['an empty table', '', 'unlisted'],
])('the owner is read from %s', (_, table, owner) => {
  for (const host of ['127.0.0.1', '::ffff:127.0.0.1'])
    expect(ownerInTable(table, { host, port: 0xdca6 }, { host, port: 3240 })).toBe(owner);
});

test('an IPv6 address matches without its zone', () => {
  const [digits, host] = ['000080FE00000000FF00FC00010000FE', 'fe80::fc:ff:fe00:1%eth0'];
  expect(ownerInTable(row(`${digits}:0001`, `${digits}:0002`, 5, 8), { host, port: 1 }, { host, port: 2 })).toBe(5);
});

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test('a private device keeps other users out when it serves files of the user', () => {
    const isGuarded = (options: DeviceOptions, defaults = RUN_DEFAULTS) =>
      resolveSettings(options, defaults).peerFilter !== undefined;
    const [stores, sample] = [[folder()], `${PROJECT}stores/sample`];
    const guarded = [{ stores }, { stores, readOnly: true }, { stores, ephemeral: true }, { stores: [] }];
    const open: DeviceOptions[] = [{}, { stores: [sample], ephemeral: true }, { stores, allowUsers: 'all' }];
    expect(guarded.filter((options) => !isGuarded(options))).toEqual([]);
    expect(open.filter((options) => isGuarded(options))).toEqual([]);
    expect(isGuarded({ stores }, LIBRARY_DEFAULTS)).toBe(false);
  });

  test("the device's own user is served, many at once and from either family of socket", async () => {
    const { address, warnings } = await listening({ allowUsers: 'owner' });
    const hosts = Array(10).fill(['127.0.0.1', '::ffff:127.0.0.1']).flat();
    await Promise.all(hosts.map(async (host) => expectInStep((await greet({ ...address, host })).commands)));
    expect(warnings).toEqual([]);
  });

  test('the kernel gives no owner for a socket that was closed', async () => {
    const server = createServer({ allowHalfOpen: true }, (socket) => onTestFinished(() => void socket.destroy()));
    onTestFinished(() => void server.close());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const to = { host: '127.0.0.1', port: (server.address() as AddressInfo).port };
    const { socket } = await dial(to);
    const from = { ...to, port: socket.localPort! };
    expect(await socketOwner(from, to)).toBe(process.geteuid!());
    await once(socket.destroy(), 'close');
    expect(await socketOwner(from, to)).toBe('closed');
  });

  test('a peer that is not listed is refused with one warning, unless --host has invited its machine', async () => {
    const warnings: string[] = [];
    const filter = ownerOnly((message) => warnings.push(message));
    const admits = (remoteAddress: string, localAddress: string) =>
      filter({ remoteAddress, remotePort: 1, localAddress, localPort: 2 } as Socket);
    expect(await admits('203.0.113.2', '203.0.113.1')).toBe(true);
    expect(await admits('127.0.0.1', '127.0.0.1')).toBe(false);
    expect(await admits('203.0.113.2', '127.0.0.1')).toBe(false);
    expect(await admits('203.0.113.1', '203.0.113.1')).toBe(false);
    expect(warnings).toEqual([expect.stringMatching(/127.0.0.1:2 .*does not show.*--allow-users all$/)]);
  });
});

test('a misspelt choice of users is refused', () =>
  expect(listening({ allowUsers: 'ownr' as 'owner' })).rejects.toThrow('did you mean owner'));
