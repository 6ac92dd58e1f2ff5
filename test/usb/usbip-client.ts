/** What a USB/IP client sends, as hex. */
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
