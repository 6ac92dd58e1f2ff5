/**
 * Finds the user at the other end of a TCP connection within this machine. TCP has no SO_PEERCRED, but Linux lists
 * each socket of the network namespace, with its owner, in /proc/net/tcp and /proc/net/tcp6.
 */
import { readFile } from 'node:fs/promises';
import { isIPv4, SocketAddress } from 'node:net';
import { endianness } from 'node:os';
import type { Address } from './transport.ts';

/** `closed`: no process holds the socket any more. `unlisted`: the tables do not have it. */
export type SocketOwner = number | 'closed' | 'unlisted';

/** The kernel writes a table a page at a time, and can skip a row when other sockets close between two pages. */
const MAX_SCANS = 3;

/** Without a zone, and with an IPv4-mapped address as IPv4: the two ends of a connection may differ in family. */
export const plainHost = (host: string): string => host.replace(/%.*/, '').replace(/^::ffff:(?=\d+\.)/, '');

/** A table has an address as 32-bit words in the machine's byte order. */
function parseHost(digits: string): string {
  const bytes = Buffer.from(digits, 'hex');
  if (endianness() === 'LE') bytes.swap32();
  if (bytes.length === 4) return bytes.join('.');
  const address = bytes.toString('hex').replace(/.{4}(?!$)/g, '$&:');
  return plainHost(new SocketAddress({ address, family: 'ipv6' }).address);
}

const portDigits = ({ port }: Address): string => port.toString(16).toUpperCase().padStart(4, '0');

/** The owner of the socket that is bound to `from` and connected to `to`. */
export function ownerInTable(table: string, from: Address, to: Address): SocketOwner {
  const rows = new RegExp(`^ *\\d+: (\\w+):${portDigits(from)} (\\w+):${portDigits(to)} (.*)`, 'gm');
  let owner: SocketOwner = 'unlisted';
  for (const [, local = '', remote = '', rest = ''] of table.matchAll(rows)) {
    if (parseHost(local) !== plainHost(from.host) || parseHost(remote) !== plainHost(to.host)) continue;
    const [_state, _queues, _timer, _retransmits, uid, _timeout, inode] = rest.split(/ +/);
    // A socket that its process has closed has no inode, and may show UID 0 whoever owned it.
    if (Number(inode) > 0) return Number(uid);
    owner = 'closed';
  }
  return owner;
}

/**
 * A read walks the kernel's whole hash table, which takes milliseconds. So one read runs at a time, and all who ask
 * meanwhile share the next. They cannot share the running one, which may have begun before their sockets existed.
 */
function tableReader(path: string): () => Promise<string> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<string> | undefined;
  return () => {
    next ??= running.then(() => {
      next = undefined;
      // A kernel without IPv6 has no tcp6, and a sandbox may hide both tables.
      const table = readFile(path, 'latin1').catch(() => '');
      running = table.then(() => {});
      return table;
    });
    return next;
  };
}

const readIPv4Table = tableReader('/proc/net/tcp');
const readIPv6Table = tableReader('/proc/net/tcp6');

export async function socketOwner(from: Address, to: Address): Promise<SocketOwner> {
  // An IPv4 connection may come from an IPv6 socket, as Java's do.
  const readers = isIPv4(plainHost(from.host)) ? [readIPv4Table, readIPv6Table] : [readIPv6Table];
  for (let scan = 0; scan < MAX_SCANS; scan++) {
    for (const read of readers) {
      const owner = ownerInTable(await read(), from, to);
      if (owner !== 'unlisted') return owner;
    }
  }
  return 'unlisted';
}
