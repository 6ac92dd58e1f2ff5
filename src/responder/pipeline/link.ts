/** All that the responder knows of a transport. */

import type { Message } from '../../protocol/messages.ts';
import type { Frame } from '../hooks/frames.ts';
import type { UsbPort } from '../hooks/plugin-types.ts';

export interface Link {
  /** The transport's name. */
  readonly transport: string;
  /** Who is at the other end, for people to read. */
  readonly peer: string;
  /** Settles when the frames' bytes are no longer needed. It never rejects: a link that fails closes its connection. */
  send(frames: readonly Frame[]): Promise<void> | undefined;
  /** Never waits. */
  sendEvent(event: Message): void;
  /** Only on USB: the bulk endpoints' maximum packet size. */
  readonly packetSize?: number;
  /** Only on USB. */
  readonly port?: UsbPort;
  /** Only on USB: halts the bulk endpoints, which ends the transaction with no response. */
  stall?(): void;
  /** Ends the link from the device's side, after whatever has been sent. */
  drop(): void;
}
