/// <reference types="w3c-web-usb" preserve="true" />
import { at, InputError } from '../common/errors.ts';
import { parseGuid, parseInteger } from '../common/parse.ts';
import { quote } from '../common/text.ts';
import { PTPIP_PORT } from '../protocol/ptpip.ts';
import type { Address } from '../transport/transport.ts';
import { Initiator } from './initiator.ts';
import { connectPtpIp } from './ptpip-carrier.ts';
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

/** Connects to a device at `ptpip://HOST:PORT`, at such an address as `device.ptpip`, or through a WebUSB device. */
export async function connect(
  source: string | Address | USBDevice | undefined,
  options: ConnectOptions = {},
): Promise<Initiator> {
  if (!source) throw new InputError("there is no address to connect to; start the device with transport: 'ptpip'");
  if (typeof source === 'object' && 'vendorId' in source)
    return withSession(new Initiator(await connectUsb(source)), options);
  const { guid = DEFAULT_GUID, name = 'MtpSim' } = options;
  const identity = {
    guid: Buffer.from(
      at(undefined, 'guid', () => parseGuid(guid)),
      'hex',
    ),
    name,
  };
  const address = typeof source === 'string' ? parseAddress(source) : source;
  return withSession(new Initiator(await connectPtpIp(address, identity)), options);
}
