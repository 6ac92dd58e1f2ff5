import type { Message } from '../../protocol/messages.ts';

/** Opens a data phase, with the length that it declares. */
export interface StartFrame {
  readonly kind: 'start';
  readonly code: number;
  readonly transactionId: number;
  readonly size: number | undefined;
  /** USB: the header is a transfer of its own (MTP 1.1 §H.4). */
  readonly alone?: boolean;
}

export interface DataFrame {
  readonly kind: 'data';
  readonly transactionId: number;
  /** Valid until the next frame is asked for. */
  readonly bytes: Uint8Array;
  readonly last: boolean;
  /** USB, on the last frame: leave out the zero-length packet, or let the next frame share the transfer. */
  readonly ending?: 'no-zlp' | 'open';
}

export interface ResponseFrame extends Message {
  readonly kind: 'response';
}

/** Bytes that go on the wire as they are. On USB they are a transfer of their own. */
export interface RawFrame {
  readonly kind: 'raw';
  readonly bytes: Uint8Array;
}

/** One step of a reply on its way to the wire. Each transport encodes these as its own packets. */
export type Frame = StartFrame | DataFrame | ResponseFrame | RawFrame;
