/** USB/IP 1.1.1, as the kernel's Documentation/usb/usbip_protocol.rst gives it. Unlike MTP it is big-endian. */
import { decode } from '../../../protocol/codec.ts';
import { MalformedError } from '../../../protocol/errors.ts';
import { IN, Setup, type UsbResult, type UsbTransfer } from '../../../protocol/usb.ts';
import { CONFIGURATION, interfacesOf } from '../model/descriptors.ts';
import type { UsbDevice } from '../model/usb-device.ts';

export const BUS_NUMBER = 1;
export const busIdOf = (port: number): string => `${BUS_NUMBER}-${port}`;

const VERSION = 0x0111;
const Operation = { DeviceList: 0x8005, Import: 0x8003 } as const;
const Command = { Submit: 1, Unlink: 2, ReturnSubmit: 3, ReturnUnlink: 4 } as const;
const URB_SHORT_NOT_OK = 0x01;
const URB_ZERO_PACKET = 0x40;
/** This flag and the preview's size limit are the libusb stand-in's extension: see native/libusb/preview.c. */
const URB_TAKES_PREVIEW = 0x4000_0000;
export const MAX_PREVIEW_SIZE = 512 * 1024;
/** Marks a request to the host: see host-requests.ts. */
const URB_FOR_HOST = 0x2000_0000;
const BUS_ID_SIZE = 32;
const OPERATION_SIZE = 8;
const COMMAND_SIZE = 48;

export const MAX_TRANSFER_SIZE = 64 * 1024 * 1024;

/** From the kernel's usbip tools. */
export const ImportStatus = { Busy: 2, NoDevice: 4 } as const;

/** Linux's numbers, whatever system this runs on. */
export const Errno = {
  NoEntry: 2,
  NoMemory: 12,
  Access: 13,
  Busy: 16,
  Invalid: 22,
  Pipe: 32,
  NoData: 61,
  Overflow: 75,
  ConnectionReset: 104,
  Shutdown: 108,
  HostUnreachable: 113,
  RemoteIo: 121,
} as const;

export const ERRNO_OF: Readonly<Record<UsbResult['status'], number>> = {
  ok: 0,
  stall: Errno.Pipe,
  babble: Errno.Overflow,
  cancelled: Errno.ConnectionReset,
  gone: Errno.Shutdown,
};

/** The kernel's enum usb_device_speed. */
export const SPEED_NUMBERS = { full: 2, high: 3, super: 5 } as const;

export type UsbIpRequest =
  | { readonly kind: 'list' }
  | { readonly kind: 'import'; readonly busId: string }
  | {
      readonly kind: 'submit';
      readonly sequence: number;
      readonly transfer: UsbTransfer;
      readonly shortIsError: boolean;
      /** For "not isochronous" the document has 0xFFFFFFFF and Linux sends 0. Each client gets its own back. */
      readonly packets: number;
      readonly isForHost: boolean;
      readonly takesPreview: boolean;
      /** Counted since the import, modulo 2^32. */
      readonly previewedBytesTaken: number;
    }
  | { readonly kind: 'unlink'; readonly sequence: number; readonly victim: number };

export type Submission = Extract<UsbIpRequest, { kind: 'submit' }>;

/** Cuts a client's bytes into requests: operations until it has asked for the device, commands from then on. */
export class UsbIpDecoder {
  #chunks: Buffer[] = [];
  #length = 0;
  /** No need to look again before this many bytes are here. */
  #needed = 0;
  #isImported = false;

  push(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#length += chunk.length;
  }

  next(): UsbIpRequest | undefined {
    if (this.#length < this.#needed) return undefined;
    return this.#isImported ? this.#nextCommand() : this.#nextOperation();
  }

  #nextOperation(): UsbIpRequest | undefined {
    const header = this.#peek(OPERATION_SIZE);
    if (!header) return undefined;
    const code = header.readUInt16BE(2);
    if (header.readUInt16BE(0) !== VERSION) throw new MalformedError('it does not speak USB/IP 1.1.1');
    if (code === Operation.DeviceList) return this.#take(OPERATION_SIZE) && { kind: 'list' };
    if (code !== Operation.Import) throw new MalformedError(`${code} is not a USB/IP operation`);
    const request = this.#take(OPERATION_SIZE + BUS_ID_SIZE);
    this.#isImported = request !== undefined;
    return request && { kind: 'import', busId: request.toString('latin1', OPERATION_SIZE).split('\0')[0] ?? '' };
  }

  #nextCommand(): UsbIpRequest | undefined {
    const header = this.#peek(COMMAND_SIZE);
    if (!header) return undefined;
    const field = (index: number): number => header.readUInt32BE(4 * index);
    const [command, sequence, isIn, endpoint, flags, length, packets] = [
      field(0),
      field(1),
      field(3) === 1,
      field(4),
      field(5),
      field(6),
      field(8),
    ];
    if (command === Command.Unlink) return this.#take(COMMAND_SIZE) && { kind: 'unlink', sequence, victim: field(5) };
    if (command !== Command.Submit) throw new MalformedError(`${command} is not a USB/IP command`);
    if (length > MAX_TRANSFER_SIZE)
      throw new MalformedError(`a transfer holds up to ${MAX_TRANSFER_SIZE} bytes, not ${length}`);
    if (field(3) > 1) throw new MalformedError(`${field(3)} is not a direction`);
    if (endpoint > 15) throw new MalformedError(`${endpoint} is not an endpoint's number`);
    if (packets !== 0 && packets !== 0xffff_ffff) throw new MalformedError('the device has no isochronous endpoint');

    const whole = this.#take(COMMAND_SIZE + (isIn ? 0 : length));
    if (!whole) return undefined;
    const transfer: UsbTransfer = {
      endpoint: endpoint !== 0 && isIn ? endpoint | IN : endpoint,
      setup: endpoint === 0 ? decode(Setup, whole.subarray(40, COMMAND_SIZE)) : undefined,
      data: isIn ? undefined : whole.subarray(COMMAND_SIZE),
      length: isIn ? length : undefined,
      zeroPacket: (flags & URB_ZERO_PACKET) !== 0,
    };
    if (transfer.setup?.length && isIn !== Boolean(transfer.setup.requestType & IN))
      throw new MalformedError('a control transfer goes one way and its setup packet the other');
    return {
      kind: 'submit',
      sequence,
      transfer,
      packets,
      shortIsError: isIn && (flags & URB_SHORT_NOT_OK) !== 0,
      isForHost: isIn && (flags & URB_FOR_HOST) !== 0,
      takesPreview: isIn && (flags & URB_TAKES_PREVIEW) !== 0,
      previewedBytesTaken: field(7),
    };
  }

  #peek(size: number): Buffer | undefined {
    this.#needed = size;
    if (this.#length < size) return undefined;
    if ((this.#chunks[0]?.length ?? 0) < size) this.#chunks = [Buffer.concat(this.#chunks)];
    return this.#chunks[0];
  }

  #take(size: number): Buffer | undefined {
    const bytes = this.#peek(size);
    if (!bytes) return undefined;
    if (bytes.length === size) this.#chunks.shift();
    else this.#chunks[0] = bytes.subarray(size);
    this.#length -= size;
    this.#needed = 0;
    return bytes.subarray(0, size);
  }
}

function fields(size: number, ...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(size).fill(0);
  for (const [index, value] of values.entries()) bytes.writeInt32BE(value | 0, 4 * index);
  return bytes;
}

const replyHeader = (request: number, status: number): Buffer =>
  fields(OPERATION_SIZE, (VERSION << 16) | (request & 0xff), status);

function deviceRecord({ description: usb, port, address, mtp }: UsbDevice): Buffer {
  const names = Buffer.alloc(256 + BUS_ID_SIZE);
  names.write(`/sys/devices/platform/mtpsim/usb${BUS_NUMBER}/${busIdOf(port)}`);
  names.write(busIdOf(port), 256);
  const ids = [usb.vendorId, usb.productId, usb.release].flatMap((id) => [id >> 8, id & 0xff]);
  return Buffer.concat([
    names,
    fields(12, BUS_NUMBER, address, SPEED_NUMBERS[usb.speed]),
    Buffer.from([...ids, ...usb.deviceClass, mtp ? CONFIGURATION : 0, 1, interfacesOf(usb).length]),
  ]);
}

export function deviceListReply(devices: readonly UsbDevice[]): Buffer {
  const entries = devices.flatMap((each) => [
    deviceRecord(each),
    ...interfacesOf(each.description).map(({ interfaceClass }) => Buffer.from([...interfaceClass, 0])),
  ]);
  return Buffer.concat([replyHeader(Operation.DeviceList, 0), fields(4, devices.length), ...entries]);
}

export const importReply = (device: UsbDevice): Buffer =>
  Buffer.concat([replyHeader(Operation.Import, 0), deviceRecord(device)]);
export const importRefusal = (status: number): Buffer => replyHeader(Operation.Import, status);

/** The data, if any, follows it, and then the preview. */
export const submitReply = ({ sequence, packets }: Submission, errno: number, length: number, preview = 0): Buffer =>
  fields(COMMAND_SIZE, Command.ReturnSubmit, sequence, 0, 0, 0, -errno, length, 0, packets, 0, preview);
export const unlinkReply = (sequence: number, errno: number): Buffer =>
  fields(COMMAND_SIZE, Command.ReturnUnlink, sequence, 0, 0, 0, -errno);
