import { hash } from 'node:crypto';
import { quote } from '../../common/text.ts';
import { DeviceProperty } from '../../protocol/codes.ts';
import { type Packet, PROTOCOL_VERSION } from '../../protocol/ptpip.ts';
import type { Responder } from '../../responder/responder.ts';

export const HANDSHAKE_MILLISECONDS = 10_000;

/** The GUIDs that may connect, as 32 hex digits in lower case. Undefined admits anyone. */
export type Admitted = ReadonlySet<string> | undefined;

/** The same for every run of one device. */
export const deviceGuid = ({ profile }: Responder): Buffer =>
  hash('sha256', `${profile.manufacturer}\0${profile.model}\0${profile.serialNumber}`, 'buffer').subarray(0, 16);

export const friendlyName = ({ properties, profile }: Responder): string =>
  properties.text(DeviceProperty.DeviceFriendlyName) || profile.model;

export function isAdmitted(
  { guid, name }: Packet<'InitCommandRequest'>,
  admitted: Admitted,
  { warn }: Responder,
): boolean {
  const digits = Buffer.from(guid).toString('hex');
  if (!admitted || admitted.has(digits)) return true;
  const key = digits.toUpperCase().replace(/^(.{8})(.{4})(.{4})(.{4})(.*)/, '{$1-$2-$3-$4-$5}');
  warn(`refused the initiator ${quote(name)}; to admit it, add ${key}=1 to [NetworkAssociation]`);
  return false;
}

export const acknowledgement = (responder: Responder, connectionNumber: number): Packet => ({
  type: 'InitCommandAck',
  connectionNumber,
  guid: deviceGuid(responder),
  name: friendlyName(responder),
  version: PROTOCOL_VERSION,
});
