/// <reference types="w3c-web-usb" preserve="true" />
/** A USBDevice of the WebUSB specification, with the errors that it prescribes, for one stay on the bus. */
// Not the global, which a test environment that imitates a browser may have removed.
import { setImmediate } from 'node:timers';
import type { UsbInterface } from '../../../profile/usb-layout.ts';
import {
  IN,
  Recipient,
  RequestType,
  StandardRequest,
  type UsbResult,
  type UsbTransfer,
} from '../../../protocol/usb.ts';
import { CONFIGURATION, INTERRUPT_PACKET_SIZE, interfacesOf, usbString } from '../model/descriptors.ts';
import type { UsbDevice } from '../model/usb-device.ts';

type Bytes = ArrayBuffer | ArrayBufferView;

export const MAX_TRANSFER_SIZE = 32 * 1024 * 1024;
const TYPES = { standard: RequestType.Standard, class: RequestType.Class, vendor: RequestType.Vendor } as const;
const RECIPIENTS = {
  device: Recipient.Device,
  interface: Recipient.Interface,
  endpoint: Recipient.Endpoint,
  other: Recipient.Other,
} as const;

const failure = (name: string, message: string): DOMException => new DOMException(message, name);
const disconnected = (): DOMException => failure('NotFoundError', 'The device was disconnected.');
const versionOf = (bcd: number): [number, number, number] => [bcd >> 8, (bcd >> 4) & 0xf, bcd & 0xf];

/** A copy, since the caller may change its buffer while the device still holds the data. */
function copyOf(data: Bytes): Uint8Array {
  if (ArrayBuffer.isView(data)) return new Uint8Array(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  if (typeof data?.byteLength === 'number') return new Uint8Array(data.slice(0));
  throw new TypeError('The data must be an ArrayBuffer or a view of one.');
}

/** Some initiators read the view's whole buffer, so it holds the data and nothing else. */
const inResult = ({ status, data }: UsbResult): USBInTransferResult => ({
  status: status as USBTransferStatus,
  data: new DataView(new Uint8Array(data).buffer),
});
const outResult = ({ status, length }: UsbResult): USBOutTransferResult => ({
  status: status as USBTransferStatus,
  bytesWritten: length,
});

function webInterface(described: UsbInterface, bulkPacketSize: number, claims: ReadonlySet<number>): USBInterface {
  const [interfaceClass, interfaceSubclass, interfaceProtocol] = described.interfaceClass;
  const alternate: USBAlternateInterface = {
    alternateSetting: 0,
    interfaceClass,
    interfaceSubclass,
    interfaceProtocol,
    interfaceName: usbString(described.name) || null,
    endpoints: described.endpoints.map(({ address, type }) => ({
      endpointNumber: address & ~IN,
      direction: address & IN ? 'in' : 'out',
      type,
      packetSize: type === 'bulk' ? bulkPacketSize : INTERRUPT_PACKET_SIZE,
    })),
  };
  return {
    interfaceNumber: described.number,
    alternate,
    alternates: [alternate],
    get claimed() {
      return claims.has(described.number);
    },
  };
}

export class WebUsbDevice implements USBDevice {
  readonly usbVersionMajor: number;
  readonly usbVersionMinor: number;
  readonly usbVersionSubminor: number;
  readonly deviceClass: number;
  readonly deviceSubclass: number;
  readonly deviceProtocol: number;
  readonly vendorId: number;
  readonly productId: number;
  readonly deviceVersionMajor: number;
  readonly deviceVersionMinor: number;
  readonly deviceVersionSubminor: number;
  readonly manufacturerName: string | null;
  readonly productName: string | null;
  readonly serialNumber: string | null;
  readonly configurations: USBConfiguration[];
  readonly #device: UsbDevice;
  readonly #revoke: () => void;
  readonly #interfaces: readonly UsbInterface[];
  readonly #claims = new Set<number>();
  /** Each pending transfer's cancel function, with the number of its endpoint's interface. Endpoint 0 has none. */
  readonly #pending = new Map<() => void, number | undefined>();
  #isConnected = true;
  #isOpen = false;

  /** `revoke` withdraws the page's permission. */
  constructor(device: UsbDevice, revoke: () => void) {
    const usb = device.description;
    this.#device = device;
    this.#revoke = revoke;
    [this.usbVersionMajor, this.usbVersionMinor, this.usbVersionSubminor] = versionOf(usb.usbVersion);
    [this.deviceClass, this.deviceSubclass, this.deviceProtocol] = usb.deviceClass;
    [this.deviceVersionMajor, this.deviceVersionMinor, this.deviceVersionSubminor] = versionOf(usb.release);
    this.vendorId = usb.vendorId;
    this.productId = usb.productId;
    this.manufacturerName = usbString(usb.manufacturer) || null;
    this.productName = usbString(usb.product) || null;
    this.serialNumber = usbString(usb.serialNumber) || null;

    this.#interfaces = interfacesOf(usb);
    const interfaces = this.#interfaces.map((each) => webInterface(each, usb.packetSize, this.#claims));
    this.configurations = [{ configurationValue: CONFIGURATION, configurationName: null, interfaces }];
  }

  get opened(): boolean {
    return this.#isOpen;
  }

  get configuration(): USBConfiguration | null {
    return (this.#device.mtp && this.configurations[0]) || null;
  }

  /** This object stays disconnected. A device that returns gets a new object. */
  static disconnect(device: WebUsbDevice): void {
    device.#isConnected = device.#isOpen = false;
    device.#claims.clear();
  }

  async open(): Promise<void> {
    if (!this.#isConnected) throw disconnected();
    this.#isOpen = true;
  }

  async close(): Promise<void> {
    if (!this.#isConnected) throw disconnected();
    if (!this.#isOpen) return;
    this.#abort();
    this.#isOpen = false;
    this.#claims.clear();
    this.#device.release();
  }

  async forget(): Promise<void> {
    this.#revoke();
    if (this.#isConnected) await this.close();
  }

  async selectConfiguration(configurationValue: number): Promise<void> {
    this.#requireOpen();
    if (configurationValue !== CONFIGURATION) throw failure('NotFoundError', 'The device has no such configuration.');
    if (!this.#device.mtp) await this.#standard(Recipient.Device, StandardRequest.SetConfiguration, CONFIGURATION, 0);
  }

  async claimInterface(interfaceNumber: number): Promise<void> {
    this.#requireInterface(interfaceNumber);
    this.#claims.add(interfaceNumber);
  }

  async releaseInterface(interfaceNumber: number): Promise<void> {
    this.#requireInterface(interfaceNumber);
    this.#abort(interfaceNumber);
    this.#claims.delete(interfaceNumber);
  }

  async selectAlternateInterface(interfaceNumber: number, alternateSetting: number): Promise<void> {
    this.#requireClaimed(interfaceNumber);
    if (alternateSetting !== 0) throw failure('NotFoundError', 'The interface has no such alternate setting.');
    this.#abort(interfaceNumber);
    await this.#standard(Recipient.Interface, StandardRequest.SetInterface, 0, interfaceNumber);
  }

  async controlTransferIn(setup: USBControlTransferParameters, length: number): Promise<USBInTransferResult> {
    return inResult(await this.#transfer({ endpoint: 0, setup: this.#setup(setup, IN, length), length }));
  }

  async controlTransferOut(
    setup: USBControlTransferParameters,
    data: Bytes = new ArrayBuffer(0),
  ): Promise<USBOutTransferResult> {
    return outResult(
      await this.#transfer({ endpoint: 0, setup: this.#setup(setup, 0, data.byteLength), data: copyOf(data) }),
    );
  }

  async clearHalt(direction: USBDirection, endpointNumber: number): Promise<void> {
    await this.#standard(
      Recipient.Endpoint,
      StandardRequest.ClearFeature,
      0,
      this.#endpoint(direction, endpointNumber),
    );
  }

  async transferIn(endpointNumber: number, length: number): Promise<USBInTransferResult> {
    return inResult(await this.#transfer({ endpoint: this.#endpoint('in', endpointNumber), length: length >>> 0 }));
  }

  async transferOut(endpointNumber: number, data: Bytes): Promise<USBOutTransferResult> {
    return outResult(await this.#transfer({ endpoint: this.#endpoint('out', endpointNumber), data: copyOf(data) }));
  }

  async isochronousTransferIn(endpointNumber: number): Promise<USBIsochronousInTransferResult> {
    return this.#refuseIsochronous('in', endpointNumber);
  }

  async isochronousTransferOut(endpointNumber: number): Promise<USBIsochronousOutTransferResult> {
    return this.#refuseIsochronous('out', endpointNumber);
  }

  async reset(): Promise<void> {
    this.#requireOpen();
    this.#abort();
    this.#device.reset();
  }

  #refuseIsochronous(direction: USBDirection, endpointNumber: number): never {
    this.#endpoint(direction, endpointNumber);
    throw failure('InvalidAccessError', 'The endpoint is not isochronous.');
  }

  #requireOpen(): void {
    if (!this.#isConnected) throw disconnected();
    if (!this.#isOpen) throw failure('InvalidStateError', 'The device must be opened first.');
  }

  #requireConfigured(): void {
    this.#requireOpen();
    if (!this.#device.mtp) throw failure('InvalidStateError', 'The device must have a configuration selected.');
  }

  #requireInterface(interfaceNumber: number): void {
    this.#requireConfigured();
    if (!this.#interfaces.some(({ number }) => number === interfaceNumber))
      throw failure('NotFoundError', 'The device has no such interface.');
  }

  #requireClaimed(interfaceNumber: number): void {
    this.#requireInterface(interfaceNumber);
    if (!this.#claims.has(interfaceNumber)) throw failure('InvalidStateError', 'The interface has not been claimed.');
  }

  #interfaceOf(endpoint: number): number | undefined {
    return this.#interfaces.find(({ endpoints }) => endpoints.some(({ address }) => address === endpoint))?.number;
  }

  #endpoint(direction: USBDirection, endpointNumber: number): number {
    if (direction !== 'in' && direction !== 'out') throw new TypeError('The direction must be "in" or "out".');
    this.#requireConfigured();
    if (!(endpointNumber >= 1 && endpointNumber <= 15))
      throw failure('IndexSizeError', 'The endpoint number is out of range.');
    const address = direction === 'in' ? endpointNumber | IN : endpointNumber;
    const owner = this.#interfaceOf(address);
    if (owner !== undefined && this.#claims.has(owner)) return address;
    throw failure('NotFoundError', 'The endpoint is not part of a claimed interface.');
  }

  #setup(
    { requestType, recipient, request, value, index }: USBControlTransferParameters,
    direction: number,
    length: number,
  ): UsbTransfer['setup'] {
    if (!Object.hasOwn(TYPES, requestType) || !Object.hasOwn(RECIPIENTS, recipient))
      throw new TypeError('The request type or recipient is not valid.');
    this.#requireOpen();
    if (recipient === 'interface') this.#requireClaimed(index & 0xff);
    if (recipient === 'endpoint') this.#endpoint(index & IN ? 'in' : 'out', index & 0x0f);
    return {
      requestType: direction | TYPES[requestType] | RECIPIENTS[recipient],
      request: request & 0xff,
      value: value & 0xffff,
      index: index & 0xffff,
      length: length & 0xffff,
    };
  }

  async #standard(requestType: number, request: number, value: number, index: number): Promise<void> {
    const { status } = await this.#transfer({ endpoint: 0, setup: { requestType, request, value, index, length: 0 } });
    if (status !== 'ok') throw failure('NetworkError', 'The device refused the request.');
  }

  #transfer(transfer: UsbTransfer): Promise<UsbResult> {
    if ((transfer.length ?? transfer.data?.length ?? 0) > MAX_TRANSFER_SIZE)
      throw failure('DataError', 'The transfer is too large.');
    return new Promise((resolve, reject) => {
      let cancel: (() => void) | undefined;
      const takeBack = (): void => cancel?.();
      this.#pending.set(takeBack, this.#interfaceOf(transfer.endpoint));
      cancel = this.#device.submit(transfer, (result) => {
        this.#pending.delete(takeBack);
        // Complete on a later turn, as a real bus does, so that a loop of transfers never starves the device's own I/O.
        setImmediate(() => {
          if (result.status === 'cancelled') reject(failure('AbortError', 'The transfer was cancelled.'));
          else if (result.status !== 'gone') resolve(result);
          else reject(this.#isConnected ? failure('NetworkError', 'The device was reset.') : disconnected());
        });
      });
    });
  }

  /** Cancels one interface's transfers, or else all of them. */
  #abort(interfaceNumber?: number): void {
    for (const [takeBack, owner] of this.#pending)
      if (interfaceNumber === undefined || owner === interfaceNumber) takeBack();
  }
}
