import type {
  EventFilter,
  Interceptor,
  Normalizer,
  PluginTransaction,
  UsbBehaviour,
  UsbInterceptor,
} from '../responder/hooks/plugin-types.ts';
import type { PluginDevice } from './plugin.ts';

/** A device's misbehaviour, which is switched on and off by name. */
export interface Quirk {
  readonly name: string;
  /** What the initiator sees. */
  readonly summary: string;
  /** The real devices that behave so. */
  readonly seenOn?: readonly string[];
  /** Its `intercept` hook then gets only the transactions that come over USB. */
  readonly usbOnly?: boolean;
  /** Whether it can destroy a file that the initiator did not ask to change. A profile that has it gets a warning. */
  readonly overwritesFiles?: boolean;
  /** Called each time that the quirk is switched on, so keep its state in here. */
  start(context: QuirkContext): QuirkHooks;
}

/** Valid from when a quirk is switched on until it is switched off. */
export interface QuirkContext {
  readonly device: PluginDevice;
  /** Resolves when the quirk is switched off. Whatever the quirk is blocking must then continue. */
  readonly switchedOff: Promise<void>;
  onSwitchOff(action: () => unknown): void;
  /** Shows in the trace that the quirk has acted on this transaction. */
  mark(transaction: PluginTransaction): void;
  /** Marks the transaction, and waits until the initiator cancels, the link ends or the quirk is switched off. */
  hang(transaction: PluginTransaction): Promise<void>;
}

/** Each is registered with the device's method of the same name, for as long as the quirk is on. */
export interface QuirkHooks {
  readonly normalize?: Normalizer;
  readonly intercept?: Interceptor;
  readonly interceptUsb?: UsbInterceptor;
  readonly filterEvents?: EventFilter;
  readonly alterUsb?: (behaviour: UsbBehaviour) => UsbBehaviour;
}
