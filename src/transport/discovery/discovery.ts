/** Makes a PTP/IP listener known as a UPnP device, on each IPv4 network that can reach it. */
import { createServer, type RequestListener } from 'node:http';
import { type NetworkInterfaceInfo, networkInterfaces, type as systemName } from 'node:os';
import { causeOf, errnoOf } from '../../common/errors.ts';
import type { Responder } from '../../responder/responder.ts';
import { listenTcp } from '../tcp-listener.ts';
import { type Address, formatAddress, type Listening } from '../transport.ts';
import { deviceDescription, INVALID_ACTION, Path, SERVICE_DESCRIPTION, uniqueDeviceName } from './description.ts';
import { advertiseOn } from './ssdp.ts';
import { SSDP } from './ssdp-messages.ts';

/** UPnP requires a version for each product. The system's real version is not disclosed. */
const SERVER = `${systemName()}/1 UPnP/1.0 MtpSim/1`;
const XML = 'text/xml; charset="utf-8"';
const TEXT = 'text/plain; charset=utf-8';
const IDLE_MILLISECONDS = 30_000;

function describing(responder: Responder, ptpip: Address): RequestListener {
  function answer(method = '', path = ''): [status: number, type: string, body: string] {
    if (method === 'POST' && path === Path.Control) return [500, XML, INVALID_ACTION];
    if (method !== 'GET' && method !== 'HEAD') return [501, TEXT, 'Not implemented\n'];
    if (path === Path.Device) return [200, XML, deviceDescription(responder)];
    if (path === Path.Service) return [200, XML, SERVICE_DESCRIPTION];
    // The description has no place for the port.
    return path === Path.Page ? [200, TEXT, `ptpip://${formatAddress(ptpip)}\n`] : [404, TEXT, 'Not found\n'];
  }
  return ({ method, url }, response) => {
    const [status, type, body] = answer(method, url);
    response.writeHead(status, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body), Server: SERVER });
    response.end(body);
  };
}

async function discoverableOn(network: NetworkInterfaceInfo, responder: Responder, port: number): Promise<Listening> {
  const host = network.address;
  const http = createServer(describing(responder, { host, port })).setTimeout(IDLE_MILLISECONDS);
  const listener = await listenTcp({ host, port: 0, portOption: '--port' }, (socket) =>
    http.emit('connection', socket),
  );
  try {
    const location = `http://${formatAddress(listener.address)}${Path.Device}`;
    const advertiser = await advertiseOn(network, { udn: uniqueDeviceName(responder), location, server: SERVER });
    return { close: () => advertiser.close().then(listener.close) };
  } catch (error) {
    await listener.close();
    throw error;
  }
}

/** A failure costs a warning, since the device can still be reached by its address. */
export async function startDiscovery(responder: Responder, { host, port }: Address): Promise<Listening> {
  const isEverywhere = host === '0.0.0.0' || host === '::';
  const networks = Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal, address }) => family === 'IPv4' && !internal && (isEverywhere || address === host));
  if (networks.length === 0)
    responder.warn(`the device is not advertised, as ${host} is on no IPv4 network that is up`);
  const running: Listening[] = [];
  for (const network of networks) {
    try {
      running.push(await discoverableOn(network, responder, port));
    } catch (error) {
      const cause =
        errnoOf(error) === 'EADDRINUSE' ? `another program keeps UDP port ${SSDP.port} to itself` : causeOf(error);
      responder.warn(`the device is not advertised on ${network.address}: ${cause}`);
    }
  }
  return { close: async () => void (await Promise.all(running.map((each) => each.close()))) };
}
