/** The hooks through which plug-ins reach the engine. A hook with nothing registered costs one comparison. */
import { messageOf } from '../../common/errors.ts';
import { printable } from '../../common/text.ts';
import type { UsbResult, UsbTransfer } from '../../protocol/usb.ts';
import type { Reply } from '../pipeline/reply.ts';
import type { Frame } from './frames.ts';
import type {
  EventFilter,
  Irregularity,
  Normalizer,
  PluginConnection,
  PluginTransaction,
  UsbBehaviour,
  UsbInterceptor,
  UsbPort,
  WireFilter,
} from './plugin-types.ts';
import type { ChangeRecord, DecodedRecord, EventRecord, RequestRecord, TransactionRecord } from './records.ts';

/** What a plug-in can listen to, with the listener's arguments. Bytes are valid only during the call. */
export interface Notices {
  attach: [connection: PluginConnection];
  detach: [connection: PluginConnection];
  request: [record: RequestRecord, transaction: PluginTransaction];
  /** A piece of the initiator's data phase. */
  received: [bytes: Uint8Array, transaction: PluginTransaction];
  /** A frame of the reply, as it goes on the wire. */
  frame: [frame: Frame, transaction: PluginTransaction];
  /** The initiator cancelled. */
  cancel: [transaction: PluginTransaction];
  transaction: [record: TransactionRecord, transaction: PluginTransaction];
  /** As `transaction`, with names and fields, which take time to work out. */
  decoded: [record: DecodedRecord, transaction: PluginTransaction];
  event: [record: EventRecord];
  /** An object or a storage has changed, whoever changed it. */
  change: [record: ChangeRecord];
  /** There is no connection before a USB host's first command. */
  irregularity: [irregularity: Irregularity, connection: PluginConnection | undefined];
  /**
   * A USB host's transfer: without a result as it is submitted, then with one. On a composite device too, MTP is
   * interface 0 with the addresses in `Endpoint`, and the other interfaces' transfers are left out.
   */
  usb: [transfer: UsbTransfer, result: UsbResult | undefined, port: UsbPort];
  /** As `usb`, but every interface's transfers, with the numbers and addresses that the host used. */
  usbWire: [
    transfer: UsbTransfer,
    result: UsbResult | undefined,
    port: UsbPort,
    type: 'control' | 'bulk' | 'interrupt',
  ];
  /** A USB device has been plugged in. */
  plug: [port: UsbPort];
  testInterface: [isOn: boolean];
  /** The `reset` command begins. */
  reset: [];
  /** The `reset` command has restored the stores and properties, and is about to plug the device in. */
  restored: [
    /** Runs an action once the device is plugged in. The command waits for the action. */
    afterwards: (action: () => unknown) => void,
  ];
}

/** An error in a plug-in's own code. */
export class PluginError extends Error {
  override readonly name = 'PluginError';

  constructor(plugin: string, cause: unknown) {
    // One plug-in may run another's code, and the blame stays with the one that failed.
    const prefix = cause instanceof PluginError ? '' : `plug-in ${printable(plugin)} failed: `;
    super(prefix + printable(messageOf(cause)), { cause });
  }
}

/** Functions in the order of their owners' ranks. `items` is replaced and never changed, so it is safe to loop over. */
export class HookList<Item> {
  items: readonly Item[] = [];
  #entries: readonly { readonly item: Item; readonly rank: number }[] = [];

  /** Returns a function that removes it. */
  add(item: Item, rank = 0): () => void {
    const entry = { item, rank };
    this.#set([...this.#entries, entry].sort((left, right) => left.rank - right.rank));
    return () => this.#set(this.#entries.filter((each) => each !== entry));
  }

  #set(entries: readonly { readonly item: Item; readonly rank: number }[]): void {
    this.#entries = entries;
    this.items = entries.map(({ item }) => item);
  }
}

/** A transaction as the plug-in guard sees it, with members that plug-ins do not get. */
export interface HookedTransaction extends PluginTransaction {
  readonly connection: PluginConnection & { readonly closed: AbortSignal };
  readonly wireFilters: WireFilter[];
  readonly actions: (() => void)[];
}

/** An interceptor, once it has been made safe to call. */
export type Layer = (transaction: HookedTransaction, next: () => Promise<Reply>) => Promise<Reply>;

type Listeners = { [Name in keyof Notices]?: HookList<(...args: Notices[Name]) => void> };

const ABOUT_TRANSACTIONS = ['request', 'received', 'frame', 'cancel', 'transaction', 'decoded'] as const;

export class Hooks {
  readonly normalizers = new HookList<Normalizer>();
  readonly interceptors = new HookList<Layer>();
  readonly eventFilters = new HookList<EventFilter>();
  readonly usbInterceptors = new HookList<UsbInterceptor>();
  readonly usbBehaviours = new HookList<(behaviour: UsbBehaviour) => UsbBehaviour>();
  /** Whether anyone listens to transactions. */
  isObserved = false;
  /** How many transactions have been observed. */
  sequence = 0;
  readonly #listeners: Listeners = {};

  on<Name extends keyof Notices>(name: Name, listener: (...args: Notices[Name]) => void, rank = 0): () => void {
    this.#listeners[name] ??= new HookList() as Listeners[Name];
    const remove = this.#listeners[name]?.add(listener, rank);
    this.#review();
    return () => {
      remove?.();
      this.#review();
    };
  }

  has(name: keyof Notices): boolean {
    return (this.#listeners[name]?.items.length ?? 0) > 0;
  }

  emit<Name extends keyof Notices>(name: Name, ...args: Notices[Name]): void {
    const listeners = this.#listeners[name];
    if (listeners) for (const listener of listeners.items) listener(...args);
  }

  #review(): void {
    this.isObserved = ABOUT_TRANSACTIONS.some((name) => this.has(name));
  }
}
