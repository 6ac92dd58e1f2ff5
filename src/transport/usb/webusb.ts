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
  /** False from `forget` until the next `requestDevice`. The page then neither finds the device nor hears of it. */
  #isGranted = true;

  constructor(device: UsbDevice) {
    super();
    this.#device = device;
    const revoke = (): void => {
      this.#isGranted = false;
    };
    this.#current = device.isPlugged ? new WebUsbDevice(device, revoke) : undefined;
    this.addEventListener('connect', (event) => this.onconnect?.(event as USBConnectionEvent));
    this.addEventListener('disconnect', (event) => this.ondisconnect?.(event as USBConnectionEvent));
    device.listeners.add((isPlugged) => {
      const subject = this.#current ?? new WebUsbDevice(device, revoke);
      if (!isPlugged) WebUsbDevice.disconnect(subject);
      this.#current = isPlugged ? subject : undefined;
      if (!this.#isGranted) return;
      queueMicrotask(() => this.dispatchEvent(new ConnectionEvent(isPlugged ? 'connect' : 'disconnect', subject)));
    });
  }

  async getDevices(): Promise<USBDevice[]> {
    return this.#current && this.#isGranted ? [this.#current] : [];
  }

  async requestDevice(options?: USBDeviceRequestOptions): Promise<USBDevice> {
    if (!options?.filters) throw new TypeError('requestDevice needs filters; an empty list matches any device.');
    const { filters, exclusionFilters = [] } = options;
    for (const filter of [...filters, ...exclusionFilters]) requireValid(filter);
    const isMatch = (filter: USBDeviceFilter): boolean => matches(this.#device, filter);
    const isWanted = (filters.length === 0 || filters.some(isMatch)) && !exclusionFilters.some(isMatch);
    if (!this.#current || !isWanted) throw new DOMException('No device selected.', 'NotFoundError');
    this.#isGranted = true;
    return this.#current;
  }
}

export const createWebUsb = (device: UsbDevice): USB => new WebUsb(device) as USB;
