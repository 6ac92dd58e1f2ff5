import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { SLOW_PAYLOAD } from '../ptpip/single-stream.ts';
import { INCOMING_MTU, type L2capSocket } from './socket.ts';

/** A connected socket as a byte stream. Where one L2CAP packet ends and the next begins means nothing. */
export function streamOf(socket: L2capSocket): Duplex {
  const mtu = socket.outgoingMtu;
  const received = Buffer.alloc(INCOMING_MTU);
  const stream: Duplex = new Duplex({
    allowHalfOpen: false,
    async read() {
      const count = await socket.receive(received);
      stream.push(count > 0 ? Buffer.from(received.subarray(0, count)) : null);
    },
    async writev(pieces, done) {
      const bytes = Buffer.concat(pieces.map(({ chunk }) => chunk));
      // Yield, so that a cancel is read during a long transfer. Yielding after the send would let the peer act on the
      // bytes before the caller knew that they were sent.
      if (bytes.length >= SLOW_PAYLOAD) await nextTurn();
      // A failed send is ignored: the reader reports the failure, after the packets that came before it.
      for (let sent = 0; sent < bytes.length; sent += mtu) {
        if (!(await socket.send(bytes.subarray(sent, sent + mtu)))) break;
      }
      done();
    },
    // L2CAP cannot close one direction alone.
    final(done) {
      done();
      stream.destroy();
    },
    destroy: (error, done) => void socket.close().then(() => done(error)),
  });
  return stream;
}
