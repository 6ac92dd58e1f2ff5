/** PTP/IP on one byte stream, as pipe, serial and Bluetooth carry it. docs/single-stream.md has the rules. */
import type { Duplex } from 'node:stream';
import { printable } from '../../common/text.ts';
import { MalformedError } from '../../protocol/errors.ts';
import type { Responder } from '../../responder/responder.ts';
import { Channel } from './channel.ts';
import { acknowledgement, HANDSHAKE_MILLISECONDS } from './handshake.ts';
import { PtpIpLink } from './link.ts';

/** A cancel or an event waits behind the packet that is being sent, so on a slow carrier those must be short. */
export const SLOW_PAYLOAD = 4096;

const PROBE_MILLISECONDS = 1000;

export interface StreamOptions {
  readonly transport: string;
  /** Who is at the other end, for people to read. */
  readonly peer: string;
  /** Default: as large as the content's chunks. */
  readonly maxPayloadSize?: number;
}

/** Serves the initiator at the other end, until either side ends the stream. */
export function serveStream(
  responder: Responder,
  stream: Duplex,
  { transport, peer, maxPayloadSize }: StreamOptions,
): void {
  const handshake = new AbortController();
  const channel = new Channel(stream, {
    receive(packet) {
      if (packet.type !== 'InitCommandRequest')
        throw new MalformedError(`it sent a packet of type ${packet.type} before the handshake`);
      handshake.abort();
      // A paused stream does not report that the peer has closed it, but a write to it does.
      const probing = setInterval(
        () => stream.isPaused() && !channel.isCongested && channel.send({ type: 'ProbeRequest' }),
        PROBE_MILLISECONDS,
      ).unref();
      const name = `${peer} (${printable(packet.name.slice(0, 80))})`;
      const link = new PtpIpLink(responder, channel, {
        transport,
        peer: name,
        maxPayloadSize,
        onClosed: () => clearInterval(probing),
      });
      channel.send(acknowledgement(responder, link.connection.id));
      link.attachEvents(channel);
    },
    closed(error) {
      handshake.abort();
      if (error) responder.warn(`dropped the initiator at ${peer}: ${error.message}`);
    },
  });
  responder.clock.sleep(HANDSHAKE_MILLISECONDS, handshake.signal).then(
    () => channel.close(new MalformedError(`it sent no handshake in ${HANDSHAKE_MILLISECONDS / 1000} s`)),
    () => {},
  );
}
