/** PTP/IP as a transport: the TCP server, and what goes with it when other machines can reach it. */
import { PTPIP_PORT } from '../../protocol/ptpip.ts';
import type { Responder } from '../../responder/responder.ts';
import { transport } from '../declare.ts';
import { checkPort } from '../tcp-listener.ts';
import { type Address, formatAddress, isLoopback, relistening, type Transport } from '../transport.ts';
import type { Admitted } from './handshake.ts';
import { listenPtpIp, type PtpIpOptions } from './tcp-server.ts';

export interface PtpIpSettings extends Omit<PtpIpOptions, 'admitted'> {
  readonly admittedInitiators: Admitted;
  /** Whether to advertise the device with SSDP, where other machines can reach it. */
  readonly announce: boolean;
}

function startPtpIp(
  responder: Responder,
  options: PtpIpOptions & { readonly advertises: boolean },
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
    if (!isPublic || !options.advertises) return { endpoint: address, close };
    const discovery = await (await import('../discovery/discovery.ts')).startDiscovery(responder, address);
    return { endpoint: address, close: () => discovery.close().then(close) };
  });
}

export const ptpip = transport({
  name: 'ptpip',
  label: 'PTP/IP',
  family: 'ptpip',
  start: (responder, { host, port, peerFilter, admittedInitiators, announce }: PtpIpSettings) =>
    startPtpIp(responder, { host, port, peerFilter, admitted: admittedInitiators, advertises: announce }),
  check: () => checkPort(PTPIP_PORT, '--port'),
});
