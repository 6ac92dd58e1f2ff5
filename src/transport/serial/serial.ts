import { setTimeout as sleep } from 'node:timers/promises';
import { printable, quote } from '../../common/text.ts';
import type { Responder } from '../../responder/responder.ts';
import { SLOW_PAYLOAD, serveStream } from '../ptpip/single-stream.ts';
import type { Transport } from '../transport.ts';
import { Line } from './line.ts';
import { openPort, type Port, type SerialAddress } from './port.ts';

const REOPEN_MILLISECONDS = 500;
/** How long a peer gets to read the goodbye. */
const LINGER_MILLISECONDS = 2000;

/** The port stays open while the device is unplugged, so that nobody else takes it. Nothing is answered then. */
export async function listenSerial(responder: Responder, address: SerialAddress): Promise<Transport> {
  const closing = new AbortController();
  let isPlugged = true;
  let port: Port;
  let line: Line;
  let reopening: Promise<void> | undefined;

  async function open(): Promise<void> {
    port = await openPort(address);
    line = new Line(port.stream, 'InitCommandRequest', (stream) => {
      if (isPlugged)
        serveStream(responder, stream, {
          transport: 'serial',
          peer: printable(address.path),
          maxPayloadSize: SLOW_PAYLOAD,
        });
      else stream.destroy();
    });
    port.stream.once('close', () => {
      if (!closing.signal.aborted) reopening = reopen();
    });
  }

  /** The port disappears for a while when an adapter is pulled or an RFCOMM peer hangs up. */
  async function reopen(): Promise<void> {
    responder.warn(`the serial port ${quote(address.path)} has gone; it is opened again when it is back`);
    for (let isOpen = false; !isOpen && !closing.signal.aborted; ) {
      isOpen = await sleep(REOPEN_MILLISECONDS, undefined, closing)
        .then(open)
        .then(
          () => true,
          () => false,
        );
    }
  }

  async function unplug(): Promise<void> {
    isPlugged = false;
    await line.hangUp(LINGER_MILLISECONDS);
  }

  await open();
  return {
    endpoint: address,
    plug() {
      isPlugged = true;
    },
    unplug,
    async close() {
      closing.abort();
      await reopening;
      await unplug();
      await port.close();
    },
  };
}
