/** The live devices that a command can name, and how each is reached. */
import { at, InputError } from '../common/errors.ts';
import { parseHex } from '../common/parse.ts';
import { listed, quote } from '../common/text.ts';
import type { UsbIdentity } from '../profile/profile.ts';
import { connect } from './connect.ts';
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

interface Scheme {
  /** How a user writes it. */
  readonly forms: readonly string[];
  open(text: string): Promise<Source>;
}

/** By what comes before the first colon. */
const SCHEMES: ReadonlyMap<string, Scheme> = new Map<string, Scheme>([
  ['usb', { forms: ['usb', 'usb:VID:PID'], open: openUsb }],
  [
    'ptpip',
    { forms: ['ptpip://HOST:PORT'], open: async (text) => ({ client: await connect(text, { openSession: false }) }) },
  ],
]);

/** Rejects with an InputError for bad text, and with an EnvironmentError or a LinkError if the device is not there. */
export async function openSource(text: string): Promise<Source> {
  const scheme = SCHEMES.get(text.replace(/:.*/s, '').toLowerCase());
  if (scheme) return scheme.open(text);
  const forms = [...SCHEMES.values()].flatMap((each) => each.forms);
  throw new InputError(`${quote(text)} names no device; use ${listed(forms)}`);
}
