import type { Responder } from '../responder/responder.ts';
import { Channel, type PacketReceiver } from '../transport/ptpip/channel.ts';
import { PtpIpLink } from '../transport/ptpip/link.ts';
import type { Carrier } from './carrier.ts';
import { memoryPair } from './memory-pair.ts';
import { PtpIpCarrier } from './ptpip-carrier.ts';

/** Stands in until a channel's owner is made, within the same turn. */
const NOBODY: PacketReceiver = { receive() {}, closed() {} };

/** Reaches a device in this process. It speaks PTP/IP through memory, so it sees what a socket would. */
export function connectDirectly(responder: Responder): Carrier {
  const [deviceCommands, commands] = memoryPair().map((stream) => new Channel(stream, NOBODY)) as [Channel, Channel];
  const [deviceEvents, events] = memoryPair().map((stream) => new Channel(stream, NOBODY)) as [Channel, Channel];
  new PtpIpLink(responder, deviceCommands, { transport: 'direct', peer: 'this process', onClosed() {} }).attachEvents(
    deviceEvents,
  );
  return new PtpIpCarrier(commands, events);
}
