/** The web page's server. */
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { CommandError, EnvironmentError, InputError, type PluginDevice } from 'mtpsim/plugin';
import { messageOf } from '../../src/internal.ts';
import { type Address, LOOPBACK, listen } from './address.ts';
import { HttpError, requireOwnSite, requireToken, SAFETY_HEADERS } from './guards.ts';
import { type Answer, asJson, type Route, routesFor } from './routes.ts';

export interface PageOptions {
  /** The folder of the built page. */
  readonly assets: string;
  /** A private file through which an open tab finds this instance's next run. */
  readonly memory: string | undefined;
}

/** Each holds one answer at most, so this bounds what tabs that do not read can cost. */
const MAX_CONNECTIONS = 64;

function answer(
  address: Address,
  routes: Map<string, Route>,
  request: IncomingMessage,
  gone: AbortSignal,
): Answer | Promise<Answer> {
  requireOwnSite(request);
  const [, token = '', name, query] = /^\/([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/.exec(request.url ?? '') ?? [];
  if (token === 'nonce') return asJson(address.nonce);
  requireToken(token, address.token);
  if (name === undefined) throw new HttpError(404, 'the address ends in a slash');
  const route = routes.get(`${request.method} ${name}`);
  if (!route) throw new HttpError(404, 'there is nothing here');
  return route(new URLSearchParams(query), request, gone);
}

function statusOf(error: unknown): number {
  if (error instanceof HttpError) return error.status;
  if (error instanceof InputError) return 400;
  return error instanceof CommandError || error instanceof EnvironmentError ? 409 : 500;
}

async function respond(
  response: ServerResponse,
  produce: (gone: AbortSignal) => Answer | Promise<Answer>,
): Promise<void> {
  const gone = new AbortController();
  response.on('close', () => gone.abort());
  try {
    const { headers, body } = await produce(gone.signal);
    response.writeHead(200, { ...SAFETY_HEADERS, ...headers });
    if (typeof body === 'string' || body instanceof Uint8Array) response.end(body);
    else await pipeline(body, response);
  } catch (error) {
    if (response.headersSent) response.destroy();
    else
      response
        .writeHead(statusOf(error), { ...SAFETY_HEADERS, 'Content-Type': 'text/plain; charset=utf-8' })
        .end(messageOf(error));
  }
}

export async function servePage(device: PluginDevice, { assets, memory }: PageOptions): Promise<void> {
  // An upload takes as long as it takes.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 });
  server.maxConnections = MAX_CONNECTIONS;
  const address = await listen(server, memory);
  const routes = routesFor(device, assets, address.key);
  server.on('request', (request, response) => respond(response, (gone) => answer(address, routes, request, gone)));
  device.onStop(() => server.close().closeAllConnections());
  device.publish('ui', `http://${LOOPBACK}:${address.port}/${address.token}/`);
}
