import { at, InputError } from '../../common/errors.ts';
import { parseInteger } from '../../common/parse.ts';
import { quote } from '../../common/text.ts';

/** The first PSM that needs no privilege, and so the one that the kernel gives to the first device. */
export const FIRST_PSM = 0x1001;

export interface BluetoothAddress {
  /** The controller's address, such as `00:11:22:AA:BB:CC`. */
  readonly address: string;
  /** L2CAP's port number. */
  readonly psm: number;
}

/** The kernel keeps an address with its last byte first. */
export const addressBytes = (address: string): Buffer => Buffer.from(address.replaceAll(':', ''), 'hex').reverse();

export const addressText = (bytes: Uint8Array): string =>
  [...bytes]
    .reverse()
    .map((byte) => byte.toString(16).toUpperCase().padStart(2, '0'))
    .join(':');

/** Bluetooth Core, Vol 3, Part A, §4.2 */
function parsePsm(text: string): number {
  const psm = parseInteger(text, 1, 0xffff);
  if ((psm & 0x0101) === 1) return psm;
  throw new InputError(`${quote(text)} cannot be one: its low byte must be odd and its high byte even, as in 0x1001`);
}

/** `ADDRESS` or `ADDRESS@PSM` */
export function parseBluetoothAddress(text: string): BluetoothAddress {
  const [, address, psm] = /^((?:[\da-f]{2}:){5}[\da-f]{2})(?:@(.*))?$/is.exec(text) ?? [];
  if (!address)
    throw new InputError(
      `${quote(text)} is not a Bluetooth address; write it like bluetooth:00:11:22:AA:BB:CC@${FIRST_PSM}`,
    );
  return {
    address: address.toUpperCase(),
    psm: psm === undefined ? FIRST_PSM : at(undefined, 'the PSM', () => parsePsm(psm)),
  };
}
