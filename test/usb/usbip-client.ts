/** A USB/IP client that sends and expects literal bytes, as hex. */
import { connect, type Socket } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { bytes } from '../support/devices.ts';
import { hex } from './host.ts';

export const be = (value: number) => (value >>> 0).toString(16).padStart(8, '0');
export const padded = (text: string, size: number) => hex(Buffer.from(text)).padEnd(2 * size, '0');
const NO_SETUP = '00'.repeat(8);
export const importOf = (busId: string) => `0111 8003 00000000 ${padded(busId, 32)}`;

interface Urb {
  readonly endpoint: number;
  /** Of a transfer towards the host. */
  readonly length?: number;
  readonly data?: string;
  readonly setup?: string;
  readonly flags?: number;
  readonly packets?: number;
}

export const submit = (
  sequence: number,
  { endpoint, length, data = '', setup = NO_SETUP, flags = 0, packets = 0 }: Urb,
) =>
  `00000001 ${be(sequence)} 00010002 ${be(Number(length !== undefined))} ${be(endpoint)}
   ${be(flags)} ${be(length ?? bytes(data).length)} 00000000 ${be(packets)} 00000000 ${setup} ${data}`;
export const unlink = (sequence: number, victim: number) =>
  `00000002 ${be(sequence)} 00010002 00000000 00000000 ${be(victim)} ${'00'.repeat(24)}`;

export const submitted = (sequence: number, status: number, length: number, data = '') =>
  `00000003 ${be(sequence)} ${'00'.repeat(12)} ${be(status)} ${be(length)} ${'00'.repeat(20)} ${data}`;

export class Client {
  readonly socket: Socket;
  readonly #chunks: AsyncIterator<Buffer>;
  #held = '';

  constructor(address: { host: string; port: number } | { path: string }) {
    this.socket = connect({ ...address, noDelay: true });
    this.#chunks = this.socket[Symbol.asyncIterator]();
    onTestFinished(() => void this.socket.destroy());
  }

  send(...messages: string[]) {
    this.socket.write(bytes(messages.join('')));
    return this;
  }

  /** The hex of the next bytes, or of all that come before the server hangs up. */
  async take(count = Number.POSITIVE_INFINITY) {
    while (this.#held.length < 2 * count) {
      const { value, done } = await this.#chunks.next();
      if (done) break;
      this.#held += hex(value);
    }
    const taken = this.#held.slice(0, 2 * count);
    this.#held = this.#held.slice(taken.length);
    return taken;
  }

  async expect(...messages: string[]) {
    const wanted = hex(messages.join(''));
    expect(await this.take(wanted.length / 2)).toBe(wanted);
  }

  /** An operation with no data phase, as the URBs 1 and 2. */
  async expectAnswer(container: string, answer: string) {
    this.send(submit(1, { endpoint: 1, data: container }), submit(2, { endpoint: 1, length: 512 }));
    await this.expect(submitted(1, 0, container.length / 2), submitted(2, 0, answer.length / 2, answer));
  }
}
