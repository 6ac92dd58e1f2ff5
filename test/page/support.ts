import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import { start } from '../support/devices.ts';

interface Options {
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

/** A response whose body nobody has read yet. Unlike `fetch`, it sends the path and the headers as they are given. */
export async function begin(page: string, path: string, { body, ...options }: Options = {}): Promise<IncomingMessage> {
  const { hostname, port, pathname } = new URL(page);
  const sent = request({
    hostname,
    port,
    path: path.startsWith('/') ? path : pathname + path,
    agent: false,
    ...options,
  });
  onTestFinished(() => void sent.destroy());
  const [response] = await once(sent.end(body), 'response');
  return response.on('error', () => {});
}

export async function ask(page: string, path: string, options?: Options) {
  const response = await begin(page, path, options);
  const bytes = await buffer(response);
  return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() };
}

export const posting = (name: string, params = {}): Options => ({
  method: 'POST',
  body: JSON.stringify({ name, params }),
});

export async function withPage(options: DeviceOptions = {}) {
  const { device } = await start({ ui: true, ...options });
  const page = device.ui!;
  const get = (path: string, more?: Options) => ask(page, path, more);
  const json = async (path: string, more?: Options) => JSON.parse((await get(path, more)).text);
  return { device, page, get, json };
}
