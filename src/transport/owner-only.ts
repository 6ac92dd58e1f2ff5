/** Keeps this machine's other users off a device's TCP ports. A peer whose user is in doubt is refused. */
import { readFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { EnvironmentError, type Warn } from '../common/errors.ts';
import { plainHost, socketOwner } from './socket-owner.ts';
import type { PeerFilter } from './tcp-listener.ts';
import { type Address, formatAddress, isLoopback } from './transport.ts';

export const ALLOWED_USERS = ['owner', 'all'] as const;
export type AllowedUsers = (typeof ALLOWED_USERS)[number];

export const CAN_IDENTIFY_PEERS = process.platform === 'linux';

const ROOT_UID = 0;
const DEFAULT_OVERFLOW_UID = 65_534;
const UID_COUNT = 0xffff_ffff;

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** The one UID under which a user namespace shows all the users that it does not map. Undefined if it maps them all. */
function overflowUid(): number | undefined {
  const [_inside, _outside, count] = readOrEmpty('/proc/self/uid_map').trim().split(/\s+/);
  if (Number(count) === UID_COUNT) return undefined;
  return Number(readOrEmpty('/proc/sys/kernel/overflowuid') || DEFAULT_OVERFLOW_UID);
}

/** A remote peer has no local user to look up. It can reach the device only on a network that `--host` names. */
function isOtherMachine(peer: Address, local: Address): boolean {
  if (isLoopback(local.host) || isLoopback(peer.host)) return false;
  const own = Object.values(networkInterfaces()).flatMap((addresses = []) => addresses.map(({ address }) => address));
  return ![plainHost(local.host), ...own].includes(plainHost(peer.host));
}

/** Admits this process's user and root. Only the first refusal gets a warning. */
export function ownerOnly(warn: Warn): PeerFilter {
  if (!CAN_IDENTIFY_PEERS)
    throw new EnvironmentError("only Linux can tell a TCP connection's user; use the pipe transport, which is private");
  let hasWarned = false;

  function refuse(local: Address, who: string): false {
    if (!hasWarned)
      warn(
        `refused a connection to ${formatAddress(local)} from ${who}; ` +
          'this device admits only its own user and root, unless you give --allow-users all',
      );
    hasWarned = true;
    return false;
  }

  return async (socket) => {
    const peer = { host: socket.remoteAddress ?? '', port: socket.remotePort ?? 0 };
    const local = { host: socket.localAddress ?? '', port: socket.localPort ?? 0 };
    // A peer that has already left, as a port probe does, is not worth a warning.
    if (!peer.host) return false;
    if (isOtherMachine(peer, local)) return true;
    const owner = await socketOwner(peer, local);
    if (owner === 'closed' || socket.destroyed) return false;
    if (owner === 'unlisted') return refuse(local, 'a user whom /proc/net/tcp does not show');
    if (owner === overflowUid()) return refuse(local, 'a user whom this user namespace cannot identify');
    return owner === ROOT_UID || owner === process.geteuid?.() || refuse(local, `the user with UID ${owner}`);
  };
}
