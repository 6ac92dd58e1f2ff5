import type { Device, DeviceOptions } from '../../src/index.ts';
import { start } from '../support/devices.ts';

export const FILES = { 'Folder/a.txt': 'hello', 'b.txt': 'bye' };

export async function strictly(options: DeviceOptions = {}, openSession = true) {
  const { device, warnings } = await start({ strict: true, files: FILES, ...options });
  return { device, warnings, client: await device.connect({ openSession }) };
}

/** As `error no-session GetStorageIDs`. */
export const found = async (device: Device) =>
  (await device.findings()).map(({ severity, rule, operation }) => [severity, rule, operation].join(' ').trim());
