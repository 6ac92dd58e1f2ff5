import { instanceSocket, listenLocally } from '../common/local-socket.ts';
import { quote } from '../common/text.ts';
import type { Responder } from '../responder/responder.ts';
import { transport } from './declare.ts';
import { serveStream } from './ptpip/single-stream.ts';
import { relistening, type Transport } from './transport.ts';

/** A Unix socket, or a named pipe on Windows, that only its owner can open. */
const listenPipe = (responder: Responder, path: string): Promise<Transport> =>
  relistening(async () => {
    const inUse = `another device has the pipe ${quote(path)}; give this one another --serial`;
    const { close } = await listenLocally(path, { inUse }, (socket) =>
      serveStream(responder, socket, { transport: 'pipe', peer: 'the pipe' }),
    );
    return { endpoint: path, close };
  });

export const pipe = transport({
  name: 'pipe',
  label: 'Pipe',
  family: 'ptpip',
  start: (responder, { socketName }: { readonly socketName: string }) =>
    listenPipe(responder, instanceSocket(socketName, 'pipe')),
  async check() {
    const path = instanceSocket(`doctor-${process.pid}`, 'pipe');
    await (await listenLocally(path, { inUse: 'its pipe is in use' }, (socket) => socket.destroy())).close();
    return `it will be at ${instanceSocket('1', 'pipe')}`;
  },
});
