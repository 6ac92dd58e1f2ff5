/**
 * Advertises a device on one network. The packages that do this get the `uuid:` target wrong, share their state between
 * devices or are no longer kept.
 */

import { randomInt } from 'node:crypto';
import { createSocket, type RemoteInfo } from 'node:dgram';
import { once } from 'node:events';
import { BlockList } from 'node:net';
import type { NetworkInterfaceInfo } from 'node:os';
import type { Address, Listening } from '../transport.ts';
import { type Advertisement, LIFETIME_SECONDS, notifications, SSDP, searchReplies } from './ssdp-messages.ts';

const HOPS = 4;
/** Each message is repeated, since UDP may lose it. */
const COPIES = 2;
/** §1.2.3: replies are spread out, over no more than the search allows, which is at least a second. */
const SPREAD_MILLISECONDS = 250;
const MAX_WAITING_SEARCHES = 64;

export async function advertiseOn(
  { address, cidr }: NetworkInterfaceInfo,
  advertisement: Advertisement,
): Promise<Listening> {
  const socket = createSocket({ type: 'udp4', reuseAddr: true });
  try {
    await once(socket.bind(SSDP.port), 'listening');
    socket.addMembership(SSDP.host, address);
    socket.setMulticastInterface(address);
    socket.setMulticastTTL(HOPS);
  } catch (error) {
    socket.close();
    throw error;
  }
  // A datagram that cannot be sent is treated as lost.
  socket.on('error', () => {});
  const send = (messages: readonly string[], { host, port }: Address): Promise<unknown> =>
    Promise.all(messages.map((message) => new Promise((done) => socket.send(message, port, host, done))));
  async function notify(kind: 'alive' | 'byebye'): Promise<void> {
    await send(Array.from({ length: COPIES }, () => notifications(advertisement, kind)).flat(), SSDP);
  }

  // The socket receives from every network. Answering only the local subnet also avoids amplifying forged searches.
  const neighbours = new BlockList();
  neighbours.addSubnet(address, Number(cidr?.split('/')[1] ?? 32));
  const waiting = new Set<NodeJS.Timeout>();
  function answer(datagram: Buffer, { address: host, port }: RemoteInfo): void {
    if (port === 0 || !neighbours.check(host) || waiting.size >= MAX_WAITING_SEARCHES) return;
    const replies = searchReplies(advertisement, datagram.toString('latin1'));
    if (replies.length === 0) return;
    const timer = setTimeout(() => {
      waiting.delete(timer);
      void send(replies, { host, port });
    }, randomInt(SPREAD_MILLISECONDS));
    waiting.add(timer);
  }

  socket.on('message', answer);
  // §1.1.2: advertisements are renewed well within half their lifetime.
  const renewing = setInterval(() => notify('alive'), (LIFETIME_SECONDS / 3) * 1000);
  await notify('alive');
  return {
    async close() {
      socket.off('message', answer);
      for (const timer of [renewing, ...waiting]) clearTimeout(timer);
      await notify('byebye');
      await once(socket.close(), 'close');
    },
  };
}
