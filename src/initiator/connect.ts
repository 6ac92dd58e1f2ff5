/// <reference types="w3c-web-usb" preserve="true" />

import { connect as connectSocket } from 'node:net';
import { at, InputError } from '../common/errors.ts';
import { instanceSocket, socketPath } from '../common/local-socket.ts';
import { parseGuid, parseInteger } from '../common/parse.ts';
import { listed, quote } from '../common/text.ts';
import { PROTOCOL_VERSION, PTPIP_PORT } from '../protocol/ptpip.ts';
import { DEFAULT_BAUD_RATE, parseBaudRate } from '../transport/serial/baud-rate.ts';
import type { Address } from '../transport/transport.ts';
import type { Carrier } from './carrier.ts';
import { Initiator } from './initiator.ts';
import { connectPtpIp, connectStream, type Greeting } from './ptpip-handshake.ts';
import { connectUsb } from './usb-carrier.ts';

export interface ConnectOptions {
  /** What a device that authenticates initiators looks up. */
  readonly guid?: string | undefined;
  readonly name?: string | undefined;
  /** Default: true. */
  readonly openSession?: boolean | undefined;
}

const DEFAULT_GUID = '{00000000-0000-0000-FFFF-024D54505349}';

function parseAddress(source: string): Address {
  const [, bracketed, plain, port] = /^ptpip:\/\/(?:\[([^\]]+)\]|([^:/]+))(?::(\d+))?\/?$/i.exec(source) ?? [];
  const host = bracketed ?? plain;
  if (!host)
    throw new InputError(`${quote(source)} is not a device's address; write it like ptpip://127.0.0.1:${PTPIP_PORT}`);
  return { host, port: port ? at(undefined, 'the port', () => parseInteger(port, 1, 0xffff)) : PTPIP_PORT };
}

export async function withSession(initiator: Initiator, { openSession = true }: ConnectOptions): Promise<Initiator> {
  try {
    if (openSession) await initiator.openSession();
    return initiator;
  } catch (error) {
    await initiator.close();
    throw error;
  }
}

/** `pipe` is the instance named 1. A name with a slash in it is a path. */
function openPipe(name: string, greeting: Greeting): Promise<Carrier> {
  const path = /[/\\]/.test(name) ? socketPath(name) : instanceSocket(name || '1', 'pipe');
  return connectStream(connectSocket(path), quote(path), greeting);
}

async function openSerial(text: string, greeting: Greeting): Promise<Carrier> {
  const [, path = text, rate] = /^(.*)@([^/\\]*)$/s.exec(text) ?? [];
  if (path === '') throw new InputError('serial needs a port; write it like serial:/dev/ttyUSB0@115200');
  const baudRate = rate === undefined ? DEFAULT_BAUD_RATE : at(undefined, 'the baud rate', () => parseBaudRate(rate));
  return (await import('./serial-handshake.ts')).connectSerial({ path, baudRate }, greeting);
}

interface Scheme {
  /** How a user writes it. */
  readonly form: string;
  /** It is given what follows the colon. */
  open(rest: string, greeting: Greeting): Promise<Carrier>;
}

const SCHEMES: ReadonlyMap<string, Scheme> = new Map<string, Scheme>([
  [
    'ptpip',
    { form: 'ptpip://HOST:PORT', open: (rest, greeting) => connectPtpIp(parseAddress(`ptpip:${rest}`), greeting) },
  ],
  ['pipe', { form: 'pipe:SERIAL|PATH', open: openPipe }],
  ['serial', { form: 'serial:PORT[@BAUD]', open: openSerial }],
  [
    'bluetooth',
    {
      form: 'bluetooth:ADDRESS[@PSM]',
      open: async (rest, greeting) => (await import('./bluetooth-handshake.ts')).connectBluetooth(rest, greeting),
    },
  ],
]);

export const ADDRESS_FORMS: readonly string[] = [...SCHEMES.values()].map(({ form }) => form);

export const schemeOf = (text: string): Scheme | undefined => SCHEMES.get(text.replace(/:.*/s, '').toLowerCase());

function openCarrier(
  source: string | Address,
  { guid = DEFAULT_GUID, name = 'MtpSim' }: ConnectOptions,
): Promise<Carrier> {
  const digits = at(undefined, 'guid', () => parseGuid(guid));
  const greeting: Greeting = {
    type: 'InitCommandRequest',
    guid: Buffer.from(digits, 'hex'),
    name,
    version: PROTOCOL_VERSION,
  };
  if (typeof source !== 'string') return connectPtpIp(source, greeting);
  const scheme = schemeOf(source);
  if (!scheme) throw new InputError(`${quote(source)} is not a device's address; use ${listed(ADDRESS_FORMS)}`);
  return scheme.open(source.replace(/^[^:]*:?/, ''), greeting);
}

/**
 * Connects to a device at `ptpip://HOST:PORT`, `pipe:SERIAL`, `pipe:PATH`, `serial:PORT@BAUD` or
 * `bluetooth:ADDRESS@PSM`, at such an address as `device.ptpip`, or through a WebUSB device.
 */
export async function connect(
  source: string | Address | USBDevice | undefined,
  options: ConnectOptions = {},
): Promise<Initiator> {
  if (!source) throw new InputError("there is no address to connect to; start the device with transport: 'ptpip'");
  const isUsb = typeof source === 'object' && 'vendorId' in source;
  return withSession(new Initiator(await (isUsb ? connectUsb(source) : openCarrier(source, options))), options);
}
