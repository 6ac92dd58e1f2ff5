import type { Data, Message } from '../protocol/messages.ts';

/** Takes a data phase from the device. A chunk is valid until `write` returns, or its promise settles. */
export interface DataSink {
  start?(size: number | undefined): void;
  write(chunk: Uint8Array): void | Promise<void>;
}

export interface Exchange {
  readonly request: Message;
  readonly data: Data | undefined;
  readonly sink: DataSink;
  /** Cancels the transaction. The exchange still ends with a response. */
  readonly signal: AbortSignal | undefined;
}

export interface CarrierListener {
  event(event: Message): void;
  closed(): void;
}

/** How an initiator reaches a device. */
export interface Carrier {
  listener: CarrierListener | undefined;
  /** One at a time. Resolves with the response, and rejects only if the link fails. */
  exchange(exchange: Exchange): Promise<Message>;
  close(): Promise<void>;
}

/** The link ended, or the device broke the rules of its transport. */
export class LinkError extends Error {
  override readonly name = 'LinkError';
}
