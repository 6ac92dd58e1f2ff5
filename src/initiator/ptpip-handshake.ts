/** Opening a PTP/IP link: over two TCP connections, or over any one stream. */
import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { causeOf, errnoOf } from '../common/errors.ts';
import { InitFailReason, type Packet } from '../protocol/ptpip.ts';
import { Channel } from '../transport/ptpip/channel.ts';
import { HANDSHAKE_MILLISECONDS } from '../transport/ptpip/handshake.ts';
import { type Address, formatAddress } from '../transport/transport.ts';
import { LinkError } from './carrier.ts';
import { PtpIpCarrier } from './ptpip-carrier.ts';

/** Who the initiator says it is. */
export type Greeting = Packet<'InitCommandRequest'>;

const REFUSALS: Readonly<Record<number, string>> = {
  [InitFailReason.Rejected]: 'it does not admit this initiator',
  [InitFailReason.Busy]: 'it is busy',
};

export const unreachable = (where: string, cause: string): LinkError =>
  new LinkError(`cannot connect to ${where}: ${cause}`);

/** Returns the stream's channel with the device's answer to the request. It then reads no further. */
export function shakeHands(
  stream: Duplex,
  where: string,
  request: Packet | undefined,
): Promise<{ channel: Channel; answer: Packet }> {
  const timer = setTimeout(() => stream.destroy(new Error('it does not answer')), HANDSHAKE_MILLISECONDS);
  return new Promise<{ channel: Channel; answer: Packet }>((resolve, reject) => {
    const fail = (cause: string): void => reject(unreachable(where, cause));
    stream.on('error', (error) =>
      fail(['ECONNREFUSED', 'ENOENT'].includes(errnoOf(error) ?? '') ? 'nothing listens there' : causeOf(error)),
    );
    let isAnswered = false;
    const channel = new Channel(stream, {
      receive(answer) {
        isAnswered = true;
        if (answer.type === 'InitCommandAck' || answer.type === 'InitEventAck') {
          resolve({ channel, answer });
          return;
        }
        fail((answer.type === 'InitFail' && REFUSALS[answer.reason]) || `it answered with ${answer.type}`);
        channel.close();
      },
      isBlocked: () => isAnswered,
      closed: (error) => fail(error ? `it does not speak PTP/IP (${error.message})` : 'it closed the connection'),
    });
    if (request) channel.send(request);
  }).finally(() => clearTimeout(timer));
}

export async function connectPtpIp(address: Address, greeting: Greeting): Promise<PtpIpCarrier> {
  const open = (request: Packet): ReturnType<typeof shakeHands> =>
    shakeHands(connect({ ...address, noDelay: true }), formatAddress(address), request);
  const { channel, answer } = await open(greeting);
  try {
    const connectionNumber = answer.type === 'InitCommandAck' ? answer.connectionNumber : 0;
    return new PtpIpCarrier(channel, (await open({ type: 'InitEventRequest', connectionNumber })).channel);
  } catch (error) {
    channel.close();
    throw error;
  }
}

/** With no greeting, it has been sent already. */
export async function connectStream(
  stream: Duplex,
  where: string,
  greeting: Greeting | undefined,
  maxPayloadSize?: number,
): Promise<PtpIpCarrier> {
  const { channel } = await shakeHands(stream, where, greeting);
  return new PtpIpCarrier(channel, channel, maxPayloadSize);
}
