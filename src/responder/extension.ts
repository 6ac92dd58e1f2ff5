/** What a device does beyond the core. Capture, media playback, services and Android's operations are each one of these. */
import type { PropertyValue } from '../protocol/data-types.ts';
import type { Form } from '../protocol/forms.ts';
import type { Message } from '../protocol/messages.ts';
import type { PluginConnection } from './hooks/plugin-types.ts';
import type { ChangeRecord } from './hooks/records.ts';
import type { OperationContext, OperationDefinition } from './operations/operation.ts';

export interface PropertyDeclaration {
  readonly code: number;
  /** From `DataType`. */
  readonly type: number;
  /** The factory default, which is also the initial value. */
  readonly value: PropertyValue;
  /** Whether an initiator may set it. Default: false. */
  readonly writable?: boolean;
  /** Default: any value of its type. */
  readonly form?: Form;
}

export interface ObjectPropertyDeclaration extends PropertyDeclaration {
  /** The formats that have it. Default: all. */
  readonly formats?: readonly number[];
}

/** Each table is keyed by the name that traces, fault rules and commands use. Only the engine sets the type parameters. */
export interface Extension<Context = OperationContext, Change = ChangeRecord> {
  readonly operations?: Readonly<Record<string, OperationDefinition<Context>>>;
  readonly events?: Readonly<Record<string, number>>;
  readonly responses?: Readonly<Record<string, number>>;
  readonly deviceProperties?: Readonly<Record<string, PropertyDeclaration>>;
  readonly objectProperties?: Readonly<Record<string, ObjectPropertyDeclaration>>;

  /** An initiator is about to set a device property to a value that its form allows. Throw an MtpError to refuse it. */
  checkProperty?(code: number, value: PropertyValue): void;
  /** A device property has changed, whoever changed it. */
  onPropertyChange?(code: number, value: PropertyValue): void;
  /** An object or a storage has changed, whoever changed it. */
  onStoreChange?(change: Change): void;
  /** Called with every request's response, even if a fault gave it or the request was cancelled before its data. */
  onResponse?(request: Message, response: number, connection: PluginConnection): void;
  /** CloseSession is about to end the session. An MtpError becomes its response, and the session stays open. */
  onCloseSession?(context: Context): void;
  /** Stops background work. Called at ResetDevice, PowerDown, an unplug, `reset`, and when the device stops. */
  halt?(): unknown;
  /**
   * Restores the extension's initial state, after the `reset` command has restored the stores and device properties.
   */
  reset?(): unknown;
}
