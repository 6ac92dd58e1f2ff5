/**
 * Reads the bulk-out pipe. A command is one container of up to 32 bytes. A data container may have its header joined or alone, and
 * runs to its declared length whatever short packets come between; only one too long to declare ends at a short
 * packet (MTP 1.1 §H.1). Zero-length packets between containers mean nothing.
 */
import { decode } from '../../../protocol/codec.ts';
import { SIZE_OVERFLOW } from '../../../protocol/constants.ts';
import type { Message } from '../../../protocol/messages.ts';
import { CONTAINER_HEADER_SIZE, ContainerHeader, ContainerType, MessageContainer } from '../../../protocol/usb.ts';

export interface ContainerListener {
  command(request: Message): void;
  /** Whether this length is the low 32 bits of a longer one. */
  isWrapped(length: number): boolean;
  /** `size` is undefined when the container is too long to declare its length. Returns the size to expect, if known. */
  dataStart(header: ContainerHeader, size: number | undefined): number | undefined;
  data(bytes: Uint8Array): void;
  dataEnd(): void;
  malformed(cause: string): void;
  /** Reports packets that are accepted here, but that a device which follows §H.1 would misread. */
  tolerated(kind: 'shortPacket' | 'noZeroLengthPacket', cause: string): void;
}

const MAX_COMMAND_SIZE = CONTAINER_HEADER_SIZE + 5 * 4;

/** Undefined unless the bytes are exactly one command container. */
export function readCommand(bytes: Uint8Array): Message | undefined {
  if (bytes.length < CONTAINER_HEADER_SIZE || bytes.length > MAX_COMMAND_SIZE || bytes.length % 4 !== 0)
    return undefined;
  const { length, type, code, transactionId, params } = decode(MessageContainer, bytes);
  return type === ContainerType.Command && length === bytes.length ? { code, transactionId, params } : undefined;
}

/** Whether the bytes are only the start of a header or a command, which spans packets at the smallest packet sizes. */
function isUnfinished(bytes: Uint8Array): boolean {
  if (bytes.length >= MAX_COMMAND_SIZE) return false;
  if (bytes.length < CONTAINER_HEADER_SIZE) return true;
  const { type, length } = decode(ContainerHeader, bytes, { lenient: true });
  return type === ContainerType.Command && length > bytes.length;
}

export class BulkReceiver {
  readonly #listener: ContainerListener;
  /** The bytes still to come of the open data container, or Infinity. */
  #remaining: number | undefined;
  #unfinished: Uint8Array | undefined;
  #isSkipping = false;
  /** After a header that came alone, the specification leaves open when a zero-length packet is due. */
  #isSplit = false;
  #owesZeroPacket = false;

  constructor(listener: ContainerListener) {
    this.#listener = listener;
  }

  get remaining(): number {
    return this.#remaining ?? 0;
  }

  /** After a cancel, what the host still had in flight is ignored, up to its next command. */
  skipToCommand(): void {
    this.#remaining = this.#unfinished = undefined;
    this.#isSkipping = true;
    this.#owesZeroPacket = false;
  }

  receive(packets: Uint8Array, endsShort: boolean): void {
    if (this.#remaining !== undefined) {
      this.#receiveData(this.#remaining, packets, endsShort);
      return;
    }
    const bytes = this.#unfinished ? Buffer.concat([this.#unfinished, packets]) : packets;
    this.#unfinished = !endsShort && isUnfinished(bytes) ? bytes : undefined;
    if (this.#unfinished) return;
    if (this.#owesZeroPacket && bytes.length > 0)
      this.#listener.tolerated(
        'noZeroLengthPacket',
        'the data filled its last packet, and no zero-length one followed',
      );
    this.#owesZeroPacket = false;
    const command = readCommand(bytes);
    if (command) {
      this.#isSkipping = false;
      this.#listener.command(command);
    } else if (bytes.length > 0 && !this.#isSkipping) {
      this.#openData(bytes, endsShort);
    }
  }

  #openData(bytes: Uint8Array, endsShort: boolean): void {
    const header = bytes.length < CONTAINER_HEADER_SIZE ? undefined : decode(ContainerHeader, bytes, { lenient: true });
    const isTooLong = header && (header.length === SIZE_OVERFLOW || this.#listener.isWrapped(header.length));
    if (header?.type !== ContainerType.Data || (header.length < CONTAINER_HEADER_SIZE && !isTooLong)) {
      const claim = header ? ` with type ${header.type} and length ${header.length}` : '';
      this.#listener.malformed(`${bytes.length} bytes${claim} are neither a command nor data`);
      return;
    }
    const declared = isTooLong ? undefined : header.length - CONTAINER_HEADER_SIZE;
    const size = this.#listener.dataStart(header, declared);
    if (this.#isSkipping) return;
    const payload = bytes.subarray(CONTAINER_HEADER_SIZE);
    this.#isSplit = payload.length === 0;
    this.#receiveData(size ?? Number.POSITIVE_INFINITY, payload, endsShort && payload.length > 0);
  }

  #receiveData(remaining: number, bytes: Uint8Array, endsShort: boolean): void {
    const isOver = bytes.length >= remaining || (endsShort && remaining === Number.POSITIVE_INFINITY);
    this.#remaining = isOver ? undefined : remaining - bytes.length;
    this.#owesZeroPacket = isOver && !endsShort && !this.#isSplit;
    if (endsShort && !isOver)
      this.#listener.tolerated('shortPacket', `a short packet came with ${this.#remaining} bytes still due`);
    this.#listener.data(bytes);
    if (isOver) this.#listener.dataEnd();
  }
}
