/// <reference types="w3c-web-usb" preserve="true" />
import type { UsbHost } from '../bus/usb-host.ts';
import { interfacesOf } from '../model/descriptors.ts';
import type { UsbDevice } from '../model/usb-device.ts';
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

/** A class matches the device's own, or that of any of its interfaces. */
function matches({ description: usb }: UsbDevice, filter: USBDeviceFilter): boolean {
  const agree = (wanted: readonly unknown[], actual: readonly unknown[]): boolean =>
    wanted.every((value, index) => value === undefined || value === actual[index]);
  const wantedClass = [filter.classCode, filter.subclassCode, filter.protocolCode];
  return (
    agree([filter.vendorId, filter.productId, filter.serialNumber], [usb.vendorId, usb.productId, usb.serialNumber]) &&
    (agree(wantedClass, usb.deviceClass) ||
      interfacesOf(usb).some(({ interfaceClass }) => agree(wantedClass, interfaceClass)))
  );
}

type Handler = ((event: USBConnectionEvent) => unknown) | null;

/** Stands in for `navigator.usb`, in a page that has already been granted every device on the bus. */
class WebUsb extends EventTarget {
  onconnect: Handler = null;
  ondisconnect: Handler = null;
  readonly #host: UsbHost;
  /** A device that comes back is a new object, as in a browser. */
  readonly #present = new Map<UsbDevice, WebUsbDevice>();
  /** From `forget` until `requestDevice` chooses it again, the page neither finds a device nor hears of it. */
  readonly #forgotten = new WeakSet<UsbDevice>();

  constructor(host: UsbHost) {
    super();
    this.#host = host;
    this.addEventListener('connect', (event) => this.onconnect?.(event as USBConnectionEvent));
    this.addEventListener('disconnect', (event) => this.ondisconnect?.(event as USBConnectionEvent));
    host.listeners.add((device, isPlugged) => {
      const subject = this.#viewOf(device);
      if (!isPlugged) {
        WebUsbDevice.disconnect(subject);
        this.#present.delete(device);
      }
      if (this.#forgotten.has(device)) return;
      queueMicrotask(() => this.dispatchEvent(new ConnectionEvent(isPlugged ? 'connect' : 'disconnect', subject)));
    });
  }

  async getDevices(): Promise<USBDevice[]> {
    return this.#host.devices.filter((device) => !this.#forgotten.has(device)).map((device) => this.#viewOf(device));
  }

  /** Acts as if the user chose the first device that matches. */
  async requestDevice(options?: USBDeviceRequestOptions): Promise<USBDevice> {
    if (!options?.filters) throw new TypeError('requestDevice needs filters; an empty list matches any device.');
    const { filters, exclusionFilters = [] } = options;
    for (const filter of [...filters, ...exclusionFilters]) requireValid(filter);
    const chosen = this.#host.devices.find((device) => {
      const isMatch = (filter: USBDeviceFilter): boolean => matches(device, filter);
      return (filters.length === 0 || filters.some(isMatch)) && !exclusionFilters.some(isMatch);
    });
    if (!chosen) throw new DOMException('No device selected.', 'NotFoundError');
    this.#forgotten.delete(chosen);
    return this.#viewOf(chosen);
  }

  #viewOf(device: UsbDevice): WebUsbDevice {
    const view = this.#present.get(device) ?? new WebUsbDevice(device, () => void this.#forgotten.add(device));
    this.#present.set(device, view);
    return view;
  }
}

export const createWebUsb = (host: UsbHost): USB => new WebUsb(host) as USB;
