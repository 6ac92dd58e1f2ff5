import { join } from 'node:path';
import { connect, type Device, type DeviceOptions } from '../../src/index.ts';
import { type InspectOptions, inspect } from '../../src/initiator/inspect/inspect.ts';
import { usbIdentityOf } from '../../src/initiator/usb-identity.ts';
import { writeProfile } from '../../src/profile/xml/write-profile.ts';
import { pluggedIn, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

export const ROUTES = {
  ptpip: async (device: Device) => ({ client: await device.connect({ openSession: false }) }),
  async usb(device: Device) {
    const usb = await pluggedIn(device.webusb());
    return { client: await connect(usb, { openSession: false }), usb: usbIdentityOf(usb, usb) };
  },
};

export const saved = (xml: string) => join(folder({ 'it.xml': xml }), 'it.xml');

/** Starts a device, and inspects it. */
export async function inspected(
  deviceOptions: DeviceOptions,
  { route = 'ptpip', ...options }: InspectOptions & { route?: keyof typeof ROUTES } = {},
) {
  const { device, warnings } = await start(deviceOptions);
  const { profile, notes } = await inspect(() => ROUTES[route](device), options);
  const xml = writeProfile(profile, notes);
  return { device, warnings, profile, notes, xml, file: saved(xml) };
}
