/// <reference types="w3c-web-usb" preserve="true" />
import type { UsbDevice } from './usb-device.ts';
import { WebUsbDevice } from './webusb-device.ts';

class ConnectionEvent extends Event {
  readonly device: USBDevice;

  constructor(type: string, device: USBDevice) {
    super(type);
    this.device = device;
  }
}

function requireValid(filter: USBDeviceFilter): void {
  const lacks = (needed: unknown, by: unknown): boolean => by !== undefined && needed === undefined;
  if (
    lacks(filter.vendorId, filter.productId) ||
    lacks(filter.classCode, filter.subclassCode) ||
    lacks(filter.subclassCode, filter.protocolCode)
  ) {
    throw new TypeError('A filter names a product, subclass or protocol without what it belongs to.');
  }
}

/** A class matches the device's own, or its interface's. */
function matches({ description: usb }: UsbDevice, filter: USBDeviceFilter): boolean {
  const agree = (wanted: readonly unknown[], actual: readonly unknown[]): boolean =>
    wanted.every((value, index) => value === undefined || value === actual[index]);
  const wantedClass = [filter.classCode, filter.subclassCode, filter.protocolCode];
  return (
    agree([filter.vendorId, filter.productId, filter.serialNumber], [usb.vendorId, usb.productId, usb.serialNumber]) &&
    (agree(wantedClass, usb.deviceClass) || agree(wantedClass, usb.interfaceClass))
  );
}

type Handler = ((event: USBConnectionEvent) => unknown) | null;

/** Stands in for `navigator.usb`, with one device that the page has already been granted. */
class WebUsb extends EventTarget {
  onconnect: Handler = null;
  ondisconnect: Handler = null;
  readonly #device: UsbDevice;
  #current: WebUsbDevice | undefined;

  constructor(device: UsbDevice) {
    super();
    this.#device = device;
    this.#current = device.isPlugged ? new WebUsbDevice(device) : undefined;
    this.addEventListener('connect', (event) => this.onconnect?.(event as USBConnectionEvent));
    this.addEventListener('disconnect', (event) => this.ondisconnect?.(event as USBConnectionEvent));
    device.listeners.add((isPlugged) => {
      const subject = this.#current ?? new WebUsbDevice(device);
      if (!isPlugged) WebUsbDevice.disconnect(subject);
      this.#current = isPlugged ? subject : undefined;
      queueMicrotask(() => this.dispatchEvent(new ConnectionEvent(isPlugged ? 'connect' : 'disconnect', subject)));
    });
  }

  async getDevices(): Promise<USBDevice[]> {
    return this.#current ? [this.#current] : [];
  }

  async requestDevice({
    filters = [],
    exclusionFilters = [],
  }: Partial<USBDeviceRequestOptions> = {}): Promise<USBDevice> {
    for (const filter of [...filters, ...exclusionFilters]) requireValid(filter);
    const isMatch = (filter: USBDeviceFilter): boolean => matches(this.#device, filter);
    if (this.#current && (filters.length === 0 || filters.some(isMatch)) && !exclusionFilters.some(isMatch))
      return this.#current;
    throw new DOMException('No device selected.', 'NotFoundError');
  }
}

export const createWebUsb = (device: UsbDevice): USB => new WebUsb(device) as USB;
