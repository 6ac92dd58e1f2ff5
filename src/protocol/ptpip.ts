/** PTP/IP packets (CIPA DC-X005): a 32-bit total length, a 32-bit type, then the body. */
import { asBuffer, NO_BYTES, Writer } from './bytes.ts';
import {
  type Codec,
  dataset,
  decode,
  fixedBytes,
  parameters,
  remainingBytes,
  uint16,
  uint32,
  uint64,
  type ValueOf,
} from './codec.ts';
import { MalformedError } from './errors.ts';

export const PTPIP_PORT = 15740;
export const PROTOCOL_VERSION = 0x0001_0000;
export const UNKNOWN_SIZE = 0xffff_ffff_ffff_ffffn;

export const DataPhase = { NoneOrToInitiator: 1, ToResponder: 2, Unknown: 3 } as const;
export const InitFailReason = { Rejected: 1, Busy: 2, Unspecified: 3 } as const;

const guid = fixedBytes(16);

/** Unlike an MTP string, it has no count byte. */
const friendlyName: Codec<string> = {
  write: (writer, text) => writer.terminatedText(text),
  read(reader) {
    let text = '';
    for (let unit = reader.uint(2); unit !== 0; unit = reader.uint(2)) text += String.fromCharCode(unit);
    return text;
  },
  view: (text) => text,
};

/** In the order of their type numbers, from 1. */
const BODIES = {
  InitCommandRequest: dataset({ guid, name: friendlyName, version: uint32 }),
  InitCommandAck: dataset({ connectionNumber: uint32, guid, name: friendlyName, version: uint32 }),
  InitEventRequest: dataset({ connectionNumber: uint32 }),
  InitEventAck: dataset({}),
  InitFail: dataset({ reason: uint32 }),
  OperationRequest: dataset({ dataPhase: uint32, code: uint16, transactionId: uint32, params: parameters(5) }),
  OperationResponse: dataset({ code: uint16, transactionId: uint32, params: parameters(5) }),
  Event: dataset({ code: uint16, transactionId: uint32, params: parameters(3) }),
  StartData: dataset({ transactionId: uint32, size: uint64 }),
  Data: dataset({ transactionId: uint32, payload: remainingBytes }),
  Cancel: dataset({ transactionId: uint32 }),
  EndData: dataset({ transactionId: uint32, payload: remainingBytes }),
  ProbeRequest: dataset({}),
  ProbeResponse: dataset({}),
};

export type PacketType = keyof typeof BODIES;
export type Packet<Type extends PacketType = PacketType> = {
  [Each in Type]: { readonly type: Each } & ValueOf<(typeof BODIES)[Each]>;
}[Type];

const TYPES = Object.keys(BODIES) as PacketType[];
const bodyOf = (type: PacketType): Codec<object> => BODIES[type];

const HEADER_SIZE = 8;
const DATA_HEADER_SIZE = 12;

/** Applies to all but Data and End Data, whose payload is never buffered. */
export const MAX_CONTROL_PACKET_SIZE = 4096;

/**
 * On a single stream a cancel travels behind the data. So that the device can always read up to it, an initiator
 * probes after this much of an upload, and sends no more until it is answered.
 */
export const UPLOAD_WINDOW = 1024 * 1024;

export function encodePackets(...packets: readonly Packet[]): Buffer {
  const writer = new Writer();
  for (const packet of packets) {
    const start = writer.length;
    writer.uint(4, 0);
    writer.uint(4, TYPES.indexOf(packet.type) + 1);
    bodyOf(packet.type).write(writer, packet);
    writer.patchUint32(start, writer.length - start);
  }
  return writer.finish();
}

/** The start of a data packet, so that its payload can be sent without being copied. */
export function encodeDataHeader(type: 'Data' | 'EndData', transactionId: number, payloadSize: number): Buffer {
  const header = encodePackets({ type, transactionId, payload: NO_BYTES });
  header.writeUInt32LE(DATA_HEADER_SIZE + payloadSize);
  return header;
}

/** Whether the bytes begin with the header of a packet of this type, which carries no data. */
export function startsPacket(bytes: Buffer, type: PacketType): boolean {
  if (bytes.length < HEADER_SIZE) return false;
  return bytes.readUInt32LE(0) <= MAX_CONTROL_PACKET_SIZE && TYPES[bytes.readUInt32LE(4) - 1] === type;
}

/** The whole, well-formed packet of this type that the bytes end with, if they do. */
export function packetEnding(bytes: Uint8Array, type: PacketType): Buffer | undefined {
  for (let length = HEADER_SIZE; length <= bytes.length; length++) {
    const packet = asBuffer(bytes).subarray(-length);
    if (packet.readUInt32LE(0) !== length || !startsPacket(packet, type)) continue;
    try {
      decode(bodyOf(type), packet.subarray(HEADER_SIZE));
      return packet;
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
    }
  }
  return undefined;
}

/**
 * Cuts a byte stream into packets. A data packet comes out in pieces as its bytes arrive, so its length costs no
 * memory: each piece is a Data packet, except that the last piece of an End Data packet keeps its type.
 */
export class PacketDecoder {
  #bytes: Buffer = asBuffer(NO_BYTES);
  #open: { readonly type: 'Data' | 'EndData'; readonly transactionId: number; remaining: number } | undefined;

  /** Whether part of a packet has arrived and the rest has not. */
  get isInsidePacket(): boolean {
    return this.#bytes.length > 0 || this.#open !== undefined;
  }

  push(chunk: Uint8Array): void {
    this.#bytes = this.#bytes.length === 0 ? asBuffer(chunk) : Buffer.concat([this.#bytes, chunk]);
  }

  /** Undefined when more bytes are needed. After a MalformedError the stream has no known boundary. */
  next(): Packet | undefined {
    if (this.#open) return this.#nextPiece();
    if (this.#bytes.length < HEADER_SIZE) return undefined;

    const length = this.#bytes.readUInt32LE(0);
    const typeNumber = this.#bytes.readUInt32LE(4);
    const type = TYPES[typeNumber - 1];
    if (!type) throw new MalformedError(`${typeNumber} is not a PTP/IP packet type`);

    const carriesData = type === 'Data' || type === 'EndData';
    if (carriesData ? length < DATA_HEADER_SIZE : length < HEADER_SIZE || length > MAX_CONTROL_PACKET_SIZE) {
      throw new MalformedError(`a packet of type ${type} cannot be ${length} bytes long`);
    }
    if (this.#bytes.length < (carriesData ? DATA_HEADER_SIZE : length)) return undefined;
    if (!carriesData)
      return Object.assign(decode(bodyOf(type), this.#take(length).subarray(HEADER_SIZE)), { type }) as Packet;

    const transactionId = this.#take(DATA_HEADER_SIZE).readUInt32LE(HEADER_SIZE);
    this.#open = { type, transactionId, remaining: length - DATA_HEADER_SIZE };
    return this.#nextPiece();
  }

  #nextPiece(): Packet | undefined {
    const open = this.#open;
    if (!open || (open.remaining > 0 && this.#bytes.length === 0)) return undefined;
    const payload = this.#take(open.remaining);
    open.remaining -= payload.length;
    if (open.remaining === 0) this.#open = undefined;
    return { type: open.remaining === 0 ? open.type : 'Data', transactionId: open.transactionId, payload };
  }

  #take(size: number): Buffer {
    const taken = this.#bytes.subarray(0, size);
    this.#bytes = this.#bytes.subarray(taken.length);
    return taken;
  }
}
