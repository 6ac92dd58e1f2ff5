/** The descriptors of USB 2.0 §9.6 and USB 3.2 §9.6, and Microsoft's OS descriptors 1.0. */
import { BULK_PACKET_SIZES, type Profile, type UsbSpeed } from '../../../profile/profile.ts';
import {
  type ClassTriple,
  DEFAULT_LAYOUT,
  type UsbEndpoint,
  type UsbInterface,
  type UsbLayout,
} from '../../../profile/usb-layout.ts';

export const STILL_IMAGE_CLASS: ClassTriple = [6, 1, 1];
export const NO_CLASS: ClassTriple = [0, 0, 0];

export const usualUsbVersion = (speed: UsbSpeed): number => (speed === 'super' ? 0x0320 : 0x0200);

/** Larger than any event, so each is one short packet. */
export const INTERRUPT_PACKET_SIZE = 28;

export const CONFIGURATION = 1;

/** The request number by which a host asks for the OS descriptors. */
export const OS_VENDOR_CODE = 0x01;

export interface UsbDescription {
  readonly vendorId: number;
  readonly productId: number;
  readonly release: number;
  readonly speed: UsbSpeed;
  /** The bulk endpoints' maximum packet size. */
  readonly packetSize: number;
  readonly usbVersion: number;
  readonly deviceClass: ClassTriple;
  readonly interfaceClass: ClassTriple;
  readonly manufacturer: string;
  readonly product: string;
  readonly serialNumber: string;
  readonly interfaceName: string;
  readonly layout: UsbLayout;
  readonly hasOsDescriptors: boolean;
}

export interface UsbOptions {
  /** Default: the profile's. */
  readonly speed: UsbSpeed | undefined;
  readonly reportPtpClassDescriptor: boolean;
  readonly reportMsOsDescriptor: boolean;
  /** Beats the profile's. */
  readonly layout?: UsbLayout;
}

export function describeUsb({ usb, manufacturer, model, serialNumber }: Profile, options: UsbOptions): UsbDescription {
  const speed = options.speed ?? usb.speed;
  // A value that the profile states for its own speed does not apply at another speed.
  const stated = speed === usb.speed ? usb : undefined;
  return {
    vendorId: usb.vendorId,
    productId: usb.productId,
    release: usb.release,
    speed,
    packetSize: stated?.packetSize ?? BULK_PACKET_SIZES[speed],
    usbVersion: stated?.usbVersion ?? usualUsbVersion(speed),
    deviceClass: usb.deviceClass ?? NO_CLASS,
    interfaceClass: options.reportPtpClassDescriptor ? STILL_IMAGE_CLASS : NO_CLASS,
    manufacturer: usb.manufacturer ?? manufacturer,
    product: usb.product ?? model,
    serialNumber,
    interfaceName: usb.interfaceName,
    layout: options.layout ?? usb.layout ?? DEFAULT_LAYOUT,
    hasOsDescriptors: options.reportMsOsDescriptor,
  };
}

export const mtpInterfaceOf = ({ layout: { mtp }, interfaceClass, interfaceName }: UsbDescription): UsbInterface => ({
  number: mtp.number,
  interfaceClass,
  name: interfaceName,
  endpoints: [
    { address: mtp.bulkIn, type: 'bulk' },
    { address: mtp.bulkOut, type: 'bulk' },
    { address: mtp.interruptIn, type: 'interrupt' },
  ],
});

/** Every interface, in number order. */
export const interfacesOf = (usb: UsbDescription): UsbInterface[] =>
  [mtpInterfaceOf(usb), ...usb.layout.others].sort((left, right) => left.number - right.number);

const DescriptorType = {
  Device: 1,
  Configuration: 2,
  String: 3,
  Interface: 4,
  Endpoint: 5,
  DeviceQualifier: 6,
  OtherSpeedConfiguration: 7,
  Bos: 15,
  DeviceCapability: 16,
  EndpointCompanion: 48,
} as const;

const TransferType = { bulk: 2, interrupt: 3 } as const;
const US_ENGLISH = 0x0409;
const FIRST_INTERFACE_STRING = 4;
const OS_STRING_INDEX = 0xee;
const SELF_POWERED = 0xc0;
const MAX_USB_STRING_LENGTH = 126;

const word = (value: number): number[] => [value & 0xff, value >>> 8];
const doubleWord = (value: number): number[] => [...word(value & 0xffff), ...word(value >>> 16)];
const descriptor = (type: number, ...fields: number[]): number[] => [fields.length + 2, type, ...fields];

/** The strings in index order, from 1. An empty string gets no index. */
const stringsOf = (usb: UsbDescription): string[] => [
  usb.manufacturer,
  usb.product,
  usb.serialNumber,
  ...interfacesOf(usb).map(({ name }) => name),
];
const stringIndex = (usb: UsbDescription, index: number): number => (stringsOf(usb)[index - 1] ? index : 0);

/** Cuts the text to fit a string descriptor. */
export const usbString = (text: string): string => text.slice(0, MAX_USB_STRING_LENGTH).replace(/[\ud800-\udbff]$/, '');

function device(usb: UsbDescription): number[] {
  // At SuperSpeed the control endpoint's packet size is given as a power of two.
  const controlPacketSize = usb.speed === 'super' ? 9 : 64;
  const ids = [usb.vendorId, usb.productId, usb.release].flatMap(word);
  const strings = [1, 2, 3].map((index) => stringIndex(usb, index));
  return descriptor(
    DescriptorType.Device,
    ...word(usb.usbVersion),
    ...usb.deviceClass,
    controlPacketSize,
    ...ids,
    ...strings,
    1,
  );
}

/** An interface and its endpoints, as they are at one speed. */
export function interfaceDescriptors(
  { number, interfaceClass, endpoints }: UsbInterface,
  nameIndex: number,
  speed: UsbSpeed,
  bulkPacketSize = BULK_PACKET_SIZES[speed],
): number[][] {
  // 4 ms: counted in frames at full speed, and as a power of two of microframes above it.
  const interruptInterval = speed === 'full' ? 4 : 6;
  const endpoint = ({ address, type }: UsbEndpoint): number[][] => {
    const [packetSize, interval] = type === 'bulk' ? [bulkPacketSize, 0] : [INTERRUPT_PACKET_SIZE, interruptInterval];
    const plain = descriptor(DescriptorType.Endpoint, address, TransferType[type], ...word(packetSize), interval);
    const [burst, bytesPerInterval] = type === 'bulk' ? [15, 0] : [0, packetSize];
    return speed === 'super'
      ? [plain, descriptor(DescriptorType.EndpointCompanion, burst, 0, ...word(bytesPerInterval))]
      : [plain];
  };
  return [
    descriptor(DescriptorType.Interface, number, 0, endpoints.length, ...interfaceClass, nameIndex),
    ...endpoints.flatMap(endpoint),
  ];
}

function configuration(usb: UsbDescription, type: number, speed: UsbSpeed): number[] {
  const packetSize = speed === usb.speed ? usb.packetSize : undefined;
  const interfaces = interfacesOf(usb);
  const body = interfaces.flatMap((each) =>
    interfaceDescriptors(each, stringIndex(usb, FIRST_INTERFACE_STRING + each.number), speed, packetSize).flat(),
  );
  const milliamperes = 96;
  const power = milliamperes / (speed === 'super' ? 8 : 2);
  return [
    ...descriptor(type, ...word(9 + body.length), interfaces.length, CONFIGURATION, 0, SELF_POWERED, power),
    ...body,
  ];
}

function bos({ speed }: UsbDescription): number[] {
  const linkPowerManagement = descriptor(DescriptorType.DeviceCapability, 2, ...doubleWord(0b10));
  // Works at full, high and super speed, with all its functions from full speed up; then the longest exit latencies.
  const superSpeed = descriptor(DescriptorType.DeviceCapability, 3, 0, ...word(0b1110), 1, 10, ...word(2047));
  const capabilities = speed === 'super' ? [linkPowerManagement, superSpeed] : [linkPowerManagement];
  return [
    ...descriptor(DescriptorType.Bos, ...word(5 + capabilities.flat().length), capabilities.length),
    ...capabilities.flat(),
  ];
}

function string(usb: UsbDescription, index: number): number[] | undefined {
  const units = (text: string): Buffer => Buffer.from(usbString(text), 'utf16le');
  if (index === 0) return descriptor(DescriptorType.String, ...word(US_ENGLISH));
  if (index === OS_STRING_INDEX && usb.hasOsDescriptors)
    return descriptor(DescriptorType.String, ...units('MSFT100'), OS_VENDOR_CODE, 0);
  const text = stringsOf(usb)[index - 1];
  return text ? descriptor(DescriptorType.String, ...units(text)) : undefined;
}

/** The answer to GET_DESCRIPTOR, or undefined where the device has none. Only at high speed is there another speed. */
export function standardDescriptor(usb: UsbDescription, type: number, index: number): number[] | undefined {
  if (type === DescriptorType.String) return string(usb, index);
  if (index !== 0) return undefined;
  if (type === DescriptorType.Device) return device(usb);
  if (type === DescriptorType.Configuration) return configuration(usb, type, usb.speed);
  if (type === DescriptorType.Bos && usb.usbVersion > 0x0200) return bos(usb);
  if (usb.speed !== 'high') return undefined;
  if (type === DescriptorType.DeviceQualifier)
    return descriptor(type, ...word(usb.usbVersion), ...usb.deviceClass, 64, 1, 0);
  return type === DescriptorType.OtherSpeedConfiguration ? configuration(usb, type, 'full') : undefined;
}

export const OsFeature = { CompatibleId: 4, Properties: 5 } as const;

const zeros = (count: number): number[] => new Array<number>(count).fill(0);

/** Says that this interface is MTP. */
export const compatibleIdFunction = (interfaceNumber: number): number[] => [
  interfaceNumber,
  1,
  ...Buffer.from('MTP'),
  ...zeros(5 + 8 + 6),
];

export function osDescriptor({ layout }: UsbDescription, feature: number): number[] | undefined {
  const header = (length: number): number[] => [...doubleWord(length), ...word(0x0100), ...word(feature)];
  if (feature === OsFeature.CompatibleId)
    return [...header(40), 1, ...zeros(7), ...compatibleIdFunction(layout.mtp.number)];
  return feature === OsFeature.Properties ? [...header(10), ...word(0)] : undefined;
}
