/**
 * The page's address. Its token is new in each run, yet an open tab finds the next run of the same instance: that run
 * takes the same port, and its token is an HMAC of a public nonce under a key that the tab was given.
 */
import { createHmac, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname } from 'node:path';
import { EnvironmentError } from 'mtpsim/plugin';
import { causeOf } from '../../src/internal.ts';

export const LOOPBACK = '127.0.0.1';
const VERSION = 1;

interface Place {
  readonly port: number;
  readonly key: string;
}

export interface Address extends Place {
  readonly nonce: string;
  readonly token: string;
}

const secret = (): string => randomBytes(16).toString('hex');

function recall(memory: string): Place | undefined {
  try {
    const { version, port, key } = JSON.parse(readFileSync(memory, 'utf8'));
    return version === VERSION && Number.isInteger(port) && port > 0 && /^[\da-f]{32}$/.test(key)
      ? { port, key: String(key) }
      : undefined;
  } catch {
    return undefined;
  }
}

function remember(memory: string, place: Place): void {
  try {
    mkdirSync(dirname(memory), { recursive: true, mode: 0o700 });
    writeFileSync(memory, JSON.stringify({ version: VERSION, ...place }), { mode: 0o600 });
  } catch {
    // The page works without it. Only an old tab will not find the next run.
  }
}

async function listenOn(server: Server, port: number): Promise<number> {
  await once(server.listen(port, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}

async function findPlace(server: Server, memory: string | undefined): Promise<Place> {
  const last = memory === undefined ? undefined : recall(memory);
  if (last && (await listenOn(server, last.port).catch(() => false))) return last;
  // Whoever holds the old port could have an old tab sign this run's nonce, so a new port gets a new key.
  const place = { port: await listenOn(server, 0), key: secret() };
  if (memory !== undefined) remember(memory, place);
  return place;
}

/** `memory` is the file in which the port and the key outlast the run. */
export async function listen(server: Server, memory: string | undefined): Promise<Address> {
  const place = await findPlace(server, memory).catch((error) => {
    throw new EnvironmentError(`cannot serve the page on ${LOOPBACK}: ${causeOf(error)}`);
  });
  const nonce = secret();
  return { ...place, nonce, token: createHmac('sha256', place.key).update(nonce).digest('hex').slice(0, 32) };
}
