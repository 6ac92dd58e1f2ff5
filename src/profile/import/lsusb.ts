/** The USB identity, from the `lsusb` output that is often pasted beside a dump. */

import type { UsbIdentity, UsbSpeed } from '../profile.ts';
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

export function deviceClassIn(text: string): UsbIdentity['deviceClass'] {
  const [deviceClass, subclass, protocol] = ['Class', 'SubClass', 'Protocol'].map((name) =>
    found(text, new RegExp(`bDevice${name}:?\\s+(\\d{1,3})\\b`), (digits) => Number(digits) & 0xff),
  );
  return deviceClass === undefined ? undefined : [deviceClass, subclass ?? 0, protocol ?? 0];
}

function readDescriptor(text: string): Partial<UsbIdentity> {
  const bcd = (name: string): number | undefined =>
    found(text, new RegExp(`${name} +([\\da-f]{1,2}\\.[\\da-f]{2})`), (digits) => hexNumber(digits.replace('.', '')));
  const string = (name: string): string | undefined =>
    found(text, new RegExp(`${name} +\\d+ (\\w.*)`), (value) => printedString(value.trim()));
  return known({
    vendorId: found(text, /idVendor +0x([\da-f]{4})/, hexNumber),
    productId: found(text, /idProduct +0x([\da-f]{4})/, hexNumber),
    usbVersion: bcd('bcdUSB'),
    release: bcd('bcdDevice'),
    deviceClass: deviceClassIn(text),
    manufacturer: string('iManufacturer'),
    product: string('iProduct'),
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
