/** The USB identity, from the `lsusb` output that is often pasted beside a dump. */

import type { UsbIdentity, UsbSpeed } from '../profile.ts';
import { asMtpInterface, observedLayout, type UsbEndpoint, type UsbInterface, type UsbLayout } from '../usb-layout.ts';
import { blocksIn } from './limits.ts';
import { found, hexNumber, known, printedString } from './printed.ts';

const SPEEDS: readonly (readonly [maxPacketSize: number, speed: UsbSpeed])[] = [
  [64, 'full'],
  [512, 'high'],
  [1024, 'super'],
];

/** The size of the bulk packets gives the speed away. */
export function speedOf(packetSize: number | undefined): Partial<UsbIdentity> {
  if (packetSize === undefined || packetSize < 8) return {};
  const [maxPacketSize, speed] = SPEEDS.find(([size]) => packetSize <= size) ?? [];
  return speed ? known({ speed, packetSize: packetSize === maxPacketSize ? undefined : packetSize }) : {};
}

const byteIn = (text: string, field: string): number | undefined =>
  found(text, new RegExp(`${field}:?\\s+(\\d{1,3})\\b`), (digits) => Number(digits) & 0xff);

const stringIn = (text: string, field: string): string | undefined =>
  found(text, new RegExp(`${field} +\\d+ (\\w.*)`), (value) => printedString(value.trim()));

function classIn(text: string, owner: 'Device' | 'Interface'): UsbIdentity['deviceClass'] {
  const [classCode, subclass, protocol] = ['Class', 'SubClass', 'Protocol'].map((name) =>
    byteIn(text, `b${owner}${name}`),
  );
  return classCode === undefined ? undefined : [classCode, subclass ?? 0, protocol ?? 0];
}

export const deviceClassIn = (text: string): UsbIdentity['deviceClass'] => classIn(text, 'Device');

/** A profile has no isochronous endpoints. */
function readEndpoint(text: string): UsbEndpoint[] {
  const address = found(text, /bEndpointAddress\s+0x([\da-f]{2})/, hexNumber);
  const type = found(text, /Transfer Type\s+(Bulk|Interrupt)/, (name) => (name === 'Bulk' ? 'bulk' : 'interrupt'));
  return address !== undefined && type ? [{ address, type }] : [];
}

/** A profile has no alternate settings. */
function readInterface(text: string): UsbInterface[] {
  const [number, interfaceClass] = [byteIn(text, 'bInterfaceNumber'), classIn(text, 'Interface')];
  if (number === undefined || !interfaceClass || byteIn(text, 'bAlternateSetting')) return [];
  const endpoints = blocksIn(text, /Endpoint Descriptor:/g).flatMap(({ body }) => readEndpoint(body));
  return [{ number, interfaceClass, name: stringIn(text, 'iInterface') ?? '', endpoints }];
}

/** MTP is the first interface with its three endpoints whose class or name says so, or else whose class is the vendor's. */
function readLayout(text: string): UsbLayout | undefined {
  const candidates = blocksIn(text, /Configuration Descriptor:/g).flatMap((configuration) => {
    const interfaces = blocksIn(configuration.body, /Interface Descriptor:/g).flatMap(({ body }) =>
      readInterface(body),
    );
    return interfaces.flatMap((each) => {
      const mtp = asMtpInterface(each);
      return mtp ? [{ mtp, interfaces, classCode: each.interfaceClass[0], name: each.name }] : [];
    });
  });
  const chosen =
    candidates.find(({ classCode, name }) => classCode === 6 || /MTP|PTP/i.test(name)) ??
    candidates.find(({ classCode }) => classCode === 0 || classCode === 0xff);
  return chosen && observedLayout(chosen.mtp, chosen.interfaces);
}

function readDescriptor(text: string): Partial<UsbIdentity> {
  const bcd = (name: string): number | undefined =>
    found(text, new RegExp(`${name} +([\\da-f]{1,2}\\.[\\da-f]{2})`), (digits) => hexNumber(digits.replace('.', '')));
  return known({
    vendorId: found(text, /idVendor +0x([\da-f]{4})/, hexNumber),
    productId: found(text, /idProduct +0x([\da-f]{4})/, hexNumber),
    usbVersion: bcd('bcdUSB'),
    release: bcd('bcdDevice'),
    deviceClass: deviceClassIn(text),
    manufacturer: stringIn(text, 'iManufacturer'),
    product: stringIn(text, 'iProduct'),
    layout: readLayout(text),
    ...speedOf(found(text, /Type +Bulk[^x]{0,200}wMaxPacketSize +0x([\da-f]{4})/, hexNumber)),
  });
}

/** `lsusb -v` may cover the whole bus, so the device is the one with these IDs, or else the one that speaks PTP. */
export function readLsusb(text: string, { vendorId, productId }: Partial<UsbIdentity>): Partial<UsbIdentity> {
  const blocks = blocksIn(text, /Device Descriptor:/g).map(({ body }) => body);
  if (vendorId !== undefined)
    return blocks.map(readDescriptor).find((usb) => usb.vendorId === vendorId && usb.productId === productId) ?? {};
  const block =
    blocks.length === 1 ? blocks[0] : blocks.find((each) => /bInterfaceClass +6 |iInterface.*MTP/.test(each));
  return block ? readDescriptor(block) : {};
}
