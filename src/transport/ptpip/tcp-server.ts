/** PTP/IP over TCP: an initiator opens a command connection and then an event connection, paired by a number. */
import type { Socket } from 'node:net';
import { printable } from '../../common/text.ts';
import { MalformedError } from '../../protocol/errors.ts';
import { InitFailReason, type Packet } from '../../protocol/ptpip.ts';
import type { Responder } from '../../responder/responder.ts';
import { type ListenOptions, listenTcp, type TcpListener } from '../tcp-listener.ts';
import { formatAddress } from '../transport.ts';
import { Channel } from './channel.ts';
import { type Admitted, acknowledgement, HANDSHAKE_MILLISECONDS, isAdmitted } from './handshake.ts';
import { PtpIpLink } from './link.ts';

export const MAX_INITIATORS = 256;

export interface PtpIpOptions extends Omit<ListenOptions, 'portOption'> {
  readonly admitted: Admitted;
}

interface Initiator {
  readonly link: PtpIpLink;
  readonly host: string;
  /** Aborts when the handshake is over, one way or the other. */
  readonly handshake: AbortController;
}

export function listenPtpIp(responder: Responder, { admitted, ...listening }: PtpIpOptions): Promise<TcpListener> {
  const initiators = new Map<number, Initiator>();

  function accept(socket: Socket): void {
    const address = { host: socket.remoteAddress ?? '', port: socket.remotePort ?? 0 };
    const handshake = new AbortController();
    const channel = new Channel(socket, {
      receive(packet) {
        if (packet.type === 'InitCommandRequest') openCommands(packet);
        else if (packet.type === 'InitEventRequest') openEvents(packet);
        else throw new MalformedError(`it sent a packet of type ${packet.type} before the handshake`);
      },
      closed(error) {
        handshake.abort();
        if (error) responder.warn(`dropped the initiator at ${formatAddress(address)}: ${error.message}`);
      },
    });
    responder.clock.sleep(HANDSHAKE_MILLISECONDS, handshake.signal).then(
      () => channel.close(new MalformedError(`it did not open both connections in ${HANDSHAKE_MILLISECONDS / 1000} s`)),
      () => {},
    );

    function refuse(reason: number): void {
      channel.send({ type: 'InitFail', reason });
      channel.close();
    }

    function openCommands(request: Packet<'InitCommandRequest'>): void {
      if (!isAdmitted(request, admitted, responder)) {
        refuse(InitFailReason.Rejected);
      } else if (initiators.size >= MAX_INITIATORS) {
        refuse(InitFailReason.Busy);
      } else {
        const peer = `${formatAddress(address)} (${printable(request.name.slice(0, 80))})`;
        const link = new PtpIpLink(responder, channel, {
          transport: 'ptpip',
          peer,
          onClosed() {
            handshake.abort();
            initiators.delete(link.connection.id);
          },
        });
        initiators.set(link.connection.id, { link, host: address.host, handshake });
        channel.send(acknowledgement(responder, link.connection.id));
      }
    }

    function openEvents({ connectionNumber }: Packet<'InitEventRequest'>): void {
      const initiator = initiators.get(connectionNumber);
      // Connection numbers are easy to guess, so with an access list the event connection must come from the same
      // machine.
      if (!initiator || initiator.link.hasEventChannel || (admitted && initiator.host !== address.host)) {
        refuse(InitFailReason.Rejected);
        return;
      }
      handshake.abort();
      initiator.handshake.abort();
      channel.send({ type: 'InitEventAck' });
      initiator.link.attachEvents(channel);
    }
  }

  return listenTcp({ ...listening, portOption: '--port' }, accept);
}
