/** PTP/IP as a transport: the TCP server, and what goes with it when other machines can reach it. */
import type { Responder } from '../../responder/responder.ts';
import { type Address, formatAddress, isLoopback, relistening, type Transport } from '../transport.ts';
import { listenPtpIp, type PtpIpOptions } from './tcp-server.ts';

export function startPtpIp(
  responder: Responder,
  options: PtpIpOptions & { readonly announces: boolean },
): Promise<Transport> {
  return relistening<Address>(async (last) => {
    const { address, close } = await listenPtpIp(responder, { ...options, port: last?.port ?? options.port });
    const isPublic = !isLoopback(address.host);
    if (isPublic && !options.admitted && !last) {
      responder.warn(
        `PTP/IP listens on ${formatAddress(address)} with AuthenticateInitiator=0, so anyone on that network can read ` +
          'and change the stores; set AuthenticateInitiator=1 in [NetworkAssociation], or leave out --host',
      );
    }
    if (!isPublic || !options.announces) return { endpoint: address, close };
    const discovery = await (await import('../discovery/discovery.ts')).startDiscovery(responder, address);
    return { endpoint: address, close: () => discovery.close().then(close) };
  });
}
