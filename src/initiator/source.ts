/** The live devices that a command can name, and how each is reached. */
import { at, InputError } from '../common/errors.ts';
import { parseHex } from '../common/parse.ts';
import { listed, quote } from '../common/text.ts';
import type { UsbIdentity } from '../profile/profile.ts';
import { ADDRESS_FORMS, connect, schemeOf } from './connect.ts';
import type { UsbIds } from './host-usb.ts';
import { Initiator } from './initiator.ts';
import { connectUsb } from './usb-carrier.ts';
import { usbIdentityOf } from './usb-identity.ts';

export interface Source {
  /** Connected, with no session open. */
  readonly client: Initiator;
  readonly usb?: UsbIdentity | undefined;
}

function parseUsbIds(text: string): UsbIds | undefined {
  const [, vendor, product, excess] = text.split(':');
  if (vendor === undefined) return undefined;
  if (product === undefined || excess !== undefined)
    throw new InputError(`${quote(text)} needs a vendor ID and a product ID; write it like usb:18d1:4ee1`);
  return {
    vendorId: at(undefined, 'the vendor ID', () => parseHex(vendor, 0xffff)),
    productId: at(undefined, 'the product ID', () => parseHex(product, 0xffff)),
  };
}

async function openUsb(text: string): Promise<Source> {
  const ids = parseUsbIds(text);
  const device = await (await import('./host-usb.ts')).findHostDevice(ids);
  const usb = usbIdentityOf(device.native, device, device.native.speed);
  return { client: new Initiator(await connectUsb(device)), usb };
}

export const SOURCE_FORMS = listed(['usb', 'usb:VID:PID', ...ADDRESS_FORMS]);

/** Rejects with an InputError for bad text, and with an EnvironmentError or a LinkError if the device is not there. */
export async function openSource(text: string): Promise<Source> {
  if (/^usb(:|$)/i.test(text)) return openUsb(text);
  if (!schemeOf(text)) throw new InputError(`${quote(text)} names no device; use ${SOURCE_FORMS}`);
  return { client: await connect(text, { openSession: false }) };
}
