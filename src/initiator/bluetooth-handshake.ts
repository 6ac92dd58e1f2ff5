import { causeOf, errnoOf } from '../common/errors.ts';
import { parseBluetoothAddress } from '../transport/bluetooth/address.ts';
import { findController } from '../transport/bluetooth/controllers.ts';
import { L2capSocket } from '../transport/bluetooth/socket.ts';
import { streamOf } from '../transport/bluetooth/stream.ts';
import { SLOW_PAYLOAD } from '../transport/ptpip/single-stream.ts';
import type { Carrier } from './carrier.ts';
import { connectStream, type Greeting, unreachable } from './ptpip-handshake.ts';

const SILENT = 'it does not answer; check that it is on, in range and connectable';
const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'nothing listens there',
  EHOSTDOWN: SILENT,
  ETIMEDOUT: SILENT,
  EHOSTUNREACH: 'a controller cannot reach itself; use a second one',
  EACCES: 'it wants to be paired first; use `bluetoothctl pair`',
};

/** `text` is `ADDRESS` or `ADDRESS@PSM`. */
export async function connectBluetooth(text: string, greeting: Greeting): Promise<Carrier> {
  const peer = parseBluetoothAddress(text);
  const where = `${peer.address}@${peer.psm}`;
  let socket: L2capSocket | undefined;
  try {
    await findController();
    socket = await L2capSocket.open();
    await socket.connect(peer);
  } catch (error) {
    await socket?.close();
    throw unreachable(where, CAUSES[errnoOf(error) ?? ''] ?? causeOf(error));
  }
  return connectStream(streamOf(socket), where, greeting, SLOW_PAYLOAD);
}
