/** What a kernel knows of a device once it has read the descriptors. Field names are those of USB 2.0 §9.6. */
import type { UsbSpeed } from '../../../profile/profile.ts';
import { standardDescriptor } from '../model/descriptors.ts';
import type { UsbDevice } from '../model/usb-device.ts';

const Type = { Device: 1, Configuration: 2, String: 3, Interface: 4, Endpoint: 5 } as const;

export interface EndpointDescriptor {
  readonly bLength: number;
  readonly bEndpointAddress: number;
  readonly bmAttributes: number;
  readonly wMaxPacketSize: number;
  readonly bInterval: number;
}

export interface Interface {
  readonly bInterfaceNumber: number;
  readonly bAlternateSetting: number;
  readonly bInterfaceClass: number;
  readonly bInterfaceSubClass: number;
  readonly bInterfaceProtocol: number;
  readonly name: string | undefined;
  readonly endpoints: EndpointDescriptor[];
}

/** Where a device is, and how to read what its descriptors point to. */
interface Attachment {
  /** 0 for the root hub. */
  readonly port: number;
  readonly address: number;
  readonly speed: UsbSpeed;
  /** Whether Microsoft's OS descriptors say that it is MTP. */
  readonly hasMtpCompatibleId: boolean;
  stringAt(index: number): string | undefined;
}

export type EnumeratedDevice = ReturnType<typeof parseDescriptors>;

function parseInterfaces(configuration: Buffer, { stringAt }: Attachment): Interface[] {
  const interfaces: Interface[] = [];
  for (let rest = configuration; rest.length > 0; rest = rest.subarray(rest.readUInt8(0))) {
    if (rest[1] === Type.Interface) {
      interfaces.push({
        bInterfaceNumber: rest.readUInt8(2),
        bAlternateSetting: rest.readUInt8(3),
        bInterfaceClass: rest.readUInt8(5),
        bInterfaceSubClass: rest.readUInt8(6),
        bInterfaceProtocol: rest.readUInt8(7),
        name: stringAt(rest.readUInt8(8)),
        endpoints: [],
      });
    } else if (rest[1] === Type.Endpoint) {
      interfaces.at(-1)?.endpoints.push({
        bLength: rest.readUInt8(0),
        bEndpointAddress: rest.readUInt8(2),
        bmAttributes: rest.readUInt8(3),
        wMaxPacketSize: rest.readUInt16LE(4),
        bInterval: rest.readUInt8(6),
      });
    }
  }
  return interfaces;
}

export function parseDescriptors(device: Buffer, configuration: Buffer, attachment: Attachment) {
  const { stringAt, ...place } = attachment;
  return {
    ...place,
    descriptors: Buffer.concat([device, configuration]),
    bcdUSB: device.readUInt16LE(2),
    bDeviceClass: device.readUInt8(4),
    bDeviceSubClass: device.readUInt8(5),
    bDeviceProtocol: device.readUInt8(6),
    bMaxPacketSize0: device.readUInt8(7),
    idVendor: device.readUInt16LE(8),
    idProduct: device.readUInt16LE(10),
    bcdDevice: device.readUInt16LE(12),
    manufacturer: stringAt(device.readUInt8(14)),
    product: stringAt(device.readUInt8(15)),
    serial: stringAt(device.readUInt8(16)),
    bNumConfigurations: device.readUInt8(17),
    bNumInterfaces: configuration.readUInt8(4),
    bConfigurationValue: configuration.readUInt8(5),
    configurationName: stringAt(configuration.readUInt8(6)),
    bmAttributes: configuration.readUInt8(7),
    bMaxPower: configuration.readUInt8(8),
    /** Every alternate setting of every interface. */
    interfaces: parseInterfaces(configuration, attachment),
  };
}

/** Linux ends a string at its first NUL, drops unpaired surrogates, and takes an empty string for none. */
const decodeString = (descriptor: Buffer): string | undefined =>
  descriptor.toString('utf16le', 2).replace(/\0.*|\p{Surrogate}/gsu, '') || undefined;

export function enumerate({ description, port, address }: UsbDevice): EnumeratedDevice {
  const read = (type: number, index = 0): Buffer => Buffer.from(standardDescriptor(description, type, index) ?? []);
  return parseDescriptors(read(Type.Device), read(Type.Configuration), {
    port,
    address,
    speed: description.speed,
    hasMtpCompatibleId: description.hasOsDescriptors,
    stringAt: (index) => (index === 0 ? undefined : decodeString(read(Type.String, index))),
  });
}
