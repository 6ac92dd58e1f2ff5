import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { causeOf, EnvironmentError, errnoOf } from '../common/errors.ts';
import { printable } from '../common/text.ts';
import { type Address, formatAddress, type Listening } from './transport.ts';

export const MAX_SOCKETS = 1024;
const FREE_PORT_ATTEMPTS = 20;

/** Decides whether a new connection is served. */
export type PeerFilter = (socket: Socket) => Promise<boolean>;

export interface ListenOptions {
  /** Default: loopback, on IPv4 and IPv6. */
  readonly host: string | undefined;
  readonly port: number;
  /** The option that sets the port, for the message when it is taken. */
  readonly portOption: string;
  /** Default: every connection is served. */
  readonly peerFilter?: PeerFilter | undefined;
}

export interface TcpListener extends Listening {
  readonly address: Address;
}

function bind(host: string, port: number, accept: (socket: Socket) => void): Promise<Server> {
  const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 }, accept);
  server.maxConnections = MAX_SOCKETS;
  return new Promise((resolve, reject) => server.on('error', reject).listen(port, host, () => resolve(server)));
}

const portOf = (server: Server): number => (server.address() as AddressInfo).port;
const unbind = (server: Server): Promise<void> => new Promise((resolve) => server.close(() => resolve()));

/** Binds IPv4 and IPv6 loopback on one port. A machine with no IPv6 gets IPv4 alone. */
async function bindLoopback(
  port: number,
  accept: (socket: Socket) => void,
  attempts: number,
): Promise<[Server, ...Server[]]> {
  const first = await bind('127.0.0.1', port, accept);
  try {
    return [first, await bind('::1', portOf(first), accept)];
  } catch (error) {
    if (errnoOf(error) !== 'EADDRINUSE') return [first];
    await unbind(first);
    if (port !== 0 || attempts === 0) throw error;
    return bindLoopback(port, accept, attempts - 1);
  }
}

function explain(error: unknown, { host = '127.0.0.1', port, portOption }: ListenOptions): EnvironmentError {
  const noSuchAddress = 'this machine has no such address; check --host';
  const causes: Readonly<Record<string, string>> = {
    EADDRINUSE: `the port is in use; stop the other program, or give ${portOption} 0 for a free one`,
    EACCES: `ports below 1024 need root; choose another with ${portOption}`,
    EADDRNOTAVAIL: noSuchAddress,
    ENOTFOUND: noSuchAddress,
    EAI_AGAIN: noSuchAddress,
  };
  const cause = causes[errnoOf(error) ?? ''] ?? causeOf(error);
  return new EnvironmentError(`cannot listen on ${printable(formatAddress({ host, port }))}: ${cause}`);
}

export async function listenTcp(given: ListenOptions, onSocket: (socket: Socket) => void): Promise<TcpListener> {
  // To Node an empty host is every interface, which nobody means by `--host "$UNSET"`.
  const options = { ...given, host: given.host?.trim().replace(/^\[(.*)\]$/, '$1') || undefined };
  const sockets = new Set<Socket>();
  const accept = (socket: Socket): void => {
    sockets.add(socket);
    // An error is followed by 'close', which is all that a transport needs to know.
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
    if (!options.peerFilter) onSocket(socket);
    else
      void options
        .peerFilter(socket)
        .catch(() => false)
        .then((isAllowed) => (isAllowed && !socket.destroyed ? onSocket(socket) : socket.destroy()));
  };
  let servers: [Server, ...Server[]];
  try {
    const { host, port } = options;
    servers =
      host === undefined ? await bindLoopback(port, accept, FREE_PORT_ATTEMPTS) : [await bind(host, port, accept)];
  } catch (error) {
    throw explain(error, options);
  }
  return {
    address: { host: (servers[0].address() as AddressInfo).address, port: portOf(servers[0]) },
    async close() {
      const closed = servers.map(unbind);
      for (const socket of sockets) socket.destroy();
      await Promise.all(closed);
    },
  };
}

/** Says that a port of loopback is free, or throws the error that listening on it would. */
export async function checkPort(port: number, portOption: string): Promise<string> {
  await (await listenTcp({ host: undefined, port, portOption }, (socket) => socket.destroy())).close();
  return `port ${port} is free`;
}
