/** The files that sysfs has for a device, an interface and an endpoint (drivers/usb/core/sysfs.c and endpoint.c). */
import type { UsbSpeed } from '../../../profile/profile.ts';
import { IN } from '../../../protocol/usb.ts';
import { MAX_PORTS } from '../bus/usb-bus.ts';
import type { EndpointDescriptor, EnumeratedDevice, Interface } from './enumeration.ts';
import { type Entries, file, folder } from './tree-writer.ts';

export const BUS_NUMBER = 1;
export const USB_DEVICE_MAJOR = 189;

const MEGABITS_PER_SECOND: Readonly<Record<UsbSpeed, number>> = { full: 12, high: 480, super: 5000 };
/** Of endpoint 0, whatever the root hub's descriptor says. */
const ROOT_HUB_PACKET_SIZE = 64;
const TRANSFER_TYPES = ['Control', 'Isoc', 'Bulk', 'Interrupt'] as const;

export const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');
export const upperHex = (value: number, digits: number): string => hex(value, digits).toUpperCase();
const padded = (value: number | string): string => String(value).padStart(2);

export const isRootHub = ({ port }: EnumeratedDevice): boolean => port === 0;
export const minorOf = ({ address }: EnumeratedDevice): number => address - 1;

/** One line in each file. An undefined value has no file. */
function lines(values: Readonly<Record<string, string | number | undefined>>): Entries {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, value === undefined ? undefined : file(`${value}\n`)]),
  );
}

/** The polling interval, or the NAK rate of a high-speed OUT endpoint (USB 2.0 §9.6.6). */
function intervalMicroseconds(endpoint: EndpointDescriptor, speed: UsbSpeed): number {
  const { bInterval, bmAttributes, bEndpointAddress } = endpoint;
  const type = TRANSFER_TYPES[bmAttributes & 3];
  const frame = speed === 'full' ? 1000 : 125;
  if (type === 'Control' || type === 'Bulk')
    return speed === 'high' && !(bEndpointAddress & IN) ? bInterval * frame : 0;
  return (type === 'Interrupt' && speed === 'full' ? bInterval : 2 ** (bInterval - 1)) * frame;
}

function endpointFolders(endpoints: readonly EndpointDescriptor[], speed: UsbSpeed): Entries {
  return Object.fromEntries(
    endpoints.map((endpoint) => {
      const type = TRANSFER_TYPES[endpoint.bmAttributes & 3];
      const interval = intervalMicroseconds(endpoint, speed);
      const direction = endpoint.bEndpointAddress & IN ? 'in' : 'out';
      const attributes = lines({
        bLength: hex(endpoint.bLength, 2),
        bEndpointAddress: hex(endpoint.bEndpointAddress, 2),
        bmAttributes: hex(endpoint.bmAttributes, 2),
        bInterval: hex(endpoint.bInterval, 2),
        wMaxPacketSize: hex(endpoint.wMaxPacketSize & 0x7ff, 4),
        interval: interval % 1000 === 0 ? `${interval / 1000}ms` : `${interval}us`,
        type,
        direction: type === 'Control' ? 'both' : direction,
      });
      return [`ep_${hex(endpoint.bEndpointAddress, 2)}`, folder({ ...attributes, uevent: file('') })];
    }),
  );
}

/** These files are empty while the device is not configured. */
function configurationAttributes(device: EnumeratedDevice, isConfigured: boolean): Entries {
  const values = {
    configuration: device.configurationName,
    bNumInterfaces: padded(device.bNumInterfaces),
    bConfigurationValue: device.bConfigurationValue,
    bmAttributes: padded(device.bmAttributes.toString(16)),
    bMaxPower: `${device.bMaxPower * (device.speed === 'super' ? 8 : 2)}mA`,
  };
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, file(isConfigured && value ? `${value}\n` : '')]),
  );
}

export function deviceAttributes(device: EnumeratedDevice, isConfigured: boolean): Entries {
  const declared = device.speed === 'super' ? 2 ** device.bMaxPacketSize0 : device.bMaxPacketSize0;
  const wMaxPacketSize = isRootHub(device) ? ROOT_HUB_PACKET_SIZE : declared;
  const controlEndpoint = { bLength: 7, bEndpointAddress: 0, bmAttributes: 0, bInterval: 0, wMaxPacketSize };
  return {
    ...lines({
      idVendor: hex(device.idVendor, 4),
      idProduct: hex(device.idProduct, 4),
      bcdDevice: hex(device.bcdDevice, 4),
      bDeviceClass: hex(device.bDeviceClass, 2),
      bDeviceSubClass: hex(device.bDeviceSubClass, 2),
      bDeviceProtocol: hex(device.bDeviceProtocol, 2),
      bNumConfigurations: device.bNumConfigurations,
      bMaxPacketSize0: device.bMaxPacketSize0,
      version: `${padded((device.bcdUSB >> 8).toString(16))}.${hex(device.bcdUSB & 0xff, 2)}`,
      manufacturer: device.manufacturer,
      product: device.product,
      serial: device.serial,
      speed: MEGABITS_PER_SECOND[device.speed],
      rx_lanes: 1,
      tx_lanes: 1,
      busnum: BUS_NUMBER,
      devnum: device.address,
      devpath: device.port,
      dev: `${USB_DEVICE_MAJOR}:${minorOf(device)}`,
      maxchild: isRootHub(device) ? MAX_PORTS : 0,
      quirks: '0x0',
      avoid_reset_quirk: 0,
      authorized: 1,
      authorized_default: isRootHub(device) ? 1 : undefined,
      interface_authorized_default: isRootHub(device) ? 1 : undefined,
      ltm_capable: 'no',
      removable: 'unknown',
    }),
    ...configurationAttributes(device, isConfigured),
    ...endpointFolders([controlEndpoint], device.speed),
    descriptors: file(device.descriptors),
  };
}

export function modalias(device: EnumeratedDevice, setting: Interface): string {
  const fields = {
    v: upperHex(device.idVendor, 4),
    p: upperHex(device.idProduct, 4),
    d: upperHex(device.bcdDevice, 4),
    dc: upperHex(device.bDeviceClass, 2),
    dsc: upperHex(device.bDeviceSubClass, 2),
    dp: upperHex(device.bDeviceProtocol, 2),
    ic: upperHex(setting.bInterfaceClass, 2),
    isc: upperHex(setting.bInterfaceSubClass, 2),
    ip: upperHex(setting.bInterfaceProtocol, 2),
    in: upperHex(setting.bInterfaceNumber, 2),
  };
  return `usb:${Object.entries(fields).flat().join('')}`;
}

export function interfaceAttributes(device: EnumeratedDevice, setting: Interface): Entries {
  return {
    ...lines({
      bInterfaceNumber: hex(setting.bInterfaceNumber, 2),
      bAlternateSetting: padded(setting.bAlternateSetting),
      bNumEndpoints: hex(setting.endpoints.length, 2),
      bInterfaceClass: hex(setting.bInterfaceClass, 2),
      bInterfaceSubClass: hex(setting.bInterfaceSubClass, 2),
      bInterfaceProtocol: hex(setting.bInterfaceProtocol, 2),
      interface: setting.name,
      modalias: modalias(device, setting),
      supports_autosuspend: 1,
      authorized: 1,
    }),
    ...endpointFolders(setting.endpoints, device.speed),
  };
}
