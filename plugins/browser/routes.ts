/** What lies below the token. Whatever changes the device goes through its command table. */
import { readFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { eventCodes, InputError, operationCodes, type PluginDevice, parseInteger, responseCodes } from 'mtpsim/plugin';
import { countMatches, parseJson, TRANSPORTS, withContext } from '../../src/internal.ts';
import { effectsOf } from '../fault/catalogue.ts';
import { downloadHeaders, HttpError } from './guards.ts';
import { Journal } from './journal.ts';
import type { Vocabulary } from './messages.ts';
import { newsSince } from './news.ts';
import { asJsonLines, asPcapng } from './saved-trace.ts';
import { contentOf, upload } from './transfers.ts';

export interface Answer {
  readonly headers: Readonly<Record<string, string | number>>;
  readonly body: string | Uint8Array | AsyncIterable<string | Uint8Array>;
}

/** `gone` aborts when the tab has closed the connection. */
export type Route = (query: URLSearchParams, request: IncomingMessage, gone: AbortSignal) => Answer | Promise<Answer>;

export const MAX_COMMAND_SIZE = 8 * 1024 * 1024;
/** Each array or object takes some 60 bytes of heap for two of JSON. */
export const MAX_COMMAND_BRACKETS = 500_000;

export const asJson = (value: unknown): Answer => ({
  headers: { 'Content-Type': 'application/json' },
  body: JSON.stringify(value ?? null),
});

const integer = (query: URLSearchParams, name: string): number =>
  withContext(undefined, name, () => parseInteger(query.get(name) ?? '', -1, Number.MAX_SAFE_INTEGER));

async function readCommand(request: IncomingMessage): Promise<{ name: string; params: Record<string, unknown> }> {
  if (!(Number(request.headers['content-length']) <= MAX_COMMAND_SIZE))
    throw new HttpError(413, `a command states its length, which is up to ${MAX_COMMAND_SIZE} bytes`);
  const body = await text(request).catch(() => '');
  if (countMatches(body, /[[{]/g) > MAX_COMMAND_BRACKETS)
    throw new HttpError(413, `a command holds up to ${MAX_COMMAND_BRACKETS} arrays and objects`);
  const { name, params = {} } = Object(parseJson(body));
  if (typeof name === 'string' && typeof params === 'object' && params !== null) return { name, params };
  throw new InputError('a command is JSON, with a "name" and its "params"');
}

const namesIn = (table: typeof operationCodes): string[] => [...table.entries()].map(([, name]) => name);

const vocabulary = (device: PluginDevice, key: string): Vocabulary => ({
  operations: namesIn(operationCodes),
  responses: namesIn(responseCodes),
  events: namesIn(eventCodes),
  effects: effectsOf(device),
  transports: TRANSPORTS,
  key,
});

export function routesFor(device: PluginDevice, assets: string, key: string): Map<string, Route> {
  const journal = new Journal(device);
  const asset =
    (name: string, type: string): Route =>
    async () => ({
      headers: { 'Content-Type': `${type}; charset=utf-8` },
      body: await readFile(join(assets, name)),
    });

  return new Map(
    Object.entries<Route>({
      'GET ': asset('index.html', 'text/html'),
      'GET main.js': asset('main.js', 'text/javascript'),
      'GET main.css': asset('main.css', 'text/css'),
      'GET icon.svg': asset('icon.svg', 'image/svg+xml'),
      'GET vocabulary': () => asJson(vocabulary(device, key)),
      'GET news': async (query) =>
        asJson(
          await newsSince(device, journal, {
            row: integer(query, 'row'),
            change: integer(query, 'change'),
            tick: integer(query, 'tick'),
          }),
        ),
      'GET row': (query) => asJson(journal.decoded(integer(query, 'number'))),
      'DELETE rows': () => asJson(journal.clear()),
      'GET trace.jsonl': () => ({ headers: downloadHeaders('trace.jsonl'), body: asJsonLines(journal) }),
      'GET trace.pcapng': () => ({ headers: downloadHeaders('trace.pcapng'), body: asPcapng(journal, device) }),
      'GET content': async (query) => {
        const handle = integer(query, 'handle');
        // This catches up with the host, and refuses a folder.
        await device.command('cat', { path: `@${handle}`, length: 0 });
        const file = device.object(handle);
        if (!file) throw new HttpError(404, 'the file has gone');
        return {
          headers: { ...downloadHeaders(file.name), 'Content-Length': file.size },
          body: contentOf(device, file),
        };
      },
      'PUT content': async (query, request) => asJson(await upload(device, query, request)),
      'POST command': async (_, request, signal) => {
        const { name, params } = await readCommand(request);
        return asJson(await device.command(name, params, { signal }));
      },
    }),
  );
}
