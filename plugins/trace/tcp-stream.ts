import { LinkType, type Pcapng } from './pcapng.ts';

/** The port at which Wireshark looks for PTP/IP, whatever the device really listens on. */
const PTPIP_PORT = 15740;
const Flag = { Fin: 0x01, Syn: 0x02, Push: 0x08, Ack: 0x10 } as const;
const HEADERS_SIZE = 40;

export type Side = 'initiator' | 'device';
const ADDRESSES: Readonly<Record<Side, number>> = { initiator: 0x7f00_0002, device: 0x7f00_0001 };

function checksum(...parts: readonly Uint8Array[]): number {
  let sum = 0;
  for (const part of parts)
    for (let at = 0; at < part.length; at += 2) sum += ((part[at] ?? 0) << 8) | (part[at + 1] ?? 0);
  while (sum > 0xffff) sum = (sum % 0x1_0000) + Math.floor(sum / 0x1_0000);
  return ~sum & 0xffff;
}

/** A made-up TCP connection over IPv4, to carry packets in a capture. */
export class TcpStream {
  readonly #capture: Pcapng;
  readonly #now: () => number;
  readonly #ports: Readonly<Record<Side, number>>;
  readonly #sent: Record<Side, number> = { initiator: 0, device: 0 };

  constructor(capture: Pcapng, now: () => number, initiatorPort: number) {
    this.#capture = capture;
    this.#now = now;
    this.#ports = { initiator: initiatorPort, device: PTPIP_PORT };
    this.#segment('initiator', Flag.Syn);
    this.#segment('device', Flag.Syn | Flag.Ack);
    this.#segment('initiator', Flag.Ack);
  }

  /** At most 65,000 bytes. */
  send(from: Side, payload: Uint8Array, comment?: string): void {
    this.#segment(from, Flag.Push | Flag.Ack, payload, comment);
    if (payload.length > 1024) this.#segment(from === 'device' ? 'initiator' : 'device', Flag.Ack);
  }

  /** A comment needs a packet, so one that says nothing carries it. */
  annotate(comment: string): void {
    this.#segment('device', Flag.Ack, undefined, comment);
  }

  close(): void {
    this.#segment('initiator', Flag.Fin | Flag.Ack);
    this.#segment('device', Flag.Fin | Flag.Ack);
    this.#segment('initiator', Flag.Ack);
  }

  #segment(from: Side, flags: number, payload: Uint8Array = new Uint8Array(), comment?: string): void {
    const to = from === 'device' ? 'initiator' : 'device';
    const headers = Buffer.alloc(HEADERS_SIZE);
    const [ip, tcp] = [headers.subarray(0, 20), headers.subarray(20)];
    // Version 4 with no options; do not fragment; 64 hops; TCP.
    ip.set([0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, 6]);
    ip.writeUInt16BE(HEADERS_SIZE + payload.length, 2);
    ip.writeUInt32BE(ADDRESSES[from], 12);
    ip.writeUInt32BE(ADDRESSES[to], 16);
    ip.writeUInt16BE(checksum(ip), 10);
    tcp.writeUInt16BE(this.#ports[from], 0);
    tcp.writeUInt16BE(this.#ports[to], 2);
    tcp.writeUInt32BE(this.#sent[from], 4);
    tcp.writeUInt32BE(flags & Flag.Ack ? this.#sent[to] : 0, 8);
    tcp.set([0x50, flags, 0xff, 0xff], 12);
    const length = tcp.length + payload.length;
    tcp.writeUInt16BE(checksum(ip.subarray(12), Uint8Array.of(0, 6, length >> 8, length & 0xff), tcp, payload), 16);
    this.#sent[from] = (this.#sent[from] + payload.length + (flags & (Flag.Syn | Flag.Fin) ? 1 : 0)) >>> 0;
    this.#capture.add(LinkType.RawIp, this.#now(), [headers, payload], comment);
  }
}
