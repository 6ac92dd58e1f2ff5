/** The <Usb> element, and the interfaces in it. */
import { InputError } from '../../../common/errors.ts';
import { parseChoice, parseHex, parseInteger, splitList } from '../../../common/parse.ts';
import { quote } from '../../../common/text.ts';
import { parseString } from '../../../protocol/value-text.ts';
import { BULK_PACKET_SIZES, USB_SPEEDS, type UsbIdentity } from '../../profile.ts';
import {
  type ClassTriple,
  DEFAULT_LAYOUT,
  ENDPOINT_TYPES,
  isDefaultLayout,
  layoutMistake,
  MAX_INTERFACE_NUMBER,
  type MtpInterface,
  type UsbEndpoint,
  type UsbInterface,
  type UsbLayout,
} from '../../usb-layout.ts';
import type { XmlElement } from '../element.ts';

const hex8 = (text: string): number => parseHex(text, 0xff);
const hex16 = (text: string): number => parseHex(text, 0xffff);
const parseInterfaceNumber = (text: string): number => parseInteger(text, 0, MAX_INTERFACE_NUMBER);

function parseClass(text: string): ClassTriple {
  const [classCode, subclass, protocol, extra] = splitList(text).map(hex8);
  if (classCode === undefined || subclass === undefined || protocol === undefined || extra !== undefined)
    throw new InputError(`${quote(text)} is not a class, a subclass and a protocol; write it like "EF 02 01"`);
  return [classCode, subclass, protocol];
}

function readMtpInterface(element: XmlElement | undefined): MtpInterface {
  const { number, bulkIn, bulkOut, interruptIn } = DEFAULT_LAYOUT.mtp;
  return {
    number: element?.optional('number', parseInterfaceNumber) ?? number,
    bulkIn: element?.optional('bulkIn', hex8) ?? bulkIn,
    bulkOut: element?.optional('bulkOut', hex8) ?? bulkOut,
    interruptIn: element?.optional('interruptIn', hex8) ?? interruptIn,
  };
}

/** Numbers and addresses must agree with each other, so a layout is inherited whole or stated whole. */
function readLayout(usb: XmlElement, inherited: UsbLayout | undefined): UsbLayout | undefined {
  const [mtpElement, otherElements] = [usb.child('MtpInterface'), usb.children('Interface')];
  if (!mtpElement && otherElements.length === 0) return inherited;

  const sources = new Map<object, XmlElement>();
  const from = <Part extends object>(element: XmlElement, part: Part): Part => {
    sources.set(part, element);
    return part;
  };
  const readEndpoint = (element: XmlElement): UsbEndpoint =>
    from(element, {
      address: element.required('address', hex8),
      type: element.optional('type', (text) => parseChoice(text, ENDPOINT_TYPES)) ?? 'bulk',
    });
  const readInterface = (element: XmlElement): UsbInterface =>
    from(element, {
      number: element.required('number', parseInterfaceNumber),
      interfaceClass: element.required('class', parseClass),
      name: element.optional('name', parseString) ?? '',
      endpoints: element.children('Endpoint').map(readEndpoint),
    });

  const layout = {
    mtp: from(mtpElement ?? usb, readMtpInterface(mtpElement)),
    others: otherElements.map(readInterface),
  };
  const mistake = layoutMistake(layout);
  if (mistake) throw (sources.get(mistake.part) ?? usb).error(mistake.message);
  return isDefaultLayout(layout) ? undefined : layout;
}

export function readUsb(element: XmlElement | undefined, base: UsbIdentity): UsbIdentity {
  const speed = element?.optional('speed', (text) => parseChoice(text, USB_SPEEDS)) ?? base.speed;
  // The version and the packet size go with the speed.
  const inherited = speed === base.speed ? base : undefined;
  return {
    vendorId: element?.optional('vendorId', hex16) ?? base.vendorId,
    productId: element?.optional('productId', hex16) ?? base.productId,
    release: element?.optional('release', hex16) ?? base.release,
    speed,
    manufacturer: element?.optional('manufacturer', parseString) ?? base.manufacturer,
    product: element?.optional('product', parseString) ?? base.product,
    interfaceName: element?.optional('interface', parseString) ?? base.interfaceName,
    usbVersion: element?.optional('usbVersion', hex16) ?? inherited?.usbVersion,
    deviceClass: element?.optional('deviceClass', parseClass) ?? base.deviceClass,
    packetSize:
      element?.optional('packetSize', (text) => parseInteger(text, 8, BULK_PACKET_SIZES[speed])) ??
      inherited?.packetSize,
    layout: element ? readLayout(element, base.layout) : base.layout,
  };
}
