import type {
  EventFilter,
  Interceptor,
  PluginDevice,
  PluginTransaction,
  Undo,
  UsbBehaviour,
  UsbInterceptor,
} from 'mtpsim/plugin';
import type { QuirkName } from '../../src/internal.ts';

export interface QuirkDescription {
  readonly name: QuirkName;
  /** What crosses the wire. What its source does not record follows "Chosen:". */
  readonly summary: string;
  readonly seenOn: readonly string[];
  readonly usbOnly: boolean;
}

/** What a quirk has from when it is switched on until it is switched off. */
export interface Scope {
  readonly device: PluginDevice;
  /** Resolves when the quirk is switched off, which must end whatever it holds up. */
  readonly ended: Promise<void>;
  /** Shows in the trace that the quirk has acted on this transaction. */
  mark(transaction: PluginTransaction): void;
  /** Waits until the initiator cancels, the link ends or the quirk is switched off. */
  hang(transaction: PluginTransaction): Promise<void>;
  onEnd(undo: Undo): void;
}

/** The hooks whose order matters. They are registered in the catalogue's order, not in that of switching on. */
export interface Behaviour {
  readonly intercept?: Interceptor;
  readonly interceptUsb?: UsbInterceptor;
  readonly filterEvents?: EventFilter;
  readonly alterUsb?: (behaviour: UsbBehaviour) => UsbBehaviour;
}

export interface Quirk extends Omit<QuirkDescription, 'usbOnly'> {
  /** Its `intercept` then meets only the transactions that come over USB. */
  readonly usbOnly?: true;
  /** Called each time that it is switched on, so its state belongs in here. */
  start(scope: Scope): Behaviour;
}
