import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf, EnvironmentError, errnoOf } from '../../common/errors.ts';
import type { Responder } from '../../responder/responder.ts';
import { friendlyName } from '../ptpip/handshake.ts';
import { SLOW_PAYLOAD, serveStream } from '../ptpip/single-stream.ts';
import { type Listening, relistening, type Transport } from '../transport.ts';
import type { BluetoothAddress } from './address.ts';
import { findController, whyUnreachable } from './controllers.ts';
import { offerRecord } from './service-record.ts';
import { L2capSocket } from './socket.ts';
import { streamOf } from './stream.ts';

const RETRY_MILLISECONDS = 500;

async function acceptAll(responder: Responder, server: L2capSocket, streams: Set<Duplex>): Promise<void> {
  for (;;) {
    // `accept` fails when descriptors run out, for example. The connection then stays in the listen queue.
    const accepted = await server.accept().catch(() => sleep(RETRY_MILLISECONDS, 'again' as const));
    if (!accepted) return;
    if (accepted === 'again') continue;
    const stream = streamOf(accepted.socket);
    streams.add(stream.on('close', () => streams.delete(stream)));
    serveStream(responder, stream, { transport: 'bluetooth', peer: accepted.peer, maxPayloadSize: SLOW_PAYLOAD });
  }
}

async function listen(
  responder: Responder,
  last?: BluetoothAddress,
): Promise<Listening & { endpoint: BluetoothAddress }> {
  const controller = await findController();
  const server = await L2capSocket.open();
  try {
    const psm = server.listen(last?.psm ?? 0);
    const obstacle = whyUnreachable(controller);
    if (obstacle) responder.warn(obstacle);
    const withdrawRecord = await offerRecord(psm, friendlyName(responder), responder.warn);
    const streams = new Set<Duplex>();
    const accepting = acceptAll(responder, server, streams);
    return {
      endpoint: { address: controller.address, psm },
      async close() {
        withdrawRecord();
        await Promise.all([server.close(), accepting]);
        await Promise.all([...streams].map((stream) => new Promise((done) => stream.destroy().once('close', done))));
      },
    };
  } catch (error) {
    await server.close();
    throw error;
  }
}

/** An L2CAP socket on every controller. Their power, visibility and pairings are left as they are. */
export const listenBluetooth = (responder: Responder): Promise<Transport> =>
  relistening<BluetoothAddress>((last) =>
    listen(responder, last).catch((error: unknown) => {
      const isTaken = last && errnoOf(error) === 'EADDRINUSE';
      const cause = isTaken ? `another program has taken PSM ${last.psm}; stop it` : causeOf(error);
      throw new EnvironmentError(`cannot start Bluetooth: ${cause}`);
    }),
  );
