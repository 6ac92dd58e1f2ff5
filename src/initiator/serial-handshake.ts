import type { Duplex } from 'node:stream';
import { printable } from '../common/text.ts';
import { encodePackets } from '../protocol/ptpip.ts';
import { HANDSHAKE_MILLISECONDS } from '../transport/ptpip/handshake.ts';
import { SLOW_PAYLOAD } from '../transport/ptpip/single-stream.ts';
import { Line } from '../transport/serial/line.ts';
import { openPort, type SerialAddress } from '../transport/serial/port.ts';
import type { Carrier } from './carrier.ts';
import { connectStream, type Greeting, unreachable } from './ptpip-handshake.ts';

/** Noise may cost a handshake, so it is repeated. */
const ATTEMPTS = 3;

export async function connectSerial(address: SerialAddress, greeting: Greeting): Promise<Carrier> {
  const where = printable(address.path);
  const port = await openPort(address);
  let timer: NodeJS.Timeout | undefined;
  try {
    const stream = await new Promise<Duplex>((resolve, reject) => {
      new Line(port.stream, 'InitCommandAck', resolve);
      const giveUp = (): void => reject(unreachable(where, 'it does not answer; check the cable and the baud rate'));
      const greet = (attempt: number): void => {
        port.stream.write(encodePackets(greeting));
        timer = setTimeout(attempt < ATTEMPTS ? () => greet(attempt + 1) : giveUp, HANDSHAKE_MILLISECONDS / ATTEMPTS);
      };
      greet(1);
    }).finally(() => clearTimeout(timer));
    const released = new Promise((ended) => stream.once('close', ended)).then(port.close);
    return Object.assign(await connectStream(stream, where, undefined, SLOW_PAYLOAD), { released });
  } catch (error) {
    await port.close();
    throw error;
  }
}
