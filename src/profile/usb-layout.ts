/** The interfaces of a USB device: where MTP is, and what stands beside it on a composite device. */
import { hex } from '../common/text.ts';
import { Endpoint, IN } from '../protocol/usb.ts';

export type ClassTriple = readonly [classCode: number, subclass: number, protocol: number];

export const ENDPOINT_TYPES = ['bulk', 'interrupt'] as const;

export interface UsbEndpoint {
  readonly address: number;
  readonly type: (typeof ENDPOINT_TYPES)[number];
}

export interface UsbInterface {
  readonly number: number;
  readonly interfaceClass: ClassTriple;
  readonly name: string;
  readonly endpoints: readonly UsbEndpoint[];
}

/** The MTP interface's number, and the addresses of its endpoints. */
export interface MtpInterface {
  readonly number: number;
  readonly bulkIn: number;
  readonly bulkOut: number;
  readonly interruptIn: number;
}

export interface UsbLayout {
  readonly mtp: MtpInterface;
  readonly others: readonly UsbInterface[];
}

export const DEFAULT_LAYOUT: UsbLayout = {
  mtp: { number: 0, bulkIn: Endpoint.BulkIn, bulkOut: Endpoint.BulkOut, interruptIn: Endpoint.Interrupt },
  others: [],
};

/** Linux and libusb both allow 32 interfaces. */
export const MAX_INTERFACE_NUMBER = 31;

export const MTP_ENDPOINTS = ['bulkIn', 'bulkOut', 'interruptIn'] as const;

export const isDefaultLayout = ({ mtp, others }: UsbLayout): boolean =>
  others.length === 0 && MTP_ENDPOINTS.every((role) => mtp[role] === DEFAULT_LAYOUT.mtp[role]);

export interface LayoutMistake {
  readonly part: MtpInterface | UsbInterface | UsbEndpoint;
  /** A sentence whose subject is the part. */
  readonly message: string;
}

function numberingMistake({ mtp, others }: UsbLayout): LayoutMistake | undefined {
  const interfaces = [mtp, ...others].sort((left, right) => left.number - right.number);
  const expected = interfaces.findIndex(({ number }, index) => number !== index);
  const part = interfaces[expected];
  if (!part) return undefined;
  const cause =
    part.number < expected
      ? `which ${part.number === mtp.number ? 'the MTP' : 'another'} interface has too`
      : `but there is no interface ${expected}`;
  return { part, message: `has number ${part.number}, ${cause}; number the interfaces from 0, with no gap` };
}

function addressMistake({ mtp, others }: UsbLayout): LayoutMistake | undefined {
  const uses = [
    ...MTP_ENDPOINTS.map((role) => ({ part: mtp, label: role, address: mtp[role], owner: `MTP's ${role}` })),
    ...others.flatMap(({ number, endpoints }) =>
      endpoints.map((part) => ({ part, label: 'address', address: part.address, owner: `interface ${number}` })),
    ),
  ];
  const owners = new Map<number, string>();
  for (const { part, label, address, owner } of uses) {
    const mistake = (cause: string): LayoutMistake => ({ part, message: `has ${label} ${hex(address, 2)}, ${cause}` });
    const number = address & ~IN;
    if (number < 1 || number > 15) return mistake('which is out of range; use 01 to 0F for OUT, and 81 to 8F for IN');
    if (label === 'bulkOut' && address & IN) return mistake('which is an IN address; use 01 to 0F');
    if (label.endsWith('In') && !(address & IN)) return mistake('which is an OUT address; use 81 to 8F');
    if (owners.has(address)) return mistake(`which ${owners.get(address)} has too; give each endpoint its own`);
    owners.set(address, owner);
  }
  return undefined;
}

/** The first thing in the layout that USB 2.0 §9.6.5 and §9.6.6 forbid. */
export const layoutMistake = (layout: UsbLayout): LayoutMistake | undefined =>
  numberingMistake(layout) ?? addressMistake(layout);

/** Undefined unless the interface has the three endpoints that MTP needs. */
export function asMtpInterface({ number, endpoints }: UsbInterface): MtpInterface | undefined {
  const find = (type: UsbEndpoint['type'], direction: number): number | undefined =>
    endpoints.find((each) => each.type === type && (each.address & IN) === direction)?.address;
  const [bulkIn, bulkOut, interruptIn] = [find('bulk', IN), find('bulk', 0), find('interrupt', IN)];
  return bulkIn && bulkOut && interruptIn ? { number, bulkIn, bulkOut, interruptIn } : undefined;
}

/**
 * The layout of a real device, as a profile states it: undefined if it is the default, or if no profile could hold it.
 * An interface with no endpoints takes each number that was not seen.
 */
export function observedLayout(mtp: MtpInterface, interfaces: readonly UsbInterface[]): UsbLayout | undefined {
  const last = interfaces.reduce((highest, { number }) => Math.max(highest, number), mtp.number);
  if (last > MAX_INTERFACE_NUMBER) return undefined;
  const at = (number: number): UsbInterface =>
    interfaces.find((each) => each.number === number) ?? {
      number,
      interfaceClass: [0xff, 0, 0],
      name: '',
      endpoints: [],
    };
  const others = Array.from({ length: last + 1 }, (_, number) => at(number)).filter(
    ({ number }) => number !== mtp.number,
  );
  const layout = { mtp, others };
  return isDefaultLayout(layout) || layoutMistake(layout) ? undefined : layout;
}
