/// <reference types="w3c-web-usb" preserve="true" />
import { BULK_PACKET_SIZES, USB_SPEEDS, type UsbIdentity } from '../profile/profile.ts';
import { asMtpInterface, observedLayout, type UsbInterface, type UsbLayout } from '../profile/usb-layout.ts';
import { IN } from '../protocol/usb.ts';
import { usualUsbVersion } from '../transport/usb/model/descriptors.ts';
import { findPipes, type UsbHandle } from './usb-carrier.ts';

type Parts = 'Major' | 'Minor' | 'Subminor';

type DeviceDescriptor = Pick<
  USBDevice,
  'vendorId' | 'productId' | `device${'Class' | 'Subclass' | 'Protocol'}` | `${'device' | 'usb'}Version${Parts}`
>;

const bcd = (major: number, minor: number, subminor: number): number => (major << 8) | (minor << 4) | subminor;

/** A profile has no alternate settings and no isochronous endpoints. */
const describeInterface = ({ interfaceNumber, alternates }: USBInterface): UsbInterface[] =>
  alternates.slice(0, 1).map((setting) => ({
    number: interfaceNumber,
    interfaceClass: [setting.interfaceClass, setting.interfaceSubclass, setting.interfaceProtocol],
    name: setting.interfaceName ?? '',
    endpoints: setting.endpoints.flatMap(({ endpointNumber, direction, type }) =>
      type === 'isochronous' ? [] : [{ address: endpointNumber | (direction === 'in' ? IN : 0), type }],
    ),
  }));

function layoutOf(handle: UsbHandle, mtpNumber: number): UsbLayout | undefined {
  const interfaces = (handle.configuration ?? handle.configurations[0])?.interfaces.flatMap(describeInterface) ?? [];
  const [mtp] = interfaces.filter(({ number }) => number === mtpNumber).map(asMtpInterface);
  return mtp && observedLayout(mtp, interfaces);
}

/** What a profile says of a device's descriptors. WebUSB does not tell the speed, but the packet size does. */
export function usbIdentityOf(device: DeviceDescriptor, handle: UsbHandle, statedSpeed?: string): UsbIdentity {
  const pipes = findPipes(handle);
  const packetSize = pipes?.bulkIn.packetSize;
  const speed =
    USB_SPEEDS.find((each) => each === statedSpeed) ??
    USB_SPEEDS.find((each) => BULK_PACKET_SIZES[each] >= (packetSize ?? 0)) ??
    'super';
  const usbVersion = bcd(device.usbVersionMajor, device.usbVersionMinor, device.usbVersionSubminor);
  const deviceClass = [device.deviceClass, device.deviceSubclass, device.deviceProtocol] as const;
  return {
    vendorId: device.vendorId,
    productId: device.productId,
    release: bcd(device.deviceVersionMajor, device.deviceVersionMinor, device.deviceVersionSubminor),
    speed,
    manufacturer: handle.manufacturerName ?? '',
    product: handle.productName ?? '',
    interfaceName: pipes?.interfaceName ?? '',
    usbVersion: usbVersion === usualUsbVersion(speed) ? undefined : usbVersion,
    deviceClass: deviceClass.some(Boolean) ? deviceClass : undefined,
    packetSize: packetSize === BULK_PACKET_SIZES[speed] ? undefined : packetSize,
    layout: pipes && layoutOf(handle, pipes.interfaceNumber),
  };
}
