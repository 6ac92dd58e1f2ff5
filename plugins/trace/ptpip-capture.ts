/**
 * Captures every connection that is not USB as PTP/IP over TCP. Wireshark's dissector reads one packet to a segment and
 * joins none, so the packets are rebuilt from the transactions, with their data cut to fit.
 */
import {
  encodeFrames,
  encodePackets,
  type Frame,
  type Packet,
  type PluginConnection,
  type PluginDevice,
  type PluginTransaction,
  sizeOf,
  type Undo,
} from 'mtpsim/plugin';
import { injectionNote, type Pcapng } from './pcapng.ts';
import { type Side, TcpStream } from './tcp-stream.ts';

const MAX_PAYLOAD_SIZE = 60_000;
const FIRST_PORT = 32_768;
const PROTOCOL_VERSION = 0x0001_0000;

function* fitted(frame: Frame): Generator<Frame> {
  if (!('bytes' in frame) || frame.bytes.length <= MAX_PAYLOAD_SIZE) {
    yield frame;
    return;
  }
  for (let at = 0; at < frame.bytes.length; at += MAX_PAYLOAD_SIZE) {
    const bytes = frame.bytes.subarray(at, at + MAX_PAYLOAD_SIZE);
    yield frame.kind === 'data'
      ? { ...frame, bytes, last: frame.last && at + bytes.length === frame.bytes.length }
      : { ...frame, bytes };
  }
}

export interface CapturedLink {
  readonly commands: TcpStream;
  readonly events: TcpStream;
}

/** Writes the handshakes of both channels. */
export function openLink(capture: Pcapng, now: () => number, id: number, peer: string, model: string): CapturedLink {
  const open = (offset: number): TcpStream =>
    new TcpStream(capture, now, FIRST_PORT + ((2 * id + offset) % FIRST_PORT));
  const greeting = { guid: new Uint8Array(16), version: PROTOCOL_VERSION };
  const commands = open(0);
  commands.send('initiator', encodePackets({ type: 'InitCommandRequest', name: peer, ...greeting }));
  commands.send('device', encodePackets({ type: 'InitCommandAck', connectionNumber: id, name: model, ...greeting }));
  const events = open(1);
  events.send('initiator', encodePackets({ type: 'InitEventRequest', connectionNumber: id }));
  events.send('device', encodePackets({ type: 'InitEventAck' }));
  return { commands, events };
}

/** `present` are the initiators that came before the capture began. */
export function capturePtpIp(device: PluginDevice, capture: Pcapng, present: Iterable<PluginConnection>): Undo[] {
  const links = new Map<number, CapturedLink>();
  /** The bytes of each upload that are still to come. */
  const unended = new WeakMap<PluginTransaction, number>();

  function linkOf({ id, packetSize, peer }: PluginConnection): CapturedLink | undefined {
    if (packetSize !== undefined || links.has(id)) return links.get(id);
    links.set(
      id,
      openLink(capture, () => device.clock.now(), id, peer, device.profile.model),
    );
    return links.get(id);
  }

  const sendPacket = ({ connection }: PluginTransaction, packet: Packet): void =>
    linkOf(connection)?.commands.send('initiator', encodePackets(packet));

  function sendFrame({ connection, marks }: PluginTransaction, from: Side, frame: Frame): void {
    const commands = linkOf(connection)?.commands;
    const comment = frame.kind === 'response' ? injectionNote(marks) : undefined;
    if (commands) for (const piece of fitted(frame)) commands.send(from, Buffer.concat(encodeFrames([piece])), comment);
  }

  for (const connection of present) linkOf(connection);
  return [
    device.on('attach', linkOf),
    device.on('detach', ({ id }) => {
      for (const stream of Object.values(links.get(id) ?? {})) stream.close();
      links.delete(id);
    }),
    device.on('request', ({ code, transactionId, params }, transaction) => {
      const { data } = transaction;
      sendPacket(transaction, { type: 'OperationRequest', dataPhase: data ? 2 : 1, code, transactionId, params });
      if (!data) return;
      unended.set(transaction, sizeOf(data) ?? Number.POSITIVE_INFINITY);
      sendFrame(transaction, 'initiator', { kind: 'start', code, transactionId, size: sizeOf(data) });
    }),
    device.on('received', (bytes, transaction) => {
      const left = (unended.get(transaction) ?? 0) - bytes.length;
      if (left === 0) unended.delete(transaction);
      else unended.set(transaction, left);
      sendFrame(transaction, 'initiator', {
        kind: 'data',
        transactionId: transaction.transactionId,
        bytes,
        last: left === 0,
      });
    }),
    device.on('frame', (frame, transaction) => {
      const { transactionId, signal } = transaction;
      // An upload that is empty, or of unknown size, had no piece that could be known as its last.
      if (unended.delete(transaction) && !signal.aborted)
        sendPacket(transaction, { type: 'EndData', transactionId, payload: new Uint8Array() });
      sendFrame(transaction, 'device', frame);
    }),
    device.on('transaction', ({ connection, response, injected }) => {
      const note = response === null && injectionNote(injected);
      if (note) links.get(connection)?.commands.annotate(note);
    }),
    device.on('cancel', (transaction) =>
      sendPacket(transaction, { type: 'Cancel', transactionId: transaction.transactionId }),
    ),
    device.on('event', ({ connection, code, transactionId, params, event, injected }) => {
      const packet = encodePackets({ type: 'Event', code, transactionId, params });
      links.get(connection)?.events.send('device', packet, injectionNote(injected ? [event] : []));
    }),
  ];
}
