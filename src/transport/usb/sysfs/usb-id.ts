/** The properties that udev's built-in `usb_id` gives a device, as of systemd 252. None can hold a control character. */
import { hex } from './attributes.ts';
import type { EnumeratedDevice } from './enumeration.ts';
import type { Properties } from './uevent.ts';

const MAX_NAME_BYTES = 63;
const MAX_ENCODED_BYTES = 255;

/** Every ASCII character but letters, digits and `#+-.:=@_`. */
const UNSAFE = /[^\w#+\-.:=@\u0080-\u{10ffff}]/gu;

/** A character that the limit cuts in two becomes an underscore. */
function cut(text: string, maxBytes: number): string {
  const bytes = Buffer.from(text);
  return bytes.length > maxBytes ? bytes.toString('utf8', 0, maxBytes).replace(/\ufffd$/, '_') : text;
}

function plain(text: string, maxBytes = MAX_NAME_BYTES): string {
  const words = text.split(/[ \t\n\r]+/).filter(Boolean);
  // udev takes `\x` for an escape of its own, and keeps it.
  const parts = cut(words.join('_'), maxBytes).split('\\x');
  return parts.map((part) => part.replace(UNSAFE, '_')).join('\\x');
}

function encoded(text: string): string {
  const escaped = text.replace(/[\n\r]+$/, '').replace(UNSAFE, (character) => `\\x${hex(character.charCodeAt(0), 2)}`);
  return cut(escaped, MAX_ENCODED_BYTES);
}

/** Each distinct class, subclass and protocol, as in `:060101:ff4201:`. */
function interfaceList({ interfaces }: EnumeratedDevice): string {
  const classes = interfaces.map(({ bInterfaceClass, bInterfaceSubClass, bInterfaceProtocol }) =>
    Buffer.of(bInterfaceClass, bInterfaceSubClass, bInterfaceProtocol).toString('hex'),
  );
  return `:${[...new Set(classes)].join(':')}:`;
}

export function usbId(device: EnumeratedDevice): Properties {
  const { manufacturer = hex(device.idVendor, 4), product = hex(device.idProduct, 4), serial = '' } = device;
  // udev ignores a serial number that Windows would refuse.
  const shortSerial = /[^ -\x7f]|,/.test(serial) ? '' : plain(serial, MAX_ENCODED_BYTES);
  const identity = Object.entries({
    MODEL: plain(product),
    MODEL_ENC: encoded(product),
    MODEL_ID: hex(device.idProduct, 4),
    SERIAL: `${plain(manufacturer)}_${plain(product)}${shortSerial && `_${shortSerial}`}`,
    SERIAL_SHORT: shortSerial,
    VENDOR: plain(manufacturer),
    VENDOR_ENC: encoded(manufacturer),
    VENDOR_ID: hex(device.idVendor, 4),
    REVISION: hex(device.bcdDevice, 4),
  });
  const prefixed = (prefix: string): Properties =>
    Object.fromEntries(identity.map(([key, value]) => [prefix + key, value || undefined]));
  return { ID_BUS: 'usb', ...prefixed('ID_'), ...prefixed('ID_USB_'), ID_USB_INTERFACES: interfaceList(device) };
}
