/** The blocks of the pcapng format (draft-ietf-opsawg-pcapng §4). */
import { printable } from '../../src/internal.ts';

export const LinkType = { RawIp: 101, UsbLinuxMmapped: 220 } as const;

const Block = { Section: 0x0a0d0d0a, Interface: 1, Packet: 6 } as const;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const COMMENT = 1;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value >>> 0, 4 * index);
  return bytes;
}

const padding = (length: number): Buffer => Buffer.alloc(-length & 3);

function block(type: number, ...parts: Uint8Array[]): Buffer {
  const length = 12 + parts.reduce((total, part) => total + part.length, 0);
  return Buffer.concat([words(type, length), ...parts, words(length)]);
}

function commentOption(comment: string): Buffer[] {
  const text = Buffer.from(comment.slice(0, 1000));
  return [words(COMMENT | (text.length << 16)), text, padding(text.length), words(0)];
}

/** The comment on a packet of a transaction that plug-ins have tampered with. */
export const injectionNote = (marks: readonly string[]): string | undefined =>
  marks.length > 0 ? printable(`injected: ${marks.join('; ')}`) : undefined;

export class Pcapng {
  readonly #write: (bytes: Uint8Array) => void;
  readonly #interfaces: number[] = [];

  constructor(write: (bytes: Uint8Array) => void) {
    this.#write = write;
    write(block(Block.Section, words(BYTE_ORDER_MAGIC, 1, -1, -1)));
  }

  add(linkType: number, milliseconds: number, parts: readonly Uint8Array[], comment?: string): void {
    if (!this.#interfaces.includes(linkType)) {
      this.#interfaces.push(linkType);
      this.#write(block(Block.Interface, words(linkType, 0)));
    }
    const time = Math.floor(milliseconds * 1000);
    const length = parts.reduce((total, part) => total + part.length, 0);
    const header = words(
      this.#interfaces.indexOf(linkType),
      Math.floor(time / 2 ** 32),
      time % 2 ** 32,
      length,
      length,
    );
    this.#write(block(Block.Packet, header, ...parts, padding(length), ...(comment ? commentOption(comment) : [])));
  }
}
