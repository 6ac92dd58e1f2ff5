import type { Responder } from '../responder/responder.ts';
import type { Transport } from './transport.ts';

/**
 * A transport that users choose by name. Every start of the program loads every declaration, so a declaration imports
 * heavy or native code only inside `start` and `check`.
 */
export interface TransportDeclaration<Name extends string, Settings> {
  readonly name: Name;
  /** The transport's name in the start-up message. */
  readonly label: string;
  /** Its key in the ready line. Default: its name. */
  readonly endpointKey?: string;
  /** What it carries: PTP/IP packets or USB transfers. */
  readonly family: 'ptpip' | 'usb';
  /** Only one device can use the hardware at a time. */
  readonly needsHardware?: boolean;
  /** Takes the settings that it needs. Throws an EnvironmentError if this machine cannot run the transport. */
  readonly start: (responder: Responder, settings: Settings) => Promise<Transport>;
  /** For `mtpsim doctor`: says how it would run, or throws the EnvironmentError that `start` would. */
  readonly check: () => Promise<string>;
}

export const transport = <const Name extends string, Settings>(
  declaration: TransportDeclaration<Name, Settings>,
): TransportDeclaration<Name, Settings> => declaration;
