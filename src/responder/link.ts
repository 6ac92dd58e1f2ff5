/** All that the responder knows of a transport. */
import type { Message } from '../protocol/messages.ts';

/** One step of a reply on its way to the wire. Each transport encodes these as its own packets. */
export type Frame =
  | { readonly kind: 'start'; readonly code: number; readonly transactionId: number; readonly size: number | undefined }
  | { readonly kind: 'data'; readonly transactionId: number; readonly bytes: Uint8Array; readonly last: boolean }
  | ({ readonly kind: 'response' } & Message);

export interface Link {
  /** The transport's name. */
  readonly transport: string;
  /** Who is at the other end, for people to read. */
  readonly peer: string;
  /** Settles when the frames' bytes are no longer needed. It never rejects: a link that fails closes its connection. */
  send(frames: readonly Frame[]): Promise<void> | undefined;
  /** Never waits. */
  sendEvent(event: Message): void;
  /** Ends the link from the device's side, after whatever has been sent. */
  drop(): void;
}
