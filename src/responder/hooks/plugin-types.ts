/** A connection and a transaction as plug-ins see them. The engine's own classes implement these. */
import type { Data, Message } from '../../protocol/messages.ts';
import type { UsbResult, UsbTransfer } from '../../protocol/usb.ts';
import type { Reply } from '../pipeline/reply.ts';
import type { Frame } from './frames.ts';

/** Declares one value that each session has for itself. The declaration is also its key. */
export interface SessionState<Value> {
  /** Called when a session first asks for it. */
  create(): Value;
  /** Called when that session ends, however it does. */
  end?(value: Value): unknown;
}

export interface PluginSession {
  readonly id: number;
  state<Value>(kind: SessionState<Value>): Value;
}

export interface PluginConnection {
  /** Counts from 1, in the order of arrival. */
  readonly id: number;
  readonly transport: string;
  /** The bulk endpoints' maximum packet size on USB. Undefined on any other transport. */
  readonly packetSize: number | undefined;
  /** The USB device that carries it. Undefined on any other transport. */
  readonly port: UsbPort | undefined;
  /** Who is at the other end, for people to read. */
  readonly peer: string;
  /** Undefined while no session is open. */
  readonly sessionId: number | undefined;
  readonly session: PluginSession | undefined;
  /** Sends any event, listed in DeviceInfo or not. */
  sendEvent(code: number, params?: readonly number[], transactionId?: number): void;
  /** Drops the link after what has been sent. A USB device leaves the bus and comes back. */
  disconnect(): void;
  /** USB only: halts the bulk endpoints, which ends the transaction with no response. */
  stall(): void;
}

/** What a plug-in knows of an object. */
export interface PluginObject {
  readonly handle: number;
  readonly storageId: number;
  /** 0 at the top of a storage. */
  readonly parent: number;
  readonly format: number;
  readonly size: number;
  readonly name: string;
  readonly path: string;
}

/** Something that the initiator did on the wire, and that no transaction shows. */
export interface Irregularity {
  /**
   * `earlyRequest`: a request came while the device was busy with the previous one, whose response may have been sent.
   * `withdrawnRequest`: a request was cancelled before its data began, so it never became a transaction. That is no
   * mistake.
   */
  readonly kind:
    | 'malformed'
    | 'missingData'
    | 'unexpectedData'
    | 'shortPacket'
    | 'noZeroLengthPacket'
    | 'earlyRequest'
    | 'unreadReply'
    | 'withdrawnRequest';
  /** For people to read. */
  readonly cause: string;
  /** The offending request, if it never became a transaction. */
  readonly request?: Message | undefined;
}

/** Turns the frames of a reply into those that go on the wire. */
export type WireFilter = (frames: AsyncIterable<Frame>) => AsyncIterable<Frame>;

export interface PluginTransaction extends Message {
  readonly connection: PluginConnection;
  /** The operation's name. */
  readonly operation: string;
  params: readonly number[];
  /** What the initiator sends: a dataset as its bytes, anything else as a stream. Replace it to alter or wrap it. */
  data: Data | undefined;
  /** The path, inside its store, of the object that the transaction is about. For an upload, the new object's path. */
  readonly path: string | undefined;
  /** Aborts when the initiator cancels or the link ends. It outlives the transaction, so remove your listeners. */
  readonly signal: AbortSignal;
  /** What has been marked so far. The list grows in place. */
  readonly marks: readonly string[];
  /** Records that something was injected, for the trace. */
  mark(what: string): void;
  /** Records a comment, for the trace. */
  remark(text: string): void;
  /** The filter that was added first stands nearest to the wire. */
  alterWire(filter: WireFilter): void;
  /** Runs once the response has been sent. */
  afterwards(action: () => void): void;
}

/** Returns what `next` gives, or something else. `next` runs the later plug-ins and the operation, whose failure is a reply too. */
export type Interceptor = (transaction: PluginTransaction, next: () => Promise<Reply>) => Reply | Promise<Reply>;

/**
 * Rewrites a request's `params` or dataset from a form of the device's own to the standard one. It runs before `path` is
 * set, and before any listener or interceptor sees the request.
 */
export type Normalizer = (transaction: PluginTransaction) => void;

/** Returns the event, another one, or null to drop it. */
export type EventFilter = (event: Message, connection: PluginConnection) => Message | null;

/** One USB device, which is the same object for as long as its transport runs. */
export interface UsbPort {
  readonly transport: string;
  /** Changes each time it is plugged in. */
  readonly address: number;
  /** The bulk endpoints' maximum packet size. */
  readonly packetSize: number;
}

/** As an Interceptor, for the host's transfers. One that never settles is a device that does not answer. */
export type UsbInterceptor = (
  transfer: UsbTransfer,
  next: (altered?: UsbTransfer) => Promise<UsbResult>,
  port: UsbPort,
) => UsbResult | Promise<UsbResult>;

/** What can be changed about the USB device, each time it is plugged in. */
export interface UsbBehaviour {
  /** Class, subclass and protocol. */
  readonly interfaceClass: readonly [number, number, number];
  /** Whether a new host receives the data that the previous host left unread. */
  readonly keepsUnreadData: boolean;
}
