/** USB as MTP uses it: the containers of the Still Image class, and transfers as a host sees them. */
import { Writer } from './bytes.ts';
import { dataset, encode, hex16, parameters, uint8, uint16, uint32, type ValueOf } from './codec.ts';
import { SIZE_OVERFLOW } from './constants.ts';
import type { Message } from './messages.ts';

export const ContainerType = { Command: 1, Data: 2, Response: 3, Event: 4 } as const;

/** MTP 1.1 §H.1 */
const HEADER = { length: uint32, type: uint16, code: hex16, transactionId: uint32 };
export const ContainerHeader = dataset(HEADER);
export type ContainerHeader = ValueOf<typeof ContainerHeader>;
export const CONTAINER_HEADER_SIZE = 12;

/** A command, a response or an event. */
export const MessageContainer = dataset({ ...HEADER, params: parameters(5) });

export const encodeMessage = (type: number, { code, transactionId, params }: Message): Buffer =>
  encode(MessageContainer, { length: CONTAINER_HEADER_SIZE + 4 * params.length, type, code, transactionId, params });

/** The length counts the header, so it overflows twelve bytes before ObjectInfo's size does. */
export function encodeDataHeader(code: number, transactionId: number, size: number | undefined): Buffer {
  const writer = new Writer();
  const length = Math.min(CONTAINER_HEADER_SIZE + (size ?? SIZE_OVERFLOW), SIZE_OVERFLOW);
  ContainerHeader.write(writer, { length, type: ContainerType.Data, code, transactionId });
  return writer.finish();
}

/** Still Image Capture Device Definition 1.0 §5.2 */
export const ClassRequest = {
  Cancel: 0x64,
  GetExtendedEventData: 0x65,
  DeviceReset: 0x66,
  GetDeviceStatus: 0x67,
} as const;

/** The answer to Get Device Status (§5.2.4). */
export function encodeDeviceStatus(code: number, haltedEndpoints: readonly number[]): Buffer {
  const writer = new Writer();
  writer.uint(2, 4 + 4 * haltedEndpoints.length);
  writer.uint(2, code);
  for (const endpoint of haltedEndpoints) writer.uint(4, endpoint);
  return writer.finish();
}

/** The answer to Get Extended Event Data (§5.2.2), in which each parameter has its size before it. */
export function encodeExtendedEvent({ code, transactionId, params }: Message): Buffer {
  const writer = new Writer();
  writer.uint(2, code);
  writer.uint(4, transactionId);
  writer.uint(2, params.length);
  for (const value of params) {
    writer.uint(2, 4);
    writer.uint(4, value);
  }
  return writer.finish();
}

/** USB 3.2 §9.4 */
export const StandardRequest = {
  GetStatus: 0,
  ClearFeature: 1,
  SetFeature: 3,
  SetAddress: 5,
  GetDescriptor: 6,
  GetConfiguration: 8,
  SetConfiguration: 9,
  GetInterface: 10,
  SetInterface: 11,
  SetSel: 48,
  SetIsochronousDelay: 49,
} as const;

/** The parts of bmRequestType. */
export const RequestType = { Standard: 0x00, Class: 0x20, Vendor: 0x40, Mask: 0x60 } as const;
export const Recipient = { Device: 0, Interface: 1, Endpoint: 2, Other: 3, Mask: 0x1f } as const;

/** In bmRequestType and in an endpoint's address: towards the host. */
export const IN = 0x80;

/** MTP's endpoints as plug-ins see them. The host sees these addresses too, unless the profile states others. */
export const Endpoint = { Control: 0x00, BulkIn: 0x81, BulkOut: 0x01, Interrupt: 0x82 } as const;

/** USB 2.0 §9.3 */
export const Setup = dataset({ requestType: uint8, request: uint8, value: uint16, index: uint16, length: uint16 });
export type Setup = ValueOf<typeof Setup>;

/** What a host asks of one endpoint. */
export interface UsbTransfer {
  /** With the IN bit. 0 for a control transfer, whose direction is in `setup`. */
  readonly endpoint: number;
  readonly setup?: Setup | undefined;
  /** The bytes sent. They must not change afterwards. */
  readonly data?: Uint8Array | undefined;
  /** The most bytes that the host will take. */
  readonly length?: number | undefined;
  /** Whether data that fills its last packet is followed by a zero-length one. */
  readonly zeroPacket?: boolean | undefined;
}

export interface UsbResult {
  /** `babble`: a packet was larger than the room left for it. `gone`: the device was unplugged or reset. */
  readonly status: 'ok' | 'stall' | 'babble' | 'cancelled' | 'gone';
  /** What the host received, whatever the status. */
  readonly data: Uint8Array;
  /** The bytes moved, in either direction. */
  readonly length: number;
}
