/** The transports that users choose by name. Each is declared beside its own code. */
import { parseChoice, splitList } from '../common/parse.ts';
import { bluetooth } from './bluetooth/declaration.ts';
import { pipe } from './pipe.ts';
import { ptpip } from './ptpip/network.ts';
import { serial } from './serial/declaration.ts';
import { gadget } from './usb/gadget/declaration.ts';
import { usbip } from './usb/usbip/declaration.ts';

export const TRANSPORT_DECLARATIONS = [ptpip, pipe, usbip, gadget, serial, bluetooth] as const;

type Declared = (typeof TRANSPORT_DECLARATIONS)[number];
type NamesOf<List extends readonly Declared[]> = { readonly [Index in keyof List]: List[Index]['name'] };

const namesOf = <List extends readonly Declared[]>(list: List) => list.map(({ name }) => name) as NamesOf<List>;

export const TRANSPORTS = namesOf(TRANSPORT_DECLARATIONS);
export type TransportName = Declared['name'];

export const transportNamed = (name: TransportName): Declared =>
  TRANSPORT_DECLARATIONS[TRANSPORTS.indexOf(name)] as Declared;

export const endpointKeyOf = ({ name, endpointKey }: Declared): string => endpointKey ?? name;

export const parseTransports = (text: string): TransportName[] => [
  ...new Set(splitList(text).map((name) => parseChoice(name, TRANSPORTS))),
];
